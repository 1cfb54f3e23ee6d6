namespace SemFunctional.Files;

/// <summary>Makes covariances of a table's numbers.</summary>
internal static class MatrixMoments
{
    /// <summary>Turns correlations into covariances in place. Without standard deviations, the variances are 1.</summary>
    public static void Scale(double[,] matrix, double[]? deviations, IReadOnlyList<string> names)
    {
        for (var row = 0; row < names.Count; row++)
        {
            if (deviations?[row] is not (null or > 0))
            {
                throw new SemDataException(
                    $"The standard deviation of {CellText.Quote(names[row])} is {(double.IsNaN(deviations[row]) ? "missing" : ColumnBuilder.Spell(deviations[row]))}. "
                    + "Every variable needs a positive one.");
            }

            for (var column = 0; column < row; column++)
            {
                var (below, above) = (matrix[row, column], matrix[column, row]);
                var pair = $"The correlation of {CellText.Quote(names[row])} and {CellText.Quote(names[column])} is {ColumnBuilder.Spell(below)}";
                if (!(Math.Abs(below - above) <= 1e-8))
                {
                    throw new SemDataException(
                        $"{pair} below the diagonal and {ColumnBuilder.Spell(above)} above it. If the triangles show different samples, keep one of them.");
                }

                matrix[row, column] = matrix[column, row] = Math.Abs(below) <= 1
                    ? below * (deviations?[row] ?? 1) * (deviations?[column] ?? 1)
                    : throw new SemDataException($"{pair}, which is beyond ±1. Correct the cell or, if these are covariances, put the variances on the diagonal.");
            }

            matrix[row, row] = Math.Pow(deviations?[row] ?? 1, 2);
        }
    }

    /// <summary>Whether the numbers off the diagonal are correlations, and else covariances.</summary>
    /// <param name="matrix">The matrix, with NaN where its diagonal has no number.</param>
    /// <param name="deviations">The standard deviations beside it, if any.</param>
    /// <param name="isStarred">Whether it has marks of significance, as a table of correlations does.</param>
    /// <param name="names">The variables.</param>
    public static bool AreCorrelations(double[,] matrix, double[]? deviations, bool isStarred, IReadOnlyList<string> names)
    {
        var diagonal = Enumerable.Range(0, names.Count).Select(index => matrix[index, index]).ToArray();
        if (Array.FindIndex(diagonal, value => value < 0) is >= 0 and var negative)
        {
            throw new SemDataException(
                $"The variance of {CellText.Quote(names[negative])} is {ColumnBuilder.Spell(diagonal[negative])}. "
                + "Give the full matrix or a triangle, row by row. If the table leaves out the diagonal, name every variable.");
        }

        if (Array.TrueForAll(diagonal, value => double.IsNaN(value) || value == 1))
        {
            return true;
        }

        // Both are rounded, usually to two decimals.
        bool IsDiagonal(Func<double, double> root) => diagonal.Zip(deviations!).All(pair => Math.Abs(root(pair.First) - pair.Second) <= 0.01 + (0.01 * pair.Second));
        var mayBeReliabilities = !Array.Exists(diagonal, value => value > 1);
        if (deviations is not null)
        {
            var areVariances = IsDiagonal(Math.Sqrt);
            return areVariances || mayBeReliabilities || IsDiagonal(value => value) ? !areVariances : throw new SemDataException(
                "The diagonal of the matrix holds neither ones nor the squares of the standard deviations beside it. "
                + "Correct one of them, or remove the standard deviations.");
        }

        var areSmall = Enumerable.Range(0, matrix.Length).Select(cell => Math.DivRem(cell, names.Count)).All(
            place => place.Quotient == place.Remainder || Math.Abs(matrix[place.Quotient, place.Remainder]) < 1);
        var hasGaps = Array.Exists(diagonal, double.IsNaN);
        if (hasGaps ? !mayBeReliabilities : isStarred && areSmall)
        {
            throw new SemDataException(
                "The table looks like one of correlations, but its diagonal holds other numbers than 1. If they are reliabilities, put them in "
                + "parentheses. If they are standard deviations, move them to a row SD. If they are variances, give every one, and remove any stars.");
        }

        return hasGaps;
    }
}
