namespace SemFunctional.Files;

/// <summary>The statistics of a column's numbers so far, by which a row of totals is told from a case.</summary>
internal sealed class RunningTotals
{
    private double first;
    private double last;
    private double offsets;
    private double squaredOffsets;

    public int Count { get; private set; }

    public double Least { get; private set; } = double.PositiveInfinity;

    public double Greatest { get; private set; } = double.NegativeInfinity;

    public double Sum => offsets + (Count * first);

    /// <summary>The sum of squares about the mean.</summary>
    public double Squares => squaredOffsets - (offsets * offsets / Count);

    /// <summary>Whether the last number is the sum or the mean of those above it.</summary>
    public bool EndsInSummary => Least < Greatest && last != 0 && (IsLast(Sum - last) || (!double.IsInteger(last) && IsLast(Sum / Count)));

    public void Add(double value)
    {
        first = Count++ == 0 ? value : first;
        last = value;
        offsets += value - first;
        squaredOffsets += (value - first) * (value - first);
        Least = double.MinNative(Least, value);
        Greatest = double.MaxNative(Greatest, value);
    }

    private bool IsLast(double value) => Math.Abs(value - last) <= 1e-8 * Math.Abs(last);
}
