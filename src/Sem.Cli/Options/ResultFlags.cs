using System.CommandLine;
using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>The options that ask for more of a fit's results.</summary>
internal sealed class ResultFlags
{
    private readonly Option<string> _errors = Values.Text("--se", "METHOD", "The standard errors in the tables: sandwich (default, where there are rows) or normal.");
    private readonly Option<string> _errorDraws = Values.Text("--bootstrap-se", "B", "Use bootstrap standard errors and percentile intervals, from B draws.");
    private readonly Option<bool> _standardized = Values.Flag("--standardized", "List the standardized estimates with their own errors and intervals.");
    private readonly Option<bool> _residuals = Values.Flag("--residuals", "List all residual correlations.");
    private readonly Option<bool> _modifications = Values.Flag("--modification-indices", "List what freeing each fixed or absent parameter would do.");

    public ResultFlags(Command command) => command.AddAll(_errors, _errorDraws, _standardized, _residuals, _modifications);

    /// <summary>Reads the options now, and returns what makes the report of a fit.</summary>
    public Func<SemFit, Report> Read(ParseResult parsed, TestPlan plan, Terminal terminal)
    {
        var draws = parsed.Count(_errorDraws, least: 2);
        if (parsed.GetValue(_errors) is "boot" or "bootstrap")
        {
            throw new UsageException("Bootstrap standard errors are asked for with their number of draws: --bootstrap-se 1000.");
        }

        StandardErrorMethod? method = parsed.GetValue(_errors) is { } name
            ? Values.Choice(_errors, name, ("sandwich", StandardErrorMethod.Sandwich), ("normal", StandardErrorMethod.NormalTheory))
            : null;
        return fit =>
        {
            var errors = fit.Converged ? Errors(fit, method) : null;
            var tested = plan.Run(fit, terminal);
            return new(fit)
            {
                Tests = tested.Tests,
                Bootstrap = tested.Bootstrap,
                Robustness = tested.Robustness,
                StandardErrors = errors,
                BootstrapErrors = draws is { } count && fit.Converged
                    ? (plan with { Options = plan.Options with { Draws = count } }).Draw(terminal, "Standard errors", fit.BootstrapErrors)
                    : null,
                IncludeStandardized = parsed.GetValue(_standardized),
                IncludeResiduals = parsed.GetValue(_residuals),
                IncludeModificationIndices = parsed.GetValue(_modifications),
            };
        };
    }

    private static StandardErrors? Errors(SemFit fit, StandardErrorMethod? method) => method switch
    {
        null => null,
        StandardErrorMethod.Sandwich => fit.SandwichErrors ?? throw new UsageException("--se sandwich needs the rows of the data, not a covariance matrix."),
        _ => fit.NormalTheoryErrors ?? throw new UsageException($"--se normal does not go with {fit.Estimator}, which has no normal-theory standard errors."),
    };
}
