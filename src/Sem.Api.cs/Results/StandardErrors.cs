using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>The standard errors of all parameters of one fit, by one method.</summary>
public class StandardErrors
{
    private readonly FitResults _fit;
    private readonly Core.StandardErrors _inner;

    internal StandardErrors(FitResults fit, Core.StandardErrors inner) => (_fit, _inner) = (fit, inner);

    /// <summary>The method.</summary>
    public StandardErrorMethod Method => (StandardErrorMethod)_inner.Method;

    /// <summary>The method in a few words, such as <c>sandwich, expected information</c>.</summary>
    public string Description => _inner.Description;

    /// <summary>Whether these follow a convention that the options name, and stand beside those that every fit has.</summary>
    internal bool IsConventional { get; init; }

    private Uncertainty?[] Estimates => field ??= [.. _inner.Estimates.Select(Wrap)];

    private Uncertainty?[] Standardized => field ??= [.. _inner.Standardized.Select(Wrap)];

    /// <summary>The standard error, test and interval of a parameter; null for a fixed one.</summary>
    /// <param name="parameter">A parameter of the same fit.</param>
    /// <exception cref="ArgumentException">The parameter belongs to another fit.</exception>
    public Uncertainty? Of(ParameterEstimate parameter) => Estimates[IndexOf(parameter)];

    /// <summary>The same for its standardized value; null where that is undefined, or a constant such as a variance of 1.</summary>
    /// <inheritdoc cref="Of"/>
    public Uncertainty? OfStandardized(ParameterEstimate parameter) => Standardized[IndexOf(parameter)];

    /// <summary>The covariance matrix of some estimates, whose diagonal is their squared standard errors. A fixed parameter has zeros.</summary>
    /// <param name="parameters">Parameters of the same fit, in the order of the rows and columns, such as all of <see cref="SemFit.Parameters"/>.</param>
    /// <exception cref="ArgumentException">A parameter belongs to another fit.</exception>
    public double[,] CovarianceOf(params IEnumerable<ParameterEstimate> parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return Core.StandardErrorsModule.covarianceOf([.. parameters.Select(IndexOf)], _inner).OrThrow();
    }

    private static Uncertainty? Wrap(Microsoft.FSharp.Core.FSharpOption<Core.Uncertainty>? inner) => inner is null ? null : new(inner.Value);

    private int IndexOf(ParameterEstimate parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return parameter.Fit == _fit ? parameter.Index : throw new ArgumentException("The parameter belongs to another fit.", nameof(parameter));
    }
}

/// <summary>How a bootstrap's draws become a confidence interval.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<BootstrapInterval>))]
public enum BootstrapInterval
{
    /// <summary>Their percentiles.</summary>
    Percentile = Core.BootstrapInterval.Percentile,

    /// <summary>Percentiles moved by the draws' median bias: lavaan's <c>bca.simple</c>.</summary>
    BiasCorrected = Core.BootstrapInterval.BiasCorrected,

    /// <summary>Those, with Efron's acceleration from the skewness of the rows' influence.</summary>
    Bca = Core.BootstrapInterval.Bca,
}

/// <summary>Standard errors and intervals from refits to resampled rows.</summary>
public sealed class BootstrapErrors : StandardErrors
{
    private readonly FitResults _fit;
    private readonly Core.BootstrapErrors _draws;

    internal BootstrapErrors(FitResults fit, Core.BootstrapErrors draws)
        : base(fit, draws.Errors) => (_fit, _draws) = (fit, draws);

    /// <summary>The kind of its intervals.</summary>
    public BootstrapInterval Intervals => (BootstrapInterval)_draws.Intervals;

    /// <summary>The seed.</summary>
    public long Seed => _draws.Seed;

    /// <summary>The number of draws asked for.</summary>
    public int Requested => _draws.Requested;

    /// <summary>The number that converged and were used.</summary>
    public int Used => _draws.Used;

    /// <summary>The number that failed and were left out.</summary>
    public int Failed => _draws.Failed;

    /// <summary>The number among those used whose solution was inadmissible.</summary>
    public int Inadmissible => _draws.Inadmissible;

    /// <summary>What you should know about the draws.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. _draws.Warnings];

    /// <summary>The same draws with another kind of interval.</summary>
    /// <param name="kind">The kind.</param>
    public BootstrapErrors WithIntervals(BootstrapInterval kind) => new(_fit, Core.BootstrapErrorsModule.withIntervals((Core.BootstrapInterval)kind, _draws).OrThrow());
}
