namespace SemFunctional.Files;

/// <summary>The part of a symmetric matrix that a table prints, with or without the diagonal.</summary>
/// <param name="HasLower">Whether it has the entries below the diagonal.</param>
/// <param name="HasUpper">Whether it has those above.</param>
internal sealed record MatrixShape(bool HasLower, bool HasUpper)
{
    public static readonly MatrixShape Lower = new(true, false);
    public static readonly MatrixShape Upper = new(false, true);
    public static readonly MatrixShape Full = new(true, true);

    public string Name => !HasUpper ? "lower triangle" : !HasLower ? "upper triangle" : "full matrix";

    /// <summary>The shape that has so many numbers in each row, if any has.</summary>
    public static MatrixShape? Of(List<List<MatrixCell>> rows) => Array.Find([Lower, Upper, Full], shape => shape.Fits(rows));

    /// <summary>The shape that most rows agree with, the first row that does not, and how many numbers that should have.</summary>
    public static (MatrixShape Shape, int Row, int Expected) Nearest(List<List<MatrixCell>> rows) =>
        (from shape in new[] { Lower, Upper, Full }
         from diagonal in Enumerable.Range(0, 2).Reverse()
         let wrong = Enumerable.Range(0, rows.Count).Where(row => Numbers(rows[row]).Count != shape.OffDiagonal(row, rows.Count) + diagonal).ToList()
         where wrong.Count > 0
         orderby wrong.Count
         select (shape, wrong[0], shape.OffDiagonal(wrong[0], rows.Count) + diagonal)).First();

    public static List<MatrixCell> Numbers(List<MatrixCell> row) => row.FindAll(cell => cell.Kind == MatrixCellKind.Number);

    /// <summary>The matrix of rows that fit, with NaN where the diagonal has no plain number.</summary>
    public double[,] Fill(List<List<MatrixCell>> rows)
    {
        var matrix = new double[rows.Count, rows.Count];
        for (var row = 0; row < rows.Count; row++)
        {
            var values = Numbers(rows[row]).ConvertAll(cell => cell.Value);
            if (values.Count == OffDiagonal(row, rows.Count))
            {
                values.Insert(HasLower ? row : 0, double.NaN);
            }

            for (int index = 0, column = HasLower ? 0 : row; index < values.Count; index++, column++)
            {
                matrix[row, column] = values[index];
                matrix[column, row] = this == Full ? matrix[column, row] : values[index];
            }
        }

        return matrix;
    }

    private int OffDiagonal(int row, int size) => (HasLower ? row : 0) + (HasUpper ? size - 1 - row : 0);

    // Where only some rows have a number on the diagonal, the others must show its place, or a lost cell would pass for it.
    private bool Fits(List<List<MatrixCell>> rows)
    {
        var extra = rows.Select((row, index) => Numbers(row).Count - OffDiagonal(index, rows.Count)).ToList();
        return extra.TrueForAll(count => count is 0 or 1) && rows.Select((row, index) =>
            IsUnbroken(row, index, extra[index] == 1) && (extra[index] == 1 || !extra.Contains(1) || ShowsDiagonal(row, index))).All(fits => fits);
    }

    // Dashes and NA may fill the other triangle, but among a row's numbers only the diagonal may lack one.
    private bool IsUnbroken(List<MatrixCell> row, int index, bool hasDiagonal)
    {
        var cells = HasLower ? row : [.. Enumerable.Reverse(row)];
        var used = cells.FindLastIndex(cell => cell.Kind == MatrixCellKind.Number) + 1;
        return Enumerable.Range(0, used).All(place => cells[place].Kind == MatrixCellKind.Number || (this == Full && place == index && !hasDiagonal));
    }

    private bool ShowsDiagonal(List<MatrixCell> row, int index) =>
        row.ElementAtOrDefault(HasLower ? index : row.Count - Numbers(row).Count - 1) is { IsPlaceholder: true };
}
