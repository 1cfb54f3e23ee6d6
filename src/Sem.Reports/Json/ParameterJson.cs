using System.Text.Json;

namespace SemFunctional.Reports;

/// <summary>The JSON of a fit's parameters, with their standard errors by each method that exists for it.</summary>
internal static class ParameterJson
{
    public static void Write(Utf8JsonWriter json, FitParts parts, BootstrapErrors? bootstrap, StandardErrors? leading)
    {
        var (normal, sandwich, hasStandardized) = (parts.NormalTheoryErrors, parts.SandwichErrors, parts.HasStandardized);
        StandardErrors[] methods = [.. new[] { normal, sandwich, bootstrap, leading }.OfType<StandardErrors>().DistinctBy(Name)];
        StandardErrors[] forStandardized = hasStandardized ? [.. methods.Select(parts.ForStandardized).OfType<StandardErrors>()] : [];
        json.Map("standardErrors", methods, errors => json.Object(Name(errors), () => WriteMethod(json, errors)));
        json.Objects("parameters", parts.Fit.Parameters, parameter =>
        {
            WriteName(json, parameter.Lhs, parameter.Symbol, parameter.Rhs, parameter.Group);
            json.WriteString("label", parameter.Label);
            json.WriteBoolean("fixed", parameter.IsFixed);
            json.Number("estimate", parameter.Value);
            json.Number("se", normal?.Of(parameter)?.StandardError);
            json.Number("robustSe", sandwich?.Of(parameter)?.StandardError);
            json.Number("reportedSe", leading?.Of(parameter)?.StandardError);
            json.Number("standardized", hasStandardized ? parameter.Standardized : null);
            WriteInference(json, "inference", methods, errors => errors.Of(parameter));
            WriteInference(json, "standardizedInference", forStandardized, errors => errors.OfStandardized(parameter));
        });
    }

    public static void WriteName(Utf8JsonWriter json, string lhs, string symbol, string rhs, int group)
    {
        json.WriteString("lhs", lhs);
        json.WriteString("op", symbol);
        json.WriteString("rhs", rhs);
        json.WriteNumber("group", group);
    }

    public static string Name(StandardErrors errors) => errors.Method switch
    {
        _ when errors.IsConventional => "reported",
        StandardErrorMethod.NormalTheory => "normalTheory",
        StandardErrorMethod.Sandwich => "sandwich",
        _ => "bootstrap",
    };

    private static void WriteMethod(Utf8JsonWriter json, StandardErrors errors)
    {
        json.WriteString("description", errors.Description);
        if (errors is BootstrapErrors draws)
        {
            json.WriteNumber("seed", draws.Seed);
            json.WriteString("intervals", Show.Intervals(draws.Intervals).ToLowerInvariant());
            json.WriteNumber("requested", draws.Requested);
            json.WriteNumber("used", draws.Used);
            json.WriteNumber("failed", draws.Failed);
            json.WriteNumber("inadmissible", draws.Inadmissible);
        }
    }

    private static void WriteInference(Utf8JsonWriter json, string name, StandardErrors[] methods, Func<StandardErrors, Uncertainty?> find) =>
        json.Map(name, methods, errors =>
        {
            if (find(errors) is { } estimate)
            {
                var (lower, upper) = estimate.Interval();
                json.Object(Name(errors), () =>
                {
                    json.Number("se", estimate.StandardError);
                    json.Number("z", estimate.Z);
                    json.Number("pValue", estimate.PValue);
                    json.Number("lower", lower);
                    json.Number("upper", upper);
                });
            }
        });
}
