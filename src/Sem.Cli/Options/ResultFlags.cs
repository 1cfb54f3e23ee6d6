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

    /// <summary>Reads the options now, and returns what makes the report of a fit, with the parts that they ask for.</summary>
    public Func<SemFit, (Report Report, Part[] Asked)> Read(ParseResult parsed, TestPlan plan, Terminal terminal)
    {
        var draws = BootstrapFlags.ReadDraws(parsed, _errorDraws, least: 2);
        if (parsed.GetValue(_errors) is "boot" or "bootstrap")
        {
            throw new UsageException("Bootstrap standard errors are asked for with their number of draws: --bootstrap-se 1000.");
        }

        StandardErrorMethod? method = parsed.GetValue(_errors) is { } name
            ? Values.Choice(_errors, name, ("sandwich", StandardErrorMethod.Sandwich), ("normal", StandardErrorMethod.NormalTheory))
            : null;
        var (standardized, residuals, modifications) = (parsed.GetValue(_standardized), parsed.GetValue(_residuals), parsed.GetValue(_modifications));
        (bool IsAsked, Part Part)[] parts =
        [
            (method == StandardErrorMethod.Sandwich, Part.SandwichErrors),
            (method == StandardErrorMethod.NormalTheory, Part.NormalErrors),
            (draws is not null, Part.BootstrapErrors),
            (standardized, Part.Standardized),
            (residuals, Part.Moments),
            (modifications, Part.ModificationIndices),
        ];
        return fit =>
        {
            var errors = fit.Converged ? Errors(new(fit, new()), method) : null;
            var tested = plan.Run(fit, terminal);
            var report = new Report(fit)
            {
                Gaps = tested.Gaps,
                Tests = tested.Tests,
                Bootstrap = tested.Bootstrap,
                Robustness = tested.Robustness,
                StandardErrors = errors,
                BootstrapErrors = draws is { } count && fit.Converged
                    ? tested.Gaps.Try(Part.BootstrapErrors, () => (plan with { Options = plan.Options with { Draws = count } }).Draw(terminal, "Standard errors", fit.BootstrapErrors))
                    : null,
                IncludeStandardized = standardized,
                IncludeResiduals = residuals,
                IncludeModificationIndices = modifications,
            };
            return (report, [.. parts.Where(part => part.IsAsked).Select(part => part.Part)]);
        };
    }

    /// <summary>Errors that cannot exist are the user's mistake. Those that only failed are null, and the report names them.</summary>
    private static StandardErrors? Errors(FitParts parts, StandardErrorMethod? method) => method switch
    {
        StandardErrorMethod.Sandwich when parts.SandwichErrors is { } errors => errors,
        StandardErrorMethod.NormalTheory when parts.NormalTheoryErrors is { } errors => errors,
        _ when method is null || parts.Gaps.All.Count > 0 => null,
        StandardErrorMethod.Sandwich => throw new UsageException("--se sandwich needs the rows of the data, not a covariance matrix."),
        _ => throw new UsageException($"--se normal does not go with {parts.Fit.Estimator}, which has no normal-theory standard errors."),
    };
}
