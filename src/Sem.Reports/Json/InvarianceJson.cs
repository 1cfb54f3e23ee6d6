namespace SemFunctional.Reports;

/// <summary>The JSON of an invariance ladder. Each step holds what <c>fit</c> and <c>compare</c> would print for it.</summary>
internal static class InvarianceJson
{
    public static string Write(InvarianceReport report) => JsonWriting.Document(json =>
    {
        var fits = report.Ladder.Steps.Select(step => step.Fit).ToArray();
        JsonReport.WriteSample(json, fits[0], fits.All(fit => fit.Converged), fits.All(fit => fit.Admissible));
        json.Objects("steps", report.Steps, part =>
        {
            json.WriteString("level", part.Step.Level.ToString().ToLowerInvariant());
            if (part.Test is { } test)
            {
                json.Object("comparison", () => JsonReport.WriteFields(json, test));
            }
            else
            {
                json.WriteNull("comparison");
            }

            if (report.ChangeAt(part.Step) is { } change)
            {
                json.Object("change", () =>
                {
                    json.WriteString("indices", change.Kind);
                    json.Number("cfi", change.Cfi);
                    json.Number("rmsea", change.Rmsea);
                });
            }

            FollowUpJson.WriteTests(json, "addedEqualities", report.AddedAt(part.Step));
            json.Object("fit", () => JsonReport.WriteFields(json, part.Model));
        });
        json.Array("warnings", report.Warnings, json.WriteStringValue);
    });
}
