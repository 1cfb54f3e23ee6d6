namespace SemFunctional.Files;

/// <summary>The columns of a file while it is read. It watches their memory, and settles what concerns them all.</summary>
internal sealed class ColumnSet : IDisposable
{
    private const int CellsBetweenChecks = 1 << 18;

    private readonly CellColumn[] columns;
    private readonly IReadOnlyList<string> names;
    private long cellsSinceCheck;

    public ColumnSet(IReadOnlyList<string> names, CellRules rules)
    {
        FileLimits.Require("columns", FileLimits.Columns, names.Count);
        this.names = names;
        columns = new CellColumn[names.Count];
        for (var index = 0; index < columns.Length; index++)
        {
            columns[index] = new CellColumn(CellText.Compose(names[index]).ToString(), rules);
        }
    }

    public int Count => columns.Length;

    public int RowCount { get; private set; }

    /// <summary>Warnings about the file, which every column carries.</summary>
    public List<string> Notes { get; } = [];

    public CellColumn this[int index] => columns[index];

    public void EndRow()
    {
        RowCount++;
        if ((cellsSinceCheck += columns.Length) >= CellsBetweenChecks)
        {
            cellsSinceCheck = 0;
            FileLimits.RequireMemory(((double)RowCount * Count * sizeof(double)) + columns.Sum(column => column.TextBytes));
        }
    }

    /// <summary>Whether most columns of numbers end in their own sum or mean.</summary>
    public bool EndsInSummary()
    {
        var summaries = Array.FindAll(columns, column => column.Totals.EndsInSummary).Length;
        return RowCount > 10 && summaries > 1 && 2 * summaries > Array.FindAll(columns, column => column.IsMostlyNumbers).Length;
    }

    /// <summary>The finished columns, without those that have neither a name nor a value.</summary>
    public Core.Column[] Build()
    {
        if (RowCount == 0)
        {
            throw new SemDataException("The file has the names of its columns, but no rows of data.");
        }

        if (names.Contains("VARNAME_", StringComparer.OrdinalIgnoreCase))
        {
            Notes.Add("The file has a column VARNAME_, as a matrix file does, but no ROWTYPE_. Its rows were read as cases.");
        }

        var hasPoint = Array.Exists(columns, column => column.Decimals.HasPoint && column.IsMostlyNumbers);
        var hasComma = Array.Exists(columns, column => column.Decimals.HasComma && column.IsMostlyNumbers);
        var built = new List<Core.Column>(Count);
        for (var index = 0; index < Count; index++)
        {
            if (names[index].Length > 0 || !columns[index].IsEmpty)
            {
                columns[index].Builder.Notes.AddRange(Notes);
                built.Add(columns[index].Build(hasPoint, hasComma));
            }
        }

        return [.. built];
    }

    public void Dispose() => Array.ForEach(columns, column => column.Dispose());
}
