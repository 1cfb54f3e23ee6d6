using SemFunctional;
using static ApiTests.ResultCases;

namespace ApiTests;

/// <summary>What follows a fit. The numbers are from lavaan 0.6.14, and HTMT's from its formula in R.</summary>
public class FollowUpTests
{
    private const string Labelled = "v =~ x1 + a*x2 + b*x3; t =~ x4 + c*x5 + x6; t ~ ageyr + v";
    private static readonly SemModel Two = SemModel.Parse("v =~ x1 + x2 + x3; t =~ x4 + x5 + x6");

    [Theory]
    [InlineData("ML", 4.7503528, 5.3503706)]
    [InlineData("MLR", 6.6086142, 6.1462933)]
    [InlineData("MLM", 5.8871244, 6.4815561)]
    [InlineData("MLMV", 5.8871244, 6.2596578)]
    public void Wald_tests_and_differences_follow_the_estimator(string estimator, double wald, double difference)
    {
        SemFit Fit(string text) => SemModel.Parse($"m <- '{text}'\nsem(m, d, estimator = '{estimator}')").Fit(Pupils);
        var (full, restricted) = (Fit(Labelled), Fit(Labelled + "; a == b; c == 1"));
        var pair = restricted.CompareWith(full);
        Near(wald, full.WaldTest("a == b; c == 1").Statistic, 1e-4);
        Near(difference, pair.ScaledDifference?.Statistic ?? pair.Statistic, 1e-4);
    }

    [Theory]
    [InlineData("a == b; b == a", "'b == a' cannot be tested")]
    [InlineData("a == z", "No parameter has the label 'z'")]
    [InlineData("a > b", "Expected an equality")]
    [InlineData("", "needs an equality")]
    public void A_Wald_test_of_nothing_testable_is_refused(string equalities, string words) =>
        Assert.Contains(words, Assert.Throws<SemModelException>(() => SemModel.Parse(Labelled).Fit(Pupils).WaldTest(equalities)).Message, StringComparison.Ordinal);

    [Fact]
    public void Score_tests_release_each_equality_and_all()
    {
        var tests = Two.Fit(Pupils, BySchool with { GroupEqual = GroupEqual.Loadings }).ScoreTests!;
        Near(8.9943386, tests.Total.Statistic, 1e-4);
        Assert.Equal([5.344, 3.051, 1.065, 0.703], tests.Each.Select(test => Math.Round(test.Statistic, 3)));
        Assert.Equal("t =~ x5 (group 1) == t =~ x5 (group 2)", tests.Each[0].Description);
        Assert.Null(Two.Fit(Pupils).ScoreTests);
    }

    [Fact]
    public void Equalities_that_identify_the_factor_means_add_no_degree_of_freedom()
    {
        var tests = Two.Fit(Pupils, BySchool with { GroupEqual = GroupEqual.Loadings | GroupEqual.Intercepts }).ScoreTests!;
        Near(34.092, tests.Total.Statistic, 1e-4);
        Near(19.421733, tests.Each[0].Statistic, 1e-4);
        Assert.Equal((10, 8), (tests.Each.Count, tests.Total.DegreesOfFreedom));
    }

    [Theory]
    [InlineData("sb")]
    [InlineData("ss_rls")]
    [InlineData("mv_ug")]
    [InlineData("ssc")]
    [InlineData("mvc")]
    public void A_scaled_statistic_gives_the_p_value_of_its_method(string name)
    {
        var (fit, method) = (Two.Fit(Pupils), PValueMethod.Parse(name));
        Near(fit.Test(method).PValue, fit.ScaledBy(method)!.PValue, 1e-8);
        Assert.Null(fit.ScaledBy(PValueMethod.All));
    }

    [Fact]
    public void Htmt_is_the_ratio_of_mean_correlations()
    {
        var pair = Assert.Single(Two.Fit(Pupils).Htmt);
        Near(0.42432304, pair.Arithmetic, 1e-7);
        Near(0.38408856, pair.Geometric, 1e-7);
    }

    [Fact]
    public void The_acceleration_of_a_mean_is_a_sixth_of_its_skewness()
    {
        var fit = SemModel.Parse("x6 ~ 1; x6 ~~ x6").Fit(Pupils);
        var draws = fit.BootstrapErrors(new() { Draws = 999 });
        ConfidenceInterval Interval(BootstrapInterval kind, double level) => draws.WithIntervals(kind).Of(fit.Parameters[0])!.Interval(level);

        // The level at which the percentile interval has this upper limit, as a normal score.
        double Score(double limit)
        {
            var (low, high) = (0.0, 1.0);
            for (var step = 0; step < 50; step++)
            {
                (low, high) = draws.Of(fit.Parameters[0])!.Interval((low + high) / 2).Upper < limit ? ((low + high) / 2, high) : (low, (low + high) / 2);
            }

            return MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, 0.5 + (low / 2));
        }

        // The corrected limit is at 2z₀ + z, and BCa's at z₀ + w/(1 − aw) with w = z₀ + z.
        const double Z = 1.959963984540054;
        var bias = (Score(Interval(BootstrapInterval.BiasCorrected, 0.95).Upper) - Z) / 2;
        var acceleration = (1 / (bias + Z)) - (1 / (Score(Interval(BootstrapInterval.Bca, 0.95).Upper) - bias));
        Assert.InRange(bias, -0.15, 0.15);
        Near(fit.Normality[0].Variables[0].Skewness / 6 / Math.Sqrt(301), acceleration, 1e-5);
    }
}
