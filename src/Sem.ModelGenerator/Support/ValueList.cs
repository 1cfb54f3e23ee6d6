using System.Collections;

namespace SemFunctional.Generator;

/// <summary>An immutable list that equals another with equal items, as the compiler's cache requires.</summary>
internal sealed class ValueList<T>(IEnumerable<T> source) : IReadOnlyList<T>, IEquatable<ValueList<T>>
{
    private readonly T[] items = [.. source];

    public int Count => items.Length;

    public T this[int index] => items[index];

    public bool Equals(ValueList<T>? other) => other is not null && items.SequenceEqual(other.items);

    public override bool Equals(object? obj) => Equals(obj as ValueList<T>);

    public override int GetHashCode() => items.Aggregate(0, (hash, item) => unchecked((hash * 31) + (item?.GetHashCode() ?? 0)));

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

internal static class ValueList
{
    public static ValueList<T> ToValueList<T>(this IEnumerable<T> source) => new(source);
}
