using System.CommandLine;

namespace SemFunctional.Cli;

/// <summary>The options that say what distribution to draw from.</summary>
internal sealed class DistributionFlags
{
    private const string ValeMaurelli = "vale-maurelli";
    private const string Resampled = "resampled";
    private const string IndependentGenerator = "independent-generator";

    private readonly Option<string> _family = Values.Text("--distribution", "NAME", "normal, moderate, severe, t, vale-maurelli, independent-generator, or resampled: the rows of --fit, transformed so that the model holds. Default: vale-maurelli with --skewness or --kurtosis, t with --df, else normal.");
    private readonly Option<string> _skewness = Values.Text("--skewness", "S", "One number, one for each variable, or some by name, as in x1=2,x3=1. Default: 0.");
    private readonly Option<string> _kurtosis = Values.Text("--kurtosis", "K", "Excess kurtosis, written as --skewness is. Default: 0.");
    private readonly Option<string> _df = Values.Text("--df", "N", "The degrees of freedom of t data.");

    public DistributionFlags(Command command) => command.AddAll(_family, _skewness, _kurtosis, _df);

    public bool IsResampled(ParseResult parsed) => Resampled.Equals(parsed.GetValue(_family), StringComparison.OrdinalIgnoreCase);

    public Distribution Read(ParseResult parsed, Population population)
    {
        var (hasShape, df) = ((parsed.GetValue(_skewness) ?? parsed.GetValue(_kurtosis)) is not null, parsed.Number(_df));
        var family = parsed.GetValue(_family)?.ToLowerInvariant() ?? (hasShape ? ValeMaurelli : df is null ? "normal" : "t");
        var shapes = population.Variables.Zip(ByVariable(parsed, _skewness, population), ByVariable(parsed, _kurtosis, population)).ToArray();
        var distribution = Values.Choice(
            _family,
            family,
            ("normal", Distribution.Normal),
            ("moderate", Distribution.Moderate),
            ("severe", Distribution.Severe),
            (Resampled, Distribution.Resampled),
            ("t", Distribution.StudentT(df ?? 0)),
            (ValeMaurelli, Distribution.ValeMaurelli(shapes)),
            (IndependentGenerator, Distribution.IndependentGenerator(shapes)));
        return hasShape != (family is ValeMaurelli or IndependentGenerator)
            ? throw new UsageException($"--skewness or --kurtosis is needed for {ValeMaurelli} and {IndependentGenerator} data, and goes with no others.")
            : df.HasValue != (family == "t") ? throw new UsageException("--df is needed for t data, and goes with no others.") : distribution;
    }

    private static double[] ByVariable(ParseResult parsed, Option<string> option, Population population)
    {
        var (items, names) = (parsed.List(option) ?? ["0"], population.Variables);
        if (!items.Any(item => item.Contains('=')))
        {
            var numbers = Array.ConvertAll(items, item => Values.Number(option, item));
            return numbers is [var all] ? [.. names.Select(_ => all)]
                : numbers.Length == names.Count ? numbers
                : throw new UsageException($"{option.Name} needs one number, or {names.Count}: one each for {string.Join(", ", names)}.");
        }

        var values = new double?[names.Count];
        foreach (var item in items)
        {
            var parts = item.Split('=', StringSplitOptions.TrimEntries);
            var place = parts.Length == 2 ? names.ToList().IndexOf(parts[0]) : -1;
            if (place < 0 || values[place] is not null)
            {
                throw new UsageException($"{option.Name} needs NAME=NUMBER, each name once, not '{item}'. The variables are {string.Join(", ", names)}.");
            }

            values[place] = Values.Number(option, parts[1]);
        }

        return Array.ConvertAll(values, value => value ?? 0);
    }
}
