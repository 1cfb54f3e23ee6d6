namespace SemFunctional.Laws;

/// <summary>The eigenvalues λ of UΓ, one for each degree of freedom. Under the hypothesis, T has the law of Σ λⱼZⱼ².</summary>
public sealed class SpectrumCase
{
    /// <summary>Makes a case, for a generator of your own.</summary>
    /// <param name="eigenvalues">Positive numbers, in any order.</param>
    /// <exception cref="ArgumentException">There are none, or one is not positive and finite.</exception>
    public SpectrumCase(params IEnumerable<double> eigenvalues)
    {
        ArgumentNullException.ThrowIfNull(eigenvalues);
        Eigenvalues = [.. eigenvalues.OrderDescending()];
        if (Eigenvalues.Count == 0 || !Eigenvalues.All(value => value > 0 && double.IsFinite(value)))
        {
            throw new ArgumentException("A spectrum needs at least one eigenvalue, and each must be positive and finite.", nameof(eigenvalues));
        }
    }

    /// <summary>λ, descending.</summary>
    public IReadOnlyList<double> Eigenvalues { get; }

    /// <summary>The eigenvalues, in full.</summary>
    public override string ToString() => $"eigenvalues = {Numbers.Show(Eigenvalues)}";

    /// <summary>Shorter spectra, then those with simpler numbers.</summary>
    internal IEnumerable<SpectrumCase> Shrink()
    {
        var (values, count) = (Eigenvalues, Eigenvalues.Count);
        IEnumerable<double>[] halves = [[values[0], values[^1]], values.Take(count / 2), values.Skip(count / 2), values.Where((_, index) => index % 2 == 0)];
        var shorter = halves
            .Concat(Enumerable.Range(0, count).Select(dropped => values.Where((_, index) => index != dropped)))
            .Where(kept => kept.Any() && kept.Count() < count);
        return shorter.Select(kept => new SpectrumCase(kept)).Concat(Simplified(keepTies: false));
    }

    /// <summary>Spectra of the same length: in other units, or with one number simpler.</summary>
    internal IEnumerable<SpectrumCase> Simplified(bool keepTies)
    {
        var values = Eigenvalues;
        var rescaled = values.Select(value => Numbers.Round(value / values[^1], 2)).ToArray();
        if (rescaled.All(double.IsFinite) && rescaled.Sum(Numbers.Complexity) < values.Sum(Numbers.Complexity))
        {
            yield return new(rescaled);
        }

        foreach (var changed in values.Distinct())
        {
            var first = values.TakeWhile(value => value != changed).Count();
            foreach (var simpler in Numbers.Simpler(changed))
            {
                yield return new(values.Select(value => value == changed ? simpler : value));
                if (!keepTies && values.Count(value => value == changed) > 1)
                {
                    yield return new(values.Select((value, index) => index == first ? simpler : value));
                }
            }
        }
    }
}
