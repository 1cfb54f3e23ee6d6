using System.CommandLine;
using System.Globalization;

namespace SemFunctional.Cli;

/// <summary>Reads the values of options, the same way in every locale.</summary>
internal static class Values
{
    public static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static void AddAll(this Command command, params ReadOnlySpan<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    /// <summary>The items between commas, or null if the option is absent.</summary>
    public static string[]? List(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option)?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) switch
        {
            [] => throw new UsageException($"{option.Name} needs at least one value."),
            var items => items,
        };

    public static double? Number(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Number(option, text) : null;

    public static double[]? Numbers(this ParseResult parsed, Option<string> option) =>
        parsed.List(option) is { } items ? Array.ConvertAll(items, item => Number(option, item)) : null;

    public static long? Whole(this ParseResult parsed, Option<string> option, long least, long most) => parsed.GetValue(option) switch
    {
        null => null,
        var text when long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most => value,
        var text => throw new UsageException(FormattableString.Invariant($"{option.Name} needs a whole number from {least} to {most}, not '{text}'.")),
    };

    public static int? Count(this ParseResult parsed, Option<string> option, int least) => (int?)parsed.Whole(option, least, int.MaxValue);

    public static T Choice<T>(Option option, string text, params (string Name, T Value)[] choices)
    {
        foreach (var (name, value) in choices)
        {
            if (name.Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        throw new UsageException($"{option.Name} has no value '{text}'. Choose from {string.Join(", ", choices.Select(choice => choice.Name))}.");
    }

    public static double Number(Option option, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw new UsageException($"{option.Name} needs finite numbers with a decimal point, not '{text}'.");
}
