using GeneratorTests.Models;
using GeneratorTests.Support;

namespace GeneratorTests;

public sealed class ClassResultTests
{
    [Fact]
    public void Compiled_formulas_give_the_results_of_the_same_model_as_nonlinear_constraints()
    {
        var data = Files.Data("growth");
        var compiled = ExponentialGrowth.Model.Fit(data);
        var text = SemModel.Parse("""
            I =~ 1*T1 + 1*T2 + 1*T3 + 1*T4
            S =~ 0*T1 + a*T2 + b*T3 + c*T4
            T1 + T2 + T3 + T4 ~ 0*1
            I + S ~ 1
            b == 1 - (1 - a)^2
            c == 1 - (1 - a)^3
            S =~ start(0.02)*T2 + start(0.04)*T3 + start(0.06)*T4
            """).Fit(data);

        Assert.Equal(text.Statistic, compiled.Statistic, 1e-6);
        Assert.All(Summary(text).Zip(Summary(compiled)), pair => Assert.Equal(pair.First, pair.Second, 1e-5 * Math.Abs(pair.First)));
        Assert.Null(compiled.Parameters.Single(parameter => parameter.Operator == ParameterOperator.Named).Standardized);

        static double[] Summary(SemFit fit)
        {
            var loading = fit.Parameters.Single(parameter => parameter is { Lhs: "S", Rhs: "T4" });
            var covariance = fit.ModificationIndices.Single(index => index is { Lhs: "T1", Rhs: "T3" });
            return
            [
                loading.NormalTheory!.StandardError, loading.Sandwich!.StandardError, loading.Standardized!.Value,
                fit.SandwichErrors!.OfStandardized(loading)!.StandardError, fit.FitIndices!.RobustCfi!.Value, covariance.Index, covariance.Change,
            ];
        }
    }
}
