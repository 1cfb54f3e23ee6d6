namespace SemFunctional.Reports;

/// <summary>The estimates: a table for each group, its rows sorted by kind.</summary>
internal static class ParameterTables
{
    public static void Add(Document document, SemFit fit)
    {
        foreach (var group in fit.Parameters.GroupBy(parameter => parameter.Group))
        {
            document.Heading(fit.Converged ? "Estimates" : "Where the search stopped");
            var table = document.Table(Column.Words("Parameter"), Column.Number("Estimate"));
            foreach (var parameter in group)
            {
                table.Add(Name(parameter), Show.Number(parameter.Value));
            }
        }
    }

    private static string Name(ParameterEstimate parameter) => $"{parameter.Lhs} {parameter.Symbol} {parameter.Rhs}";
}
