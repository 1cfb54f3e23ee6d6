using System.Globalization;
using System.Text;
using SemFunctional;
using SemFunctional.Files;

namespace ToolTests;

public sealed class SimulateTests
{
    private const string Simulate = "simulate models/democracy-population.lav";

    [Fact]
    public void TheCsvHoldsTheLibrarysSampleToTheLastDigit()
    {
        var csv = Tool.Run($"{Simulate} --n 40,60 --groups 2 --skewness x1=1 --kurtosis x1=7,y2=3 --seed 5 --missing-rate 0.2 --missing-in y1,y3 --missing-by x1").Output;
        var read = DataFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)));
        var expected = Population.Parse(File.ReadAllText(Tool.Reference("models/democracy-population.lav")), groups: 2)
            .WithMissing(["y1", "y3"], 0.2, dependsOn: "x1")
            .Simulate([40, 60], Distribution.ValeMaurelli(("x1", 1, 7), ("y2", 0, 3)), seed: 5);
        Assert.Equal(expected.ColumnNames, read.ColumnNames);
        Assert.All(expected.ColumnNames.SkipLast(1), name => Assert.Equal(expected.GetNumbers(name), read.GetNumbers(name)));
        Assert.Equal(expected.GetTexts("group"), read.GetTexts("group"));
    }

    [Fact]
    public void DataDrawnFromAFitGiveItsEstimatesBack()
    {
        var csv = Tool.Run("simulate models/abilities.lav --fit data/holzinger-swineford.csv --n 30000").Output;
        var original = Tool.Run("fit models/abilities.lav data/holzinger-swineford.csv --json").Json["parameters"]!.AsArray();
        var again = Tool.Run("fit models/abilities.lav - --json", csv).Json["parameters"]!.AsArray();
        Assert.All(original.Zip(again), pair => Assert.Equal((double)pair.First!["estimate"]!, (double)pair.Second!["estimate"]!, 0.06));
    }

    [Fact]
    public void ItPrintsOracleEigenvalues()
    {
        var printed = Tool.Run($"{Simulate} --df 6 --eigenvalues models/democracy.lav --restricted models/democracy-restricted.lav").Output;
        Assert.Equal(Enumerable.Repeat(2.0, 11), printed.Split(',').Select(value => double.Parse(value, CultureInfo.InvariantCulture)));
    }

    [Theory]
    [InlineData(Simulate, "--n 300")]
    [InlineData(Simulate + " --n 0", "whole numbers")]
    [InlineData(Simulate + " --n 5,6", "1 group")]
    [InlineData(Simulate + " --n 5 --skewness 2 --kurtosis 3", "at least 5.1")]
    [InlineData(Simulate + " --n 5 --skewness 1,2", "or 11")]
    [InlineData(Simulate + " --n 5 --kurtosis z=2", "The variables are x1")]
    [InlineData(Simulate + " --n 5 --distribution t", "--df is needed")]
    [InlineData(Simulate + " --n 5 --distribution normal --skewness 1", "goes with no others")]
    [InlineData(Simulate + " --n 5 --missing-by x1", "without --missing-rate")]
    [InlineData(Simulate + " --n 5 --ordered all", "without --fit")]
    [InlineData("simulate models/democracy.lav --n 5", "gives no value for ind60 =~ x2")]
    public void BadInputIsRefused(string commandLine, string cause) => StudyScratch.AssertRefused(Tool.Run(commandLine), cause);
}
