using GeneratorTests.Models;
using GeneratorTests.Support;
using SemFunctional.Reports;

namespace GeneratorTests;

/// <summary>What is computed after a fit, some of it from changed copies of the model, works on compiled models too.</summary>
public sealed partial class ResultTests
{
    private static readonly SemData Pupils = Files.Data("holzinger-swineford");

    [Fact]
    public void A_class_has_the_errors_and_indices_of_its_text()
    {
        static double[] Results(SemFit fit) =>
        [
            .. fit.Parameters.SelectMany(row => new[] { row.Standardized, row.NormalTheory?.StandardError, row.Sandwich?.StandardError }).Select(value => value ?? 0).Order(),
            .. fit.ModificationIndices.Select(row => row.Index).Order(),
        ];

        Structure.AssertClose(Results(Files.TextModel("abilities-mediation").Fit(Pupils)), Results(AbilitiesMediation.Fit(Pupils)), 1e-8);
    }

    [Fact]
    public void A_class_climbs_the_invariance_ladder_as_its_text_does()
    {
        double[] Statistics(SemModel model) => [.. model.TestInvariance(Pupils, new() { Group = "school" }).Steps.Select(step => step.Fit.Statistic)];
        Structure.AssertClose(Statistics(Files.TextModel("abilities")), Statistics(Abilities.Model), 1e-8);
    }

    [Theory]
    [InlineData(null, GroupEqual.None)]
    [InlineData("school", GroupEqual.None)]
    [InlineData("school", GroupEqual.Loadings)]
    public void A_reparametrization_changes_no_test_and_carries_its_errors_by_the_delta_method(string? group, GroupEqual equal)
    {
        var options = new FitOptions { Group = group, GroupEqual = equal };
        var (plain, logarithmic) = (Abilities.Fit(Pupils, options), Logarithmic.Fit(Pupils, options));
        var (loading, logarithm) = (plain.Estimates.X2.OnVisual, logarithmic.Estimates.LogLoading);

        Structure.AssertClose([plain.Statistic, .. plain.Eigenvalues], [logarithmic.Statistic, .. logarithmic.Eigenvalues], 1e-7);
        Structure.AssertClose(
            [Math.Log(loading.Value), loading.Sandwich!.StandardError / loading.Value, loading.Sandwich.StandardError],
            [logarithm.Value, logarithm.Sandwich!.StandardError, logarithmic.Estimates.X2.OnVisual.Sandwich!.StandardError],
            1e-7);
        Structure.AssertClose([.. plain.ModificationIndices.Select(row => row.Index).Order()], [.. logarithmic.ModificationIndices.Select(row => row.Index).Order()], 1e-6);
        Structure.AssertClose(plain.Select(new() { Draws = 10 }).Statistics, logarithmic.Select(new() { Draws = 10 }).Statistics, 1e-7);
        Assert.Contains("logLoading", new Report(logarithmic).ToText(), StringComparison.Ordinal);
    }

    [Fact]
    public void An_autoregression_is_nested_in_the_saturated_model_and_can_be_simulated()
    {
        var data = Population.FromFit(Autoregressive.Fit(Files.Data("growth"))).Simulate(5000);
        var fit = Autoregressive.Fit(data);
        var comparison = fit.CompareWith(SemModel.Parse("t1 ~~ t2 + t3 + t4; t2 ~~ t3 + t4; t3 ~~ t4").Fit(data));

        Assert.Equal(0.8662, fit.Estimates.Rho.Value, 4 * fit.Estimates.Rho.NormalTheory!.StandardError);
        Assert.Equal(fit.Statistic, comparison.Statistic, 1e-8);
    }

    [SemModel, NamedParameter("logLoading", Start = 0), Loading(nameof(X2), Of = nameof(Visual), Formula = nameof(Positive))]
    private sealed partial class Logarithmic : Abilities
    {
        private static double Positive(double logLoading) => Math.Exp(logLoading);
    }
}
