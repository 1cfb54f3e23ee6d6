using System.Text.Json;

namespace SemFunctional.Reports;

/// <summary>The JSON fields that describe one fitted model.</summary>
internal static class FitJson
{
    public static void Write(Utf8JsonWriter json, SemFit fit)
    {
        json.WriteNumber("freeParameters", fit.FreeParameters);
        json.WriteNumber("iterations", fit.Iterations);
        json.Objects("parameters", fit.Parameters, parameter =>
        {
            json.WriteString("lhs", parameter.Lhs);
            json.WriteString("op", parameter.Symbol);
            json.WriteString("rhs", parameter.Rhs);
            json.WriteNumber("group", parameter.Group);
            json.WriteString("label", parameter.Label);
            json.WriteBoolean("fixed", parameter.IsFixed);
            json.Number("estimate", parameter.Value);
        });
    }
}
