using SemFunctional;
using static ApiTests.ResultCases;

namespace ApiTests;

public class BootstrapErrorTests
{
    private static readonly SemFit Mediation = SemModel.Parse("x4 ~ a*x1; x9 ~ b*x4 + x1; indirect := a*b; grown := exp(a)").Fit(Pupils);

    [Fact]
    public void A_saturated_model_gets_errors_near_the_sandwich()
    {
        var errors = Mediation.BootstrapErrors(new() { Draws = 2000 });
        Assert.Equal((2000, 0), (errors.Used, errors.Failed));
        // The Monte Carlo error of a standard deviation from 2,000 draws is 1.6%.
        Assert.All(Mediation.Parameters, parameter => Near(parameter.Sandwich!.StandardError, errors.Of(parameter)!.StandardError, 0.08));
        var indirect = Mediation.Parameters[^2];
        Near(Mediation.SandwichErrors!.OfStandardized(indirect)!.StandardError, errors.OfStandardized(indirect)!.StandardError, 0.08);
        Assert.Equal(StandardErrorMethod.Bootstrap, errors.Of(indirect)!.Method);
    }

    [Fact]
    public void Percentile_intervals_follow_a_monotone_function()
    {
        // With 199 draws the limits are the 5th and the 195th.
        var errors = Mediation.BootstrapErrors(new() { Draws = 199 });
        var (slope, grown) = (errors.Of(Mediation.Parameters[0])!.Interval(), errors.Of(Mediation.Parameters[^1])!.Interval());
        Near(Math.Exp(slope.Lower), grown.Lower, 1e-12);
        Near(Math.Exp(slope.Upper), grown.Upper, 1e-12);
        Assert.InRange(Mediation.Parameters[0].Value, slope.Lower, slope.Upper);
    }

    [Fact]
    public void The_seed_decides_the_result_and_the_threads_do_not()
    {
        var fit = Model("abilities-nonlinear").Fit(Pupils);
        double Error(long seed, int threads) => fit.BootstrapErrors(new() { Draws = 40, Seed = seed, Threads = threads }).Of(fit.Parameters[1])!.StandardError;
        Assert.Equal(Error(7, 1), Error(7, 3));
        Assert.NotEqual(Error(7, 1), Error(8, 1));
    }

    [Fact]
    public void Groups_are_resampled_apart_and_constants_get_no_error()
    {
        var fit = Model("abilities").Fit(Pupils, BySchool);
        var errors = fit.BootstrapErrors(new() { Draws = 400 });
        var intercept = fit.Parameters.Single(parameter => parameter is { Lhs: "x1", Operator: ParameterOperator.Intercept, Group: 2 });
        Near(intercept.Sandwich!.StandardError, errors.Of(intercept)!.StandardError, 0.15);
        Assert.All(fit.Parameters.Where(parameter => parameter.IsFixed), parameter => Assert.Null(errors.Of(parameter)));
        Assert.Null(errors.OfStandardized(fit.Parameters.First(parameter => parameter is { Lhs: "speed", Rhs: "speed" })));
    }

    [Fact]
    public void Draws_in_which_a_definition_is_undefined_are_reported()
    {
        var fit = SemModel.Parse("x7 ~ a*x1; root := sqrt(a)").Fit(Pupils);
        Assert.Contains(fit.BootstrapErrors(new() { Draws = 100 }).Warnings, warning => warning.Contains("defined parameters are undefined in", StringComparison.Ordinal));
        Assert.Throws<SemOptionException>(() => fit.BootstrapErrors(new() { Draws = 1 }));
    }
}
