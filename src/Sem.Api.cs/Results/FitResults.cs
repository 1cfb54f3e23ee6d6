using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace SemFunctional;

/// <summary>The results of one fit, each computed once, on first use. All views of the fit share them.</summary>
internal sealed class FitResults
{
    public FitResults(Core.Fit fit)
    {
        Parameters = new(() => [.. fit.Parameters.Select((parameter, index) => new ParameterEstimate(parameter, this, index))]);
        NormalTheory = new(() => Optional(Core.StandardErrorsModule.normalTheory(fit), errors => new StandardErrors(this, errors)));
        Sandwich = new(() => Optional(Core.StandardErrorsModule.sandwich(fit), errors => new StandardErrors(this, errors)));
        Standardized = new(() => Optional(Core.Standardized.estimates(fit), values => values.Select(value => value.ToNullable()).ToArray()));
        FitIndices = new(() => Optional(Core.FitIndicesModule.ofFit(fit), indices => new FitIndices(indices)));
        RSquared = new(() => List(Core.Standardized.rSquared(fit), share => new RSquared(share)));
        Reliability = new(() => List(Core.ReliabilityModule.ofFit(fit), factor => new Reliability(factor)));
        Moments = new(() => List(Core.GroupMomentsModule.ofFit(fit), group => new GroupMoments(group)));
        Normality = new(() => List(Core.NormalityModule.ofFit(fit), group => new Normality(group)));
        ModificationIndices = new(() => List(Core.ModificationIndices.ofFit(fit), index => new ModificationIndex(index)));
    }

    public Lazy<IReadOnlyList<ParameterEstimate>> Parameters { get; }

    public Lazy<StandardErrors?> NormalTheory { get; }

    public Lazy<StandardErrors?> Sandwich { get; }

    public Lazy<double?[]?> Standardized { get; }

    public Lazy<FitIndices?> FitIndices { get; }

    public Lazy<IReadOnlyList<RSquared>> RSquared { get; }

    public Lazy<IReadOnlyList<Reliability>> Reliability { get; }

    public Lazy<IReadOnlyList<GroupMoments>> Moments { get; }

    public Lazy<IReadOnlyList<Normality>> Normality { get; }

    public Lazy<IReadOnlyList<ModificationIndex>> ModificationIndices { get; }

    /// <summary>What does not exist for a fit is absent. Any other failure, such as a lack of memory, is thrown.</summary>
    private static bool IsAbsent<T>(FSharpResult<T, Core.SemError> result) =>
        result.IsError && result.ErrorValue.Kind is Core.ErrorKind.Option or Core.ErrorKind.Computation;

    private static T? Optional<TCore, T>(FSharpResult<TCore, Core.SemError> result, Func<TCore, T> wrap)
        where T : class => IsAbsent(result) ? null : wrap(result.OrThrow());

    private static IReadOnlyList<T> List<TCore, T>(FSharpResult<FSharpList<TCore>, Core.SemError> result, Func<TCore, T> wrap) =>
        IsAbsent(result) ? [] : [.. result.OrThrow().Select(wrap)];
}
