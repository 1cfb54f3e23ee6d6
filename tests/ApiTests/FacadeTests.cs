using System.Reflection;
using SemFunctional;
using SemFunctional.Files;

namespace ApiTests;

public class FacadeTests
{
    private static readonly SemData Pupils = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "reference/data/holzinger-swineford.csv"));
    private static readonly SemModel TwoFactors = SemModel.Parse("visual =~ x1 + x2 + x3; textual =~ x4 + x5 + x6");

    [Fact]
    public void No_type_of_the_core_or_of_FSharp_shows()
    {
        const BindingFlags all = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        var signatures = new[] { typeof(SemFit), typeof(DataFile) }
            .SelectMany(type => type.Assembly.GetExportedTypes())
            .SelectMany(type => type.GetMembers(all).OfType<MethodBase>().Where(method => method.IsPublic || method.IsFamily).Select(method => $"{type.BaseType} {method}"))
            .ToList();
        Assert.Contains(signatures, signature => signature.Contains("CompareWith", StringComparison.Ordinal));
        Assert.All(signatures, signature => Assert.DoesNotMatch(@"Microsoft\.FSharp|SemFunctional\.Core\.", signature));
    }

    [Fact]
    public void Results_print_their_values()
    {
        var fit = TwoFactors.Fit(Pupils);
        Assert.Equal("T = 24.361, df = 8", fit.ToString());
        Assert.Equal("CFI 0.975, TLI 0.953, RMSEA 0.082, SRMR 0.047", fit.FitIndices!.ToString());
        Assert.StartsWith("loo: p = 0.00", fit.Recommend().ToString(), StringComparison.Ordinal);
        Assert.Equal("Pasteur (n = 156), Grant-White (n = 145)", string.Join(", ", TwoFactors.Fit(Pupils, new() { Group = "school" }).Groups));
    }

    [Fact]
    public void Each_kind_of_error_has_its_own_exception()
    {
        var syntax = Assert.Throws<SemModelException>(() => SemModel.Parse("f =~ x1 + x2\ng =~ x4 x5"));
        Assert.Equal((2, 9), (syntax.Line, syntax.Column));
        Assert.Throws<SemIdentificationException>(() => SemModel.Parse("f =~ x1 + x2").Fit(Pupils));
        Assert.Throws<SemDataException>(() => SemModel.Parse("f =~ x1 + x2 + school").Fit(Pupils));
        Assert.Throws<SemOptionException>(() => TwoFactors.Fit(Pupils).Test(PValueMethod.Blocks(9)));
        Assert.Throws<SemOptionException>(() => TwoFactors.Fit(Pupils, new() { Estimator = (Estimator)99 }));
        Assert.Throws<SemNestingException>(() => TwoFactors.Fit(Pupils).CompareWith(TwoFactors.Fit(Pupils)));
        Assert.Throws<SemLimitException>(() => TwoFactors.Fit(Pupils).Select(new() { Draws = int.MaxValue }));
    }

    [Fact]
    public async Task Cancellation_carries_the_callers_token()
    {
        using var source = new CancellationTokenSource();
        var work = TwoFactors.Fit(Pupils).SelectAsync(new() { Draws = 100_000 }, new Reporter(_ => source.Cancel()), source.Token);
        Assert.Equal(source.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => work)).CancellationToken);
        Assert.True(work.IsCanceled);
        Assert.Throws<OperationCanceledException>(() => TwoFactors.Fit(Pupils, cancellationToken: source.Token));
    }

    [Fact]
    public void A_delegate_is_a_candidate_and_its_faults_reach_the_caller()
    {
        var fit = TwoFactors.Fit(Pupils);
        var own = PValueMethod.Custom("own", (statistic, eigenvalues) => SemHypothesis.FromEigenvalues(statistic, eigenvalues).Test(PValueMethod.All).PValue);
        var result = fit.Select(new() { Draws = 50, Candidates = [own, PValueMethod.All] });
        Assert.Equal(result.Candidates[1].BootstrapPValues, result.Candidates[0].BootstrapPValues);
        Assert.Same(result.Candidates[0], result.Selected);

        var failing = PValueMethod.Custom("failing", (statistic, _) => statistic == fit.Statistic ? 0.5 : throw new ArithmeticException());
        Assert.Throws<ArithmeticException>(() => fit.Select(new() { Draws = 50, Candidates = [failing] }));
        Assert.Throws<SemOptionException>(() => fit.Test(PValueMethod.Custom("wild", (_, _) => 1.5)));
    }

    [Fact]
    public void One_fit_serves_many_threads()
    {
        static double[] Analyse(SemFit fit) =>
            [.. fit.Eigenvalues, fit.Test(PValueMethod.Parse("pall_ug_rls")).PValue, fit.Select(new() { Draws = 20 }).BollenStine, fit.FitIndices!.RobustCfi!.Value];
        var (expected, shared) = (Analyse(TwoFactors.Fit(Pupils)), TwoFactors.Fit(Pupils));
        Assert.All(Enumerable.Range(0, 8).AsParallel().WithDegreeOfParallelism(8).Select(_ => Analyse(shared)), actual => Assert.Equal(expected, actual));
    }

    [Fact]
    public void A_function_of_the_callers_fits_rows_and_nests_in_a_model()
    {
        var symmetric = new MomentModel([("variance", 1), ("correlation", 0.3)], t => [t[0], t[0] * t[1], t[0] * t[1], t[0], t[0] * t[1], t[0]])
            .OverCovariances("x6", "x4", "x5")
            .Fit(Pupils);
        var text = SemModel.Parse("x4 ~~ v*x4 + c*x5 + c*x6; x5 ~~ v*x5 + c*x6; x6 ~~ v*x6").Fit(Pupils);
        var saturated = SemModel.Parse("f =~ x4 + x5 + x6").Fit(Pupils);
        Assert.Equal(text.Statistic, symmetric.Statistic, 1e-8);
        Assert.Equal(text.CompareWith(saturated).Test(PValueMethod.All).PValue, symmetric.CompareWith(saturated).Test(PValueMethod.All).PValue, 1e-10);
    }

    [Fact]
    public void A_spectrum_that_would_not_fit_in_memory_is_refused_before_it_starts()
    {
        // 600 variables have 180,300 moments, whose unbiased Γ alone would take 240 GB.
        var random = new Random(1);
        var names = Enumerable.Range(0, 600).Select(j => $"v{j}").ToArray();
        var data = SemData.FromColumns(names.Select(name => (name, Enumerable.Range(0, 700).Select(_ => random.NextDouble()))));
        var fit = SemModel.Parse(string.Join('\n', names.Select(name => $"{name} ~~ a*{name}"))).Fit(data);
        Assert.Contains("GB of memory", Assert.Throws<SemLimitException>(() => fit.Test(PValueMethod.Parse("sb_ug"))).Message, StringComparison.Ordinal);
    }

    private sealed class Reporter(Action<BootstrapProgress> report) : IProgress<BootstrapProgress>
    {
        public void Report(BootstrapProgress value) => report(value);
    }
}
