using Microsoft.FSharp.Core;

namespace SemFunctional;

/// <summary>Any moment structure θ ↦ σ(θ), as a function of your own. It must be safe to call from several threads.</summary>
public sealed class MomentModel
{
    private readonly Core.MomentModel _inner;

    /// <summary>Creates a moment structure.</summary>
    /// <param name="parameters">The name and starting value of each entry of θ.</param>
    /// <param name="sigma">σ(θ). It returns NaN where σ is undefined.</param>
    /// <param name="jacobian">∂σ/∂θ′, a row for each moment. If null, central differences are used.</param>
    public MomentModel(
        IEnumerable<(string Name, double Start)> parameters,
        Func<double[], double[]> sigma,
        Func<double[], double[,]>? jacobian = null)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        ArgumentNullException.ThrowIfNull(sigma);
        var model = Core.MomentModelModule.create(parameters.Select(parameter => parameter.ToTuple()), FuncConvert.FromFunc(sigma));
        _inner = jacobian is null ? model : Core.MomentModelModule.withJacobian(FuncConvert.FromFunc(jacobian), model);
    }

    private MomentModel(Core.MomentModel inner) => _inner = inner;

    /// <summary>Declares σ to be vech Σ of these variables: the lower triangle, column after column.</summary>
    /// <param name="variables">The variables, in the order of Σ.</param>
    public MomentModel OverCovariances(params IEnumerable<string> variables) =>
        new(Core.MomentModelModule.overCovariances(variables, _inner));

    /// <summary>Declares σ to be the means of these variables, then vech Σ.</summary>
    /// <param name="variables">The variables, in the order of Σ.</param>
    public MomentModel OverMeansAndCovariances(params IEnumerable<string> variables) =>
        new(Core.MomentModelModule.overMeansAndCovariances(variables, _inner));

    /// <summary>Fits a structure that is declared over variables to data in one group.</summary>
    /// <inheritdoc cref="SemModel.Fit"/>
    public SemFit Fit(SemData data, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        return Telemetry.Fit(() => new(Core.FitModule.estimateFunction(options.ToCore(cancellationToken), data.Dataset, _inner).OrThrow(cancellationToken), options));
    }

    /// <summary>Runs <see cref="Fit"/> on the <see cref="SemWorkers"/>.</summary>
    /// <inheritdoc cref="SemModel.Fit"/>
    public Task<SemFit> FitAsync(SemData data, FitOptions? options = null, CancellationToken cancellationToken = default) =>
        SemWorkers.RunAsync(() => Fit(data, options, cancellationToken), cancellationToken);

    /// <summary>Fits the structure to moments that you have computed.</summary>
    /// <param name="moments">The sample moments s, in the order of σ.</param>
    /// <param name="gamma">Γ, the asymptotic covariance matrix of √n(s − σ).</param>
    /// <param name="sampleSize">n.</param>
    /// <param name="estimator">The estimator. ML and GLS need a structure that is declared over variables.</param>
    /// <exception cref="SemException">The moments or the estimator are at fault, or the model is not identified.</exception>
    public SemFit FitMoments(IEnumerable<double> moments, double[,] gamma, int sampleSize, Estimator estimator)
    {
        ArgumentNullException.ThrowIfNull(moments);
        ArgumentNullException.ThrowIfNull(gamma);
        return Telemetry.Fit(() =>
            new(Core.FitModule.estimateFromMoments((Core.Estimator)estimator, [.. moments], gamma, sampleSize, _inner).OrThrow(), new() { Estimator = estimator }));
    }
}
