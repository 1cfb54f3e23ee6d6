using SemFunctional;
using static ApiTests.ResultCases;

namespace ApiTests;

/// <summary>Literal values are lavaan 0.6.14's, or the textbook formula evaluated in R.</summary>
public class ResultTests
{
    private static readonly double[,] Correlations = { { 1, .5, .4, .3 }, { .5, 1, .35, .45 }, { .4, .35, 1, .5 }, { .3, .45, .5, 1 } };

    [Fact]
    public void R_squared_covers_indicators_and_latent_outcomes()
    {
        var shares = Model("abilities-mediation").Fit(Pupils).RSquared.ToDictionary(share => share.Variable, share => share.Value);
        Assert.Equal(11, shares.Count);
        Near(0.595799383, shares["x1"]);
        Near(0.210230957, shares["textual"]);
        Near(0.227127824, shares["speed"]);
    }

    [Fact]
    public void Moments_are_in_the_order_of_the_variables()
    {
        var moments = Assert.Single(Model("abilities").Fit(Pupils).Moments);
        Near(0.0847654345, moments.SampleCovariance[6][0]);
        Near(0.262224602, moments.ImpliedCovariance[0][6]);
        Near(-0.139981768, moments.ResidualCorrelations[6][0]);
        Assert.Empty(moments.SampleMeans);
    }

    [Fact]
    public void Least_squares_fits_covariances_with_divisor_n_less_one()
    {
        var moments = Model("abilities").Fit(Pupils, new() { Estimator = Estimator.GLS, Means = true }).Moments[0];
        Near(0.0847654345 * 301 / 300, moments.SampleCovariance[6][0]);
        Near(Pupils.GetNumbers("x3").Average(), moments.ImpliedMeans[2]);
    }

    [Fact]
    public void Omega_counts_residual_covariances()
    {
        var factors = SemModel.Parse(Text("abilities") + "\nx7 ~~ x8").Fit(Pupils).Reliability;
        Assert.Equal(["visual", "textual", "speed"], factors.Select(factor => factor.Factor));
        Near(0.626267506, factors[0].Omega);
        Near(0.370338396, factors[0].AverageVarianceExtracted);
        Near(0.558680442, factors[2].Omega);
        Near(0.420006074, factors[2].AverageVarianceExtracted);
        Assert.Null(factors[0].KeyedOmega);
    }

    [Fact]
    public void Keyed_omega_undoes_a_reversed_item()
    {
        var model = SemModel.Parse("f =~ x1 + x2 + x3");
        var reversed = SemData.FromColumns(("x1", Pupils.GetNumbers("x1")), ("x2", Pupils.GetNumbers("x2").Select(x => -x)), ("x3", Pupils.GetNumbers("x3")));
        var (straight, mixed) = (model.Fit(Pupils).Reliability[0], model.Fit(reversed).Reliability[0]);
        Near(straight.Omega!.Value, mixed.KeyedOmega);
        Assert.True(mixed.Omega < straight.Omega - 0.2);
    }

    [Fact]
    public void Mardias_statistics_from_third_moments()
    {
        var normality = Assert.Single(Model("abilities").Fit(Pupils).Normality);
        Near(6.87518824, normality.MardiaSkewness, 1e-8);
        Near(8.86473544e-15, normality.SkewnessPValue, 1e-7);
        Near(103.590911, normality.MardiaKurtosis, 1e-8);
        Near(4.65166039e-03, normality.KurtosisPValue, 1e-7);
        Near(-0.255618306, normality.Variables[0].Skewness, 1e-8);
        Near(0.329620800, normality.Variables[0].Kurtosis, 1e-8);

        var second = Model("abilities").Fit(Pupils, BySchool).Normality[1];
        Near(11.7328705, second.MardiaSkewness, 1e-8);
        Near(3.03696721, second.KurtosisZ, 1e-8);
        Near(-0.117719841, second.Variables[0].Skewness, 1e-8);
    }

    [Fact]
    public void Mardias_statistics_from_pairs_of_rows()
    {
        var (model, all) = (Model("big-five"), Data("bfi"));
        var first = SemData.FromColumns(model.ObservedVariables.Select(name => (name, all.GetNumbers(name).Take(600))));
        var normality = model.Fit(first).Normality[0];
        Near(60.6712995, normality.MardiaSkewness, 1e-8);
        Near(763.020273, normality.MardiaKurtosis, 1e-8);
    }

    [Theory]
    [InlineData(200, 0.899256760, 0.132373043, 0.299306342, -1052.14533, 0.82579887)]
    [InlineData(100_000, 0.891591221, 0.218238329, 0.225594525, -527073.174, 1.09465713)]
    public void A_covariance_matrix_gives_normal_theory_results_only(int n, double cfi, double lower, double upper, double logLikelihood, double limit)
    {
        var fit = SemModel.Parse("f =~ a + b + c + d").Fit(SemData.FromCovariance(["a", "b", "c", "d"], Correlations, n));
        var indices = fit.FitIndices!;
        Near(cfi, indices.Cfi, 1e-7);
        Near(lower, indices.Rmsea.Lower, 1e-6);
        Near(upper, indices.Rmsea.Upper, 1e-6);
        Near(logLikelihood, indices.LogLikelihood, 1e-8);
        Near(limit, fit.Parameters[1].NormalTheory!.Interval(0.9).Lower);
        Assert.All(new object?[] { fit.SandwichErrors, fit.Parameters[1].Sandwich, indices.RobustCfi, indices.RobustRmsea }, Assert.Null);
        Assert.Empty(fit.Normality);
        Assert.Contains("needs the rows", Assert.Throws<SemOptionException>(() => fit.BootstrapErrors()).Message, StringComparison.Ordinal);
        Assert.Throws<SemOptionException>(() => fit.Parameters[1].NormalTheory!.Interval(95));
    }

    [Fact]
    public void A_saturated_model_fits_perfectly_and_has_standard_errors()
    {
        var fit = SemModel.Parse("x1 ~ x2 + x3").Fit(Pupils);
        var indices = fit.FitIndices!;
        Assert.Equal([1, 1, 1, 1, 0, 0], new[] { indices.Cfi, indices.Tli, indices.RobustCfi, indices.RobustTli, indices.Rmsea.Upper, indices.RobustRmsea!.Value });
        Assert.Equal(2, indices.BaselineDegreesOfFreedom);
        Near(-1356.97732, indices.LogLikelihood, 1e-8);
        Near(0.05370731, fit.Parameters[0].NormalTheory!.StandardError);
        Near(0.00206766, fit.Parameters[0].NormalTheory!.PValue);
        Assert.Empty(fit.ModificationIndices);
    }

    [Fact]
    public void What_a_negative_variance_leaves_undefined_is_null()
    {
        var fit = Model("heywood").Fit(Pupils);
        Assert.Null(fit.RSquared.Single(share => share.Variable == "x8").Value);
        Assert.Equal([false, true], fit.Reliability.Select(factor => factor.Omega.HasValue));
    }

    [Fact]
    public void Fixed_parameters_and_standardized_constants_have_no_errors()
    {
        var fit = Model("abilities").Fit(Pupils);
        var (marker, variance) = (fit.Parameters[0], fit.Parameters.Single(parameter => parameter is { Lhs: "visual", Rhs: "visual" }));
        Assert.Null(marker.Sandwich);
        Assert.NotNull(fit.SandwichErrors!.OfStandardized(marker));
        Assert.Null(fit.SandwichErrors.OfStandardized(variance));
        Assert.Equal(StandardErrorMethod.Sandwich, variance.Sandwich!.Method);
        Assert.Throws<ArgumentException>(() => Model("abilities").Fit(Pupils).SandwichErrors!.Of(marker));
    }

    [Theory]
    [InlineData(Estimator.ULS)]
    [InlineData(Estimator.DWLS)]
    public void Unweighted_and_diagonal_weights_have_no_normal_theory_errors_or_likelihood(Estimator estimator)
    {
        var fit = Model("abilities").Fit(Pupils, new() { Estimator = estimator });
        Assert.All(new object?[] { fit.NormalTheoryErrors, fit.FitIndices!.LogLikelihood, fit.FitIndices.Aic }, Assert.Null);
        Assert.NotNull(fit.SandwichErrors);
    }

    [Fact]
    public void The_robust_CFI_of_DWLS_uses_the_models_scaling_factor()
    {
        var indices = Model("abilities").Fit(Pupils, new() { Estimator = Estimator.DWLS }).FitIndices!;
        Near(1 - ((43.9022847 - (0.4514516 * 24)) / (875.8150270 - 36)), indices.RobustCfi, 1e-7);
    }

    [Fact]
    public void The_sandwich_of_WLS_is_its_inverse_information()
    {
        var loading = Model("abilities").Fit(Pupils, BySchool with { Estimator = Estimator.WLS, GroupEqual = GroupEqual.Loadings }).Parameters[1];
        Near(loading.NormalTheory!.StandardError, loading.Sandwich!.StandardError, 1e-9);
    }

    [Fact]
    public void A_function_of_your_own_gets_the_errors_and_indices_of_the_same_path_model()
    {
        var own = new MomentModel([("shared", 0.5), ("unique", 0.5)], t => [t[0] + t[1], t[0], t[0], t[0] + t[1], t[0], t[0] + t[1]])
            .OverCovariances("x1", "x2", "x3").Fit(Pupils);
        var path = SemModel.Parse("f =~ 1*x1 + 1*x2 + 1*x3; x1 ~~ u*x1; x2 ~~ u*x2; x3 ~~ u*x3").Fit(Pupils);
        Near(path.Parameters.First(parameter => parameter.Label == "u").Sandwich!.StandardError, own.Parameters[1].Sandwich!.StandardError, 1e-7);
        Near(path.FitIndices!.RobustCfi!.Value, own.FitIndices!.RobustCfi, 1e-7);
        Assert.Null(own.Parameters[1].Standardized);
        Assert.Null(own.SandwichErrors!.OfStandardized(own.Parameters[1]));
        Assert.Empty(own.ModificationIndices);
    }

    [Fact]
    public void Modification_indices_leave_out_what_would_not_be_identified()
    {
        var indices = Model("abilities").Fit(Pupils).ModificationIndices;
        Assert.Equal(54, indices.Count);
        Assert.Equal("visual =~ x9: 36.41", indices[0].ToString());
    }

    [Fact]
    public void Results_do_not_depend_on_units()
    {
        var model = Model("abilities-mediation");
        var rescaled = SemData.FromColumns(model.ObservedVariables.Select((name, j) => (name, Pupils.GetNumbers(name).Select(x => x * Math.Pow(30, j - 4)))));
        Assert.All(UnitFree(model.Fit(Pupils)).Zip(UnitFree(model.Fit(rescaled))), pair => Assert.Equal(pair.First ?? -9, pair.Second ?? -9, 1e-6));

        static double?[] UnitFree(SemFit fit) =>
        [
            fit.ModificationIndices.Count, fit.ModificationIndices[0].Index, fit.FitIndices!.RobustCfi, fit.FitIndices.Srmr,
            .. fit.Parameters.Select(parameter => fit.SandwichErrors!.OfStandardized(parameter)?.StandardError),
            .. fit.Parameters.Where(parameter => parameter.Lhs != "total").Select(parameter => parameter.NormalTheory?.Z),
        ];
    }
}
