using System.ComponentModel;

namespace SemFunctional.CompilerServices;

/// <summary>For generated code only. Finds the parameters of one group of a fit.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class EstimateTable
{
    private readonly SemFit fit;
    private readonly int group;

    internal EstimateTable(SemFit fit, int group) => (this.fit, this.group) = (fit, group);

    private ILookup<(string Lhs, ParameterOperator Operator), ParameterEstimate> Rows => field ??= fit.Parameters
        .Where(row => row.Group == group || row.Operator == ParameterOperator.Definition)
        .ToLookup(row => (row.Lhs, row.Operator));

    /// <summary>A loading or a regression.</summary>
    public ParameterEstimate Path(string target, string source) =>
        Find(source, ParameterOperator.Loading, target) ?? Find(target, ParameterOperator.Regression, source) ?? OnlyDummy(target, source) ?? throw Absent($"{target} ~ {source}");

    /// <summary>A covariance or a variance.</summary>
    public ParameterEstimate Covariance(string one, string other) =>
        Find(one, ParameterOperator.Covariance, other) ?? Find(other, ParameterOperator.Covariance, one) ?? throw Absent($"{one} ~~ {other}");

    /// <summary>An intercept.</summary>
    public ParameterEstimate Intercept(string variable) => Rows[(variable, ParameterOperator.Intercept)].FirstOrDefault()
        ?? throw new InvalidOperationException($"'{variable}' has no intercept, because the fit has no means. Set FitOptions.Means, or state an [Intercept].");

    /// <summary>An ordinal item's thresholds. Stated ones come first in the table, so they are sorted: t2 before t10.</summary>
    public IReadOnlyList<ParameterEstimate> Thresholds(string item) =>
        [.. Rows[(item, ParameterOperator.Threshold)].OrderBy(row => row.Rhs.Length).ThenBy(row => row.Rhs, StringComparer.Ordinal)];

    /// <summary>An ordinal item's scale factor.</summary>
    public ParameterEstimate ScaleFactor(string item) => Find(item, ParameterOperator.Scale, item) ?? throw Absent($"{item} ~*~ {item}");

    /// <summary>A named parameter.</summary>
    public ParameterEstimate Named(string name) => Rows[(name, ParameterOperator.Named)].FirstOrDefault() ?? throw Absent(name);

    /// <summary>A defined parameter, which belongs to no one group.</summary>
    public ParameterEstimate Defined(string name) => Rows[(name, ParameterOperator.Definition)].FirstOrDefault() ?? throw Absent(name);

    private static InvalidOperationException Absent(string parameter) => new($"This fit has no parameter '{parameter}'.");

    private ParameterEstimate? OnlyDummy(string target, string source) =>
        Rows[(target, ParameterOperator.Regression)].Where(row => row.Rhs.StartsWith(source + "[", StringComparison.OrdinalIgnoreCase)).ToArray() switch
        {
            { Length: > 1 } rows => throw new InvalidOperationException($"'{source}' has several dummies. Find them in Parameters: {Core.Text.List(rows.Select(row => row.Rhs))}."),
            var rows => rows.FirstOrDefault(),
        };

    private ParameterEstimate? Find(string lhs, ParameterOperator kind, string rhs) => Rows[(lhs, kind)].FirstOrDefault(row => row.Rhs == rhs);
}
