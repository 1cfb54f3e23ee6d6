namespace SemFunctional.Laws;

/// <summary>
/// A factor model with a population in which it holds. It is identified, since each factor has three or more
/// indicators of its own, and it has degrees of freedom.
/// </summary>
public sealed class ModelCase
{
    private readonly double[][] _loadings;
    private readonly bool _isChain;

    /// <param name="loadings">Each factor's loadings after its first, which is 1.</param>
    /// <param name="isChain">Whether each factor is regressed on the one before. If not, all are correlated.</param>
    internal ModelCase(double[][] loadings, bool isChain) => (_loadings, _isChain) = (loadings, isChain && loadings.Length > 1);

    /// <summary>The model in lavaan's syntax, with factors f1, f2, … and indicators x11, x12, …</summary>
    public string Text => Write(withValues: false);

    /// <summary>The model.</summary>
    public SemModel Model => field ??= SemModel.Parse(Text);

    /// <summary>A population in which the model holds.</summary>
    public Population Population => field ??= Population.Parse(Write(withValues: true));

    /// <summary>One factor with three indicators is saturated.</summary>
    internal bool IsTestable => _loadings.Sum(factor => factor.Length) > 2;

    /// <summary>The model with the population's values, which <see cref="Population.Parse"/> reads.</summary>
    public override string ToString() => Write(withValues: true);

    /// <summary>Fewer factors, fewer indicators, no regressions, then loadings of 1.</summary>
    internal IEnumerable<ModelCase> Shrink()
    {
        var factors = Enumerable.Range(0, _loadings.Length);
        IEnumerable<ModelCase> smaller =
        [
            .. factors.Select(dropped => new ModelCase([.. _loadings.Where((_, index) => index != dropped)], _isChain)),
            .. _loadings.Length > 1 ? [new ModelCase([[1, 1, 1]], false)] : Array.Empty<ModelCase>(),
            .. factors.Where(factor => _loadings[factor].Length > 2).Select(factor => With(factor, _loadings[factor][..^1])),
            .. _isChain ? [new ModelCase(_loadings, false)] : Array.Empty<ModelCase>(),
            .. factors.SelectMany(factor => Enumerable.Range(0, _loadings[factor].Length)
                .Where(item => _loadings[factor][item] != 1)
                .Select(item => With(factor, [.. _loadings[factor].Select((loading, index) => index == item ? 1 : loading)]))),
        ];
        return smaller.Where(model => model.IsTestable);
    }

    private ModelCase With(int factor, double[] loadings) => new([.. _loadings.Select((own, index) => index == factor ? loadings : own)], _isChain);

    private string Write(bool withValues)
    {
        string Term(double value, string name) => withValues ? $"{Numbers.Show(value)}*{name}" : name;

        var factors = Enumerable.Range(1, _loadings.Length).ToArray();
        var measurement = factors.Select(factor =>
            $"f{factor} =~ {string.Join(" + ", _loadings[factor - 1].Prepend(1).Select((loading, item) => Term(loading, $"x{factor}{item + 1}")))}");
        var structure = _isChain
            ? factors.Skip(1).Select(factor => $"f{factor} ~ {Term(0.5, $"f{factor - 1}")}")
            : factors.SelectMany(first => factors.Skip(first).Select(second => $"f{first} ~~ {Term(0.4, $"f{second}")}"));
        return string.Join("; ", measurement.Concat(structure));
    }
}
