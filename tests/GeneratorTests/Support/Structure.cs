using Microsoft.FSharp.Collections;
using SemFunctional.Core;

namespace GeneratorTests.Support;

/// <summary>A model's σ(θ) and Jacobian as the core computes them, through whichever kernel the model has.</summary>
internal sealed class Structure
{
    private readonly PathStructure inner;

    public Structure(SemModel model, int groups = 1, SemFunctional.Core.GroupEqual equal = default, bool standardize = false, bool means = true, string[]? ordinal = null)
    {
        var categories = MapModule.OfSeq((ordinal ?? []).Select(item => Tuple.Create(item, 4)));
        Table = TableBuilder.build(new(groups, means || groups > 1, standardize, equal, categories, TableRulesModule.standard), model.Inner.Specification);
        inner = new(PathModelModule.create(Table));
    }

    public ParameterTable Table { get; }

    public int Dimension => inner.Dimension;

    /// <summary>The rows in a form that ignores their order, the case of names and the side of a covariance.</summary>
    public static IEnumerable<string> Describe(ParameterTable table)
    {
        string Name(TableRow row) => Key(row.Lhs, OperatorModule.symbol(row.Operator), row.Rhs, row.Group);
        var tied = table.Rows.Where(row => row.Status.IsFree).ToLookup(row => row.Status, Name);
        string Value(TableRow row) => row.Status is Status.Fixed value ? $"{value.value}" : row.Status.IsFree ? $"free as {tied[row.Status].Min(StringComparer.Ordinal)}" : "derived";
        return table.Rows.Select(row => $"{Name(row)}: {Value(row)}, {row.Label?.Value}, {row.Start?.Value}, {row.IsMarker}").Order(StringComparer.Ordinal);
    }

    public static string Key(string lhs, string symbol, string rhs, int group)
    {
        string[] sides = [lhs.ToUpperInvariant(), symbol == ":=" ? "" : rhs.ToUpperInvariant()];
        return $"{string.Join(symbol, symbol == "~~" ? sides.Order(StringComparer.Ordinal).ToArray() : sides)} in {group}";
    }

    /// <summary>The tolerance is absolute below 1 and relative above.</summary>
    public static void AssertClose(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count, actual.Count);
        for (var i = 0; i < expected.Count; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= tolerance * Math.Max(1, Math.Abs(expected[i]))))
            {
                Assert.Fail($"Entry {i} is {actual[i]}, not {expected[i]}.");
            }
        }
    }

    /// <summary>σ of all groups.</summary>
    public double[] Moments(double[] theta)
    {
        Assert.True(inner.Evaluate(theta));
        return [.. Enumerable.Range(0, Table.Groups).SelectMany(inner.Implied)];
    }

    public bool IsDefinedAt(double[] theta) => inner.Evaluate(theta);

    /// <summary>For each coordinate, the derivatives of σ.</summary>
    public double[][] Jacobian(double[] theta)
    {
        var length = Moments(theta).Length / Table.Groups;
        var blocks = Enumerable.Range(0, Table.Groups).Select(group =>
        {
            var uses = inner.Sharing.Uses(group);
            var (own, block) = (new Matrix(uses.Length, length), new Matrix(Dimension, length));
            inner.Jacobian(group, own);
            MatrixModule.scatterRows(block, uses, 0, own);
            return block;
        }).ToList();
        return [.. Enumerable.Range(0, Dimension).Select(k => blocks.SelectMany(block => block.Row(k).ToArray()).ToArray())];
    }

    public void AssertJacobianMatchesDifferences(double[] theta)
    {
        const double Step = 1e-6;
        var jacobian = Jacobian(theta);
        for (var k = 0; k < Dimension; k++)
        {
            double[] Shifted(double by) => Moments([.. theta.Select((value, index) => index == k ? value + by : value)]);
            AssertClose([.. Shifted(Step).Zip(Shifted(-Step), (above, below) => (above - below) / (2 * Step))], jacobian[k], 1e-6);
        }
    }
}
