namespace SemFunctional.Files;

/// <summary>The first rows of a table, from which its shape is judged. Titles and headers lie above the later half, its body.</summary>
internal sealed class RowSample
{
    private const int UsualRows = 60;
    private const int MostRows = 2000;

    public RowSample(IRowSource source)
    {
        var (plain, cells) = (new List<Row>(), 0L);
        for (var row = new Row(); plain.Count < UsualRows && Rows.Count < MostRows && source.Read(row); row = new Row())
        {
            Rows.Add(row);
            FileLimits.RequireMemory(32.0 * (cells += row.Count));
            if (!row.StartsWithHash)
            {
                plain.Add(row);
            }
        }

        // Where only a header lacks the hash, the hashes are those of identifiers.
        var rows = plain.Count > 1 ? plain : Rows;
        Body = rows.GetRange(rows.Count / 2, rows.Count - (rows.Count / 2));
        var mostFrequent = 0;
        foreach (var candidate in Body)
        {
            var frequency = Body.FindAll(row => row.Count == candidate.Count).Count;
            if (frequency > mostFrequent || (frequency == mostFrequent && candidate.Count > Width))
            {
                (mostFrequent, Width) = (frequency, candidate.Count);
            }
        }

        Regularity = Body.Count == 0 ? 0 : (double)mostFrequent / Body.Count;
    }

    public List<Row> Rows { get; } = [];

    public List<Row> Body { get; }

    /// <summary>The usual number of cells in a row of the body.</summary>
    public int Width { get; }

    /// <summary>The share of the body's rows that have the usual number of cells.</summary>
    public double Regularity { get; }

    /// <summary>These rows, then the rest of their source. Each row may be overwritten by the next.</summary>
    public IEnumerable<Row> WithRest(IRowSource source)
    {
        foreach (var row in Rows)
        {
            yield return row;
        }

        for (var row = new Row(); source.Read(row);)
        {
            yield return row;
        }
    }

    /// <summary>Whether a row has a name for each column, or for each but a first one of row names.</summary>
    public bool Fits(Row header) => header.Count == Width || header.Count == Width - 1;
}
