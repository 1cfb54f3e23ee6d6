using Microsoft.CodeAnalysis;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Reading;

/// <summary>Writes [GrowthCurve] out as its loadings and intercepts.</summary>
internal static class GrowthReader
{
    public const string Kind = "GrowthCurve";

    public static IEnumerable<(Relation Relation, Location? Place)> Read(Scope scope, Marking marking)
    {
        if (!marking.IsWellFormed)
        {
            scope.Problems.IsIncomplete = true;
            return [];
        }

        var waves = marking.Positional.Select(argument => (Member: Wave(scope, argument.Value as string, argument.Place), argument.Place)).ToList();
        string[] roles = marking.Named("Quadratic") is null ? ["Level", "Slope"] : ["Level", "Slope", "Quadratic"];
        var factors = roles.Select(role => Factor(scope, marking, role)).ToList();
        if (Times(scope, marking, waves.Count, roles.Length) is not { } times || factors.Contains(null) || waves.Exists(wave => wave.Member is null))
        {
            return [];
        }

        // The loading on the factor of power k is time^k.
        var loadings = factors.SelectMany((factor, power) => waves.Select((wave, index) =>
            (State(factor!, Operator.Loading, wave.Member!.Name, power == 0 ? 1 : Math.Pow(times[index], power)), wave.Place)));
        var intercepts = waves.Select(wave => (State(wave.Member!, Operator.Intercept, "", 0), wave.Place));
        return loadings.Concat(intercepts).Concat(factors.Select(factor => (State(factor!, Operator.Intercept, "", double.NaN), marking.Place)));
    }

    /// <summary>NaN leaves the parameter free.</summary>
    private static Relation State(Member subject, Operator kind, string rhs, double value) =>
        new(subject.Name, kind, rhs, new([double.IsNaN(value) ? new(Free: true) : new(Fixed: value)]));

    private static Member? Wave(Scope scope, string? name, Location? place)
    {
        var wave = scope.FindVariable(name, place);
        if (wave is { IsOrdinal: true })
        {
            scope.Problems.Report(Rules.Misplaced, place, Kind, $"takes continuous waves, and '{name}' is [Ordinal]. State such a curve with [Factor], and hold its thresholds equal by labels.");
            return null;
        }

        return wave;
    }

    private static Member? Factor(Scope scope, Marking marking, string role)
    {
        var name = marking.Named(role) as string ?? role;
        if (scope.Members.Find(member => member.Name == name) is { IsLatent: true } factor)
        {
            return factor;
        }

        var latents = scope.Members.Where(member => member.IsLatent).Select(member => member.Name);
        var advice = Names.Suggest(latents, name, $"Declare 'public static partial Latent {name} {{ get; }}', or name another with {role} = nameof(…).");
        scope.Problems.Report(Rules.Misplaced, marking.PlaceOf(role), Kind, $"needs a latent variable '{name}'. {advice}");
        return null;
    }

    private static List<double>? Times(Scope scope, Marking marking, int waves, int factors)
    {
        var stated = marking.All("Times").OfType<double>().ToList();
        var times = marking.Data.NamedArguments.Any(argument => argument.Key == "Times" && !argument.Value.IsNull) ? stated : [.. Enumerable.Range(0, waves).Select(time => (double)time)];
        var fault = waves < factors ? $"A curve of {factors} factors needs at least {factors} waves. List them with nameof()."
            : times.Count != waves ? $"Times has {times.Count} values, but there are {waves} waves."
            : times.Exists(double.IsInfinity) ? "A time must be finite, or NaN to be estimated."
            : factors > 2 && times.Exists(double.IsNaN) ? "A quadratic curve needs every time stated."
            : times.Where(Literal.IsFinite).Distinct().Count() < factors ? $"Times must state at least {factors} different values."
            : null;
        if (fault is not null)
        {
            scope.Problems.Report(Rules.BadSetting, marking.PlaceOf("Times"), fault);
        }

        return fault is null ? times : null;
    }
}
