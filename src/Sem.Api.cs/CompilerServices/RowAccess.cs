using System.ComponentModel;

namespace SemFunctional.CompilerServices;

/// <summary>For generated code only. Reads a row and makes its scores, without allocating.</summary>
/// <typeparam name="TRow">One row of data.</typeparam>
/// <typeparam name="TScores">The generated struct of scores.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class RowAccess<TRow, TScores>
{
    /// <summary>Writes the observed variables in the kernel's numbering, with NaN for a missing value and for a string.</summary>
    public abstract void ReadVariables(in TRow row, Span<double> values);

    /// <summary>The value of a column, by its place among all: a string as text, and anything else as a number.</summary>
    public abstract (string? Text, double? Number) ReadColumn(in TRow row, int column);

    /// <summary>The scores, from one value for each latent variable.</summary>
    public abstract TScores Create(ReadOnlySpan<double> values);
}
