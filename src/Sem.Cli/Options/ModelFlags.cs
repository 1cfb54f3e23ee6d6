using System.CommandLine;
using SemFunctional.Files;

namespace SemFunctional.Cli;

/// <summary>The options that say how to fit a model.</summary>
internal sealed class ModelFlags
{
    private readonly Option<string> _estimator = Values.Text("--estimator", "NAME", "ml (default), gls, uls, dwls (default with --ordered) or wls. lavaan's mlm and mlr are ml, and wlsmv is dwls.");
    private readonly Option<bool> _means = Values.Flag("--means", "Model the means too.");
    private readonly Option<bool> _standardize = Values.Flag("--std-lv", "Scale each factor by its variance, not by its first loading.");
    private readonly Option<string> _group = Values.Text("--group", "COLUMN", "Fit the model in each group of this column.");
    private readonly Option<string> _groupEqual = Values.Text("--group-equal", "LIST", "Hold equal across groups: loadings, intercepts, means, thresholds, regressions, residuals, residual.covariances, lv.variances, lv.covariances.");
    private readonly Option<string> _missing = Values.Text("--missing", "METHOD", "listwise (default) or fiml, which lavaan calls ml.");
    private readonly Option<string> _ordered = Values.Text("--ordered", "all|LIST", "Treat these variables as ordinal.");

    public ModelFlags(Command command, bool groupEqual = true)
    {
        command.AddAll(_estimator, _means, _standardize, _group, _missing, _ordered);
        if (groupEqual)
        {
            command.Add(_groupEqual);
        }
    }

    public static Argument<string> ModelArgument(string name, string description) => new(name) { Description = description };

    public static SemModel ReadModel(string path)
    {
        try
        {
            return AboutFile(path, () => SemModel.Parse(ModelFile.ReadText(path)));
        }
        catch (Exception error) when (error is SemException or UsageException && Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".TSV" or ".DAT" or ".XLSX" or ".XLS" or ".SAV" or ".ZSAV" or ".DTA" or ".RDS" or ".RDATA" or ".GZ")
        {
            throw new UsageException($"{Path.GetFileName(path)} is no model, and is named like a data file. The model comes before the data.");
        }
    }

    /// <summary>Leads a fault of the model with the file that holds it.</summary>
    public static T AboutFile<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SemModelException error)
        {
            throw new UsageException($"{Path.GetFileName(path)}: {SemTool.Describe(error)}");
        }
    }

    public static GroupEqual ReadGroupEqual(ParseResult parsed, Option<string> option) =>
        (parsed.List(option) ?? []).Aggregate(GroupEqual.None, (all, name) => all | Values.Choice(
            option,
            name,
            ("loadings", GroupEqual.Loadings),
            ("intercepts", GroupEqual.Intercepts),
            ("means", GroupEqual.Means),
            ("thresholds", GroupEqual.Thresholds),
            ("regressions", GroupEqual.Regressions),
            ("residuals", GroupEqual.Residuals),
            ("residual.covariances", GroupEqual.ResidualCovariances),
            ("lv.variances", GroupEqual.LatentVariances),
            ("lv.covariances", GroupEqual.LatentCovariances)));

    public FitOptions Read(ParseResult parsed)
    {
        var ordered = parsed.List(_ordered) ?? [];
        return new()
        {
            Terms = FlagTerms.Table,
            Estimator = parsed.GetValue(_estimator) is { } estimator ? ReadEstimator(estimator) : null,
            Means = parsed.GetValue(_means),
            StandardizeLatents = parsed.GetValue(_standardize),
            Group = parsed.GetValue(_group),
            GroupEqual = ReadGroupEqual(parsed, _groupEqual),
            Missing = Values.Choice(_missing, parsed.GetValue(_missing) ?? "listwise", ("listwise", MissingData.Listwise), ("fiml", MissingData.Fiml), ("ml", MissingData.Fiml)),
            AllOrdered = ordered is ["all" or "TRUE"],
            Ordered = ordered is ["all" or "TRUE"] ? [] : ordered,
        };
    }

    private Estimator ReadEstimator(string name) => Values.Choice(
        _estimator,
        name,
        ("ml", Estimator.ML),
        ("gls", Estimator.GLS),
        ("uls", Estimator.ULS),
        ("dwls", Estimator.DWLS),
        ("wls", Estimator.WLS),
        ("mlm", Estimator.ML),
        ("mlr", Estimator.ML),
        ("wlsmv", Estimator.DWLS));
}
