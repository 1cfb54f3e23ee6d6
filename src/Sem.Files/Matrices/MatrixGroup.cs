namespace SemFunctional.Files;

/// <summary>A row of a matrix file: its place, its group, its type such as CORR, its variable if it has one, and its numbers.</summary>
internal sealed record MatrixRecord(long Number, string Group, string Type, string Variable, double[] Values);

/// <summary>Makes one group's covariance matrix of its rows in a matrix file.</summary>
/// <param name="records">The group's rows.</param>
/// <param name="columns">The names of the file's variables.</param>
/// <param name="rules">How rows are cited.</param>
/// <param name="ofGroup">" of group 'x'", or nothing.</param>
internal sealed class MatrixGroup(List<MatrixRecord> records, List<string> columns, CellRules rules, string ofGroup)
{
    // Old versions of SPSS cut a name to eight characters in VARNAME_.
    private const int ShortName = 8;

    private readonly LineAccount account = new(rules);
    private readonly List<string> remarks = [];

    public SemData Build(int? sampleSize)
    {
        var isCovariance = records.Exists(record => record.Type == "COV");
        var rows = OfType(isCovariance ? "COV" : "CORR");
        if (rows.Count == 0 || columns.Count == 0)
        {
            var types = Core.Text.List(records.Select(record => CellText.Quote(record.Type)).Distinct());
            throw new SemDataException($"The matrix file has no rows{ofGroup} of type CORR or COV.{(records.Count == 0 ? "" : $" Their types are {types}.")}");
        }

        var matrix = Fill(rows);
        account.Add(rows.Select(row => row.Number), isCovariance ? "covariances" : "correlations");
        if (!isCovariance)
        {
            MatrixMoments.Scale(matrix, Vector("standard deviations", "STDDEV", "STDEV", "SD"), columns);
        }

        var data = SemData.FromCovariance(columns, matrix, Count(sampleSize), Vector("means", "MEAN"));
        records.Where(record => !account.Has(record.Number)).ToList().ForEach(record => account.Add([record.Number], $"{CellText.Quote(record.Type)}, which was left out"));
        return data.WithRemarks([account.Describe($"The matrix data{ofGroup} were", []), .. remarks]);
    }

    private List<MatrixRecord> OfType(params string[] types) => records.FindAll(record => types.Contains(record.Type));

    private int PlaceOf(MatrixRecord row, int position)
    {
        bool IsNamed(string name) => name.Equals(row.Variable, StringComparison.OrdinalIgnoreCase);
        var place = columns.Contains(row.Variable) ? columns.IndexOf(row.Variable) : columns.FindIndex(IsNamed);
        var mayBeInOrder = position < columns.Count
            && (row.Variable.Length == 0 || (row.Variable.Length >= ShortName && columns[position].StartsWith(row.Variable, StringComparison.OrdinalIgnoreCase)));
        return place >= 0 ? place : mayBeInOrder ? position : throw new SemDataException(
            $"The file's {rules.Place(row.Number)} is a row of the matrix for {CellText.Quote(row.Variable)}, which is none of its columns: {Core.Text.List(columns)}.");
    }

    // Either triangle may be empty.
    private double[,] Fill(List<MatrixRecord> rows)
    {
        var placed = new MatrixRecord?[columns.Count];
        foreach (var (position, row) in rows.Index())
        {
            ref var slot = ref placed[PlaceOf(row, position)];
            slot = slot is null ? row : throw new SemDataException(
                $"The matrix{ofGroup} has a second row for {CellText.Quote(row.Variable)} in {rules.Place(row.Number)}. For several groups, put a column of their names before ROWTYPE_.");
        }

        var matrix = new double[columns.Count, columns.Count];
        for (var cell = 0; cell < matrix.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, columns.Count);
            var own = placed[row] ?? throw new SemDataException($"The matrix{ofGroup} has no row for {CellText.Quote(columns[row])}.");
            matrix[row, column] = double.IsNaN(own.Values[column]) ? placed[column]?.Values[row] ?? double.NaN : own.Values[column];
            if (row == column ? own.Type == "CORR" ? Math.Abs(matrix[row, row] - 1) > 1e-6 : !(matrix[row, row] >= 0) : row > column && double.IsNaN(matrix[row, column]))
            {
                var value = double.IsNaN(matrix[row, column]) ? "no number" : ColumnBuilder.Spell(matrix[row, column]);
                throw new SemDataException($"The file's {rules.Place(own.Number)}, of type {own.Type}, has {value} for {CellText.Quote(columns[column])}. Correct the cell.");
            }
        }

        return matrix;
    }

    private double[]? Vector(string meaning, params string[] types)
    {
        var rows = OfType(types);
        if (rows.Count > 1)
        {
            throw new SemDataException($"The file has the {meaning}{ofGroup} twice, the second time in {rules.Place(rows[1].Number)}.");
        }

        if (rows is [var row] && Array.FindIndex(row.Values, double.IsNaN) is >= 0 and var gap)
        {
            throw new SemDataException($"The file's {rules.Place(row.Number)}, of type {row.Type}, has no number for {CellText.Quote(columns[gap])}. Correct the cell.");
        }

        account.Add(rows.Select(found => found.Number), meaning);
        return rows.FirstOrDefault()?.Values;
    }

    // With pairwise deletion each correlation has its own n, and with weights n is no whole number.
    private int Count(int? given)
    {
        var rows = OfType("N", "N_VECTOR", "N_SCALAR", "N_MATRIX") is { Count: > 0 } found ? found : OfType("COUNT");
        var counts = rows.SelectMany(row => row.Values).Where(value => !double.IsNaN(value)).ToList();
        if (counts.Count == 0)
        {
            return given ?? throw new SemDataException(
                $"The matrix file has no row{ofGroup} of type N. Add one{(ofGroup.Length == 0 ? $", or give the sample size with {Core.Term.Covariance}" : "")}.");
        }

        var (least, most) = (counts.Min(), counts.Max());
        var count = given ?? (least is >= 2 and <= int.MaxValue ? (int)Math.Round(least) : throw new SemDataException(
            $"The sample size{ofGroup} is {ColumnBuilder.Spell(least)}; it must be from 2 to {int.MaxValue}."));
        account.Add(rows.Select(row => row.Number), $"the sample size, {ColumnBuilder.Spell(least)}{(least < most ? $" to {ColumnBuilder.Spell(most)}" : "")}");
        if (least < most)
        {
            remarks.Add(
                $"The sample sizes{ofGroup} differ, as after pairwise deletion, and n = {count} was used. "
                + "No single n is right for such a matrix, so its tests and standard errors are only rough.");
        }
        else if (count != least)
        {
            remarks.Add($"The file gives the sample size{ofGroup} as {ColumnBuilder.Spell(least)}, and n = {count} was used.");
        }

        return count;
    }
}
