using SemFunctional.CompilerServices;

namespace SemFunctional;

/// <summary>The fit of a class model, with each parameter as a property. Immutable, and safe to share between threads.</summary>
/// <typeparam name="TEstimates">The model's generated <c>Estimates</c> class.</typeparam>
public sealed class SemFit<TEstimates> : SemFit
{
    private readonly TEstimates[] byGroup;

    internal SemFit(SemFit fit, Func<EstimateTable, TEstimates> create)
        : base(fit) => byGroup = [.. fit.Groups.Select((_, index) => create(new(fit, index + 1)))];

    /// <summary>The parameters of the only group, or of the first where there are several. <see cref="GroupByAttribute.Order"/> says which that is.</summary>
    public TEstimates Estimates => byGroup[0];

    internal override string? ClassName => typeof(TEstimates).DeclaringType?.FullName;

    /// <summary>The parameters of one group.</summary>
    /// <param name="group">The group's label, as in <see cref="SemFit.Groups"/>: its text, its number, or the name of its enum value.</param>
    /// <exception cref="ArgumentException">No group has this label.</exception>
    public TEstimates EstimatesIn(string group)
    {
        ArgumentNullException.ThrowIfNull(group);
        var labels = Groups.Select(known => known.Label).ToList();
        return labels.IndexOf(group) is >= 0 and var index
            ? byGroup[index]
            : throw new ArgumentException(
                Options.Group is null ? "The fit has no groups. Use Estimates." : $"No group is labelled '{group}'.{Core.Spelling.suggest(labels, group)} The groups are {Core.Text.List(labels)}.",
                nameof(group));
    }
}
