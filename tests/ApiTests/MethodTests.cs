using SemFunctional;

namespace ApiTests;

public sealed class MethodTests
{
    [Fact]
    public void Methods_compare_by_value()
    {
        var result = SemHypothesis.FromEigenvalues(3, 2, 1).Test(PValueMethod.Parse("EHALF"));
        Assert.True(result.Method == PValueMethod.Blocks(2));
        Assert.True(result.Method != PValueMethod.Blocks(2).WithRls());
        Assert.True(result.Method != null);
        Assert.Contains(result.Method, new HashSet<PValueMethod> { PValueMethod.Blocks(2) });

        static double Exact(double statistic, IReadOnlyList<double> eigenvalues) => WeightedChiSquare.Survival(eigenvalues, statistic);
        Assert.True(PValueMethod.Custom("own", Exact) == PValueMethod.Custom("own", Exact));
        Assert.False(PValueMethod.Custom("own", Exact) == PValueMethod.Custom("other", Exact));
        Assert.False(PValueMethod.Custom("own", Exact) == PValueMethod.Custom("own", (_, _) => 0.5));
    }

    [Fact]
    public void Two_equal_weights_give_the_exponential_law()
    {
        Assert.Equal(Math.Exp(-2), WeightedChiSquare.Survival([3, 3], 12), 1e-12);
        Assert.Equal(1 - Math.Exp(-2), WeightedChiSquare.Cumulative([3, 3], 12), 1e-9);
        Assert.Equal(12, WeightedChiSquare.CriticalValue([3, 3], Math.Exp(-2)), 1e-9);
        Assert.Throws<SemDataException>(() => WeightedChiSquare.Survival([], 1));
        Assert.Throws<SemOptionException>(() => WeightedChiSquare.CriticalValue([1], 0));
    }
}
