using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>The tests and bootstraps that a command line asks for.</summary>
internal sealed record TestPlan(IReadOnlyList<PValueMethod>? Tests, BootstrapOptions Options, bool Select, bool Robustness)
{
    public void EnsureSupported(FitOptions options, SemData data) =>
        options.EnsureSupported(data, [.. Tests ?? [], .. Options.Candidates ?? []], Select, Robustness);

    public Report Run(SemHypothesis hypothesis, Terminal terminal)
    {
        if (!hypothesis.IsTestable)
        {
            return new(hypothesis);
        }

        // A test that will be refused is refused before the bootstrap, not after it.
        foreach (var test in Tests ?? [])
        {
            hypothesis.Test(test);
        }

        return new(hypothesis)
        {
            Tests = Tests,
            Bootstrap = Select ? Draw(terminal, "Selector", hypothesis.Select) : null,
            Robustness = Robustness ? Draw(terminal, "Robustness", hypothesis.TestRobustness) : null,
        };
    }

    public T Draw<T>(Terminal terminal, string title, Func<BootstrapOptions, IProgress<BootstrapProgress>, CancellationToken, T> bootstrap) =>
        terminal.WithProgress(title, report => bootstrap(Options, new DirectProgress(report), terminal.Cancellation));

    private sealed class DirectProgress(Action<long, long> report) : IProgress<BootstrapProgress>
    {
        public void Report(BootstrapProgress value) => report(value.Completed, value.Total);
    }
}
