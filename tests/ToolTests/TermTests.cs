using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using SemFunctional;
using SemFunctional.Cli;
using SemFunctional.Files;
using SemFunctional.Reports;
using Core = SemFunctional.Core;

namespace ToolTests;

/// <summary>Messages name options in their caller's terms.</summary>
public sealed partial class TermTests : IDisposable
{
    private static readonly string[] AllTerms =
        [.. typeof(Core.Term).GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic).Select(term => (string)term.GetRawConstantValue()!)];

    private readonly StudyScratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(typeof(Core.Fit))]
    [InlineData(typeof(SemFit))]
    [InlineData(typeof(DataFile))]
    [InlineData(typeof(Report))]
    public void No_library_names_a_flag(Type library)
    {
        var named = Literals(library).Where(text => Flag().IsMatch(text)).ToArray();
        Assert.True(named.Length == 0, $"Write a Core.Term in place of the flag, and name it in CSharpTerms and FlagTerms:\n{string.Join('\n', named)}");
    }

    [Fact]
    public void Every_caller_has_a_name_for_each_term_that_can_reach_it()
    {
        var ofCore = AllTerms.Where(term => Literals(typeof(Core.Fit)).Contains(term)).ToArray();
        Assert.Contains(Core.Term.Ordered, ofCore);
        Assert.All(ofCore, term => Assert.NotEqual(term, Core.Terms.FSharp.Say(term)));
        Assert.All(AllTerms, term => Assert.NotEqual(term, CSharpTerms.Table.Say(term)));
        Assert.All(AllTerms, term => Assert.Contains(Flag().Match(FlagTerms.Table.Say(term)).Value, Literals(typeof(SemTool))));
        Assert.All(AllTerms, term => Assert.Matches(Flag(), FlagTerms.Table.Say(term)));
    }

    [Fact]
    public void A_warning_reaches_each_caller_in_its_terms()
    {
        var (model, data) = (SemModel.Parse(File.ReadAllText(Tool.Reference("models/two-traits.lav"))), DataFile.Read(Tool.Reference("data/bfi-150.csv")));
        Assert.Contains("ordinal (FitOptions.Ordered)", new Report(model.Fit(data)).ToJson());
        var page = _scratch.In("report.html");
        var text = Tool.Run(["fit", "models/two-traits.lav", "data/bfi-150.csv", "--html", page]);
        Assert.Contains("(--ordered)", text.Error);
        Assert.Contains("ordinal (--ordered)", File.ReadAllText(page));
        Assert.Contains("ordinal (--ordered)", Tool.Run("compare models/two-traits-restricted.lav models/two-traits.lav data/bfi-150.csv --json").Output);
        Assert.Contains("ordinal (--ordered)", Tool.Run("invariance models/two-traits.lav data/bfi.csv --group gender --json").Output);
        Assert.Contains("(--ordered)", Tool.Run("simulate models/two-traits.lav --fit data/bfi-150.csv --n 1").Error);
        File.Copy(Tool.Reference("data/bfi-150.csv"), _scratch.In("data.csv"));
        _scratch.Change(""" "population": { "data": "data.csv" }, "model": "f =~ N1 + N2 + N3 + N4", "replications": 1, "bootstrap": 0 """);
        Assert.Contains(StudyFile.Read(_scratch.File).Design.Population.Warnings, warning => warning.Contains("ordinal (\"ordered\")"));
    }

    [Fact]
    public void An_error_reaches_each_caller_in_its_terms()
    {
        var path = _scratch.In("data.csv");
        File.WriteAllText(path, "1,2,3\n4,5,7\n");
        Assert.EndsWith("with DataFileOptions.Columns.", Assert.Throws<SemDataException>(() => DataFile.Read(path)).Message);
        StudyScratch.AssertRefused(Tool.Run(["fit", "models/two-traits.lav", path]), "with --columns.");
        StudyScratch.AssertRefused(Tool.Run(["simulate", "models/two-traits.lav", "--fit", path, "--n", "5", "--columns", "a,b"]), "--columns has 2 names");
        _scratch.Change(""" "population": { "data": "data.csv" } """);
        StudyScratch.AssertRefused(_scratch.Run("run"), "with \"population.columns\".");
        Assert.Contains("(PValueMethod.parseWithOracle)", Core.PValueMethodModule.parse("oracle").ErrorValue.Message);
    }

    [Theory]
    [InlineData("--ordered")]
    [InlineData("FitOptions.Ordered")]
    [InlineData("FitOptions.withOrdered")]
    [InlineData("Ordered")]
    public void A_users_name_is_left_as_it_is(string name)
    {
        var model = SemModel.Parse(File.ReadAllText(Tool.Reference("models/two-traits.lav")));
        Assert.Contains($"'{name}'", Assert.Throws<SemDataException>(() => model.Fit(DataFile.Read(Tool.Reference("data/bfi-150.csv")), new() { Group = name })).Message);
        StudyScratch.AssertRefused(Tool.Run(["fit", "models/two-traits.lav", "data/bfi-150.csv", $"--group={name}"]), $"'{name}'");
    }

    /// <summary>Every string in the code of a type's assembly.</summary>
    private static HashSet<string> Literals(Type type)
    {
        using var image = new PEReader(File.OpenRead(type.Assembly.Location));
        var (metadata, literals) = (image.GetMetadataReader(), new HashSet<string>());
        for (var handle = MetadataTokens.UserStringHandle(1); !handle.IsNil; handle = metadata.GetNextHandle(handle))
        {
            literals.Add(metadata.GetUserString(handle));
        }

        return literals;
    }

    [GeneratedRegex(@"(?<![\w-])--[a-z][a-z-]*")]
    private static partial Regex Flag();
}
