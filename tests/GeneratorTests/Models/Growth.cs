namespace GeneratorTests.Models;

internal class Waves
{
    [Intercept(Fixed = 0)]
    public double T1 { get; init; }

    [Intercept(Fixed = 0)]
    public double T2 { get; init; }

    [Intercept(Fixed = 0)]
    public double T3 { get; init; }

    [Intercept(Fixed = 0)]
    public double T4 { get; init; }
}

[SemModel]
internal sealed partial class Growth : Waves
{
    [Factor(nameof(T1), nameof(T2), nameof(T3), nameof(T4), Fixed = 1)]
    [Intercept]
    public static partial Latent I { get; }

    [Loading(nameof(T1), Fixed = 0)]
    [Loading(nameof(T2), Fixed = 1)]
    [Loading(nameof(T3), Fixed = 2)]
    [Loading(nameof(T4), Fixed = 3)]
    [Intercept]
    public static partial Latent S { get; }
}

[SemModel]
[NamedParameter("rate", Start = 0.2)]
internal sealed partial class ExponentialGrowth : Waves
{
    [Factor(nameof(T1), nameof(T2), nameof(T3), nameof(T4), Fixed = 1)]
    [Intercept]
    public static partial Latent I { get; }

    [Loading(nameof(T1), Formula = nameof(Curve), Arguments = [0])]
    [Loading(nameof(T2), Formula = nameof(Curve), Arguments = [1])]
    [Loading(nameof(T3), Formula = nameof(Curve), Arguments = [2])]
    [Loading(nameof(T4), Formula = nameof(Curve), Arguments = [3])]
    [Intercept]
    public static partial Latent S { get; }

    private static double Curve(double rate, double time) => 1 - Math.Exp(-rate * time);
}

[SemModel]
[NamedParameter("variance", Start = 4)]
[NamedParameter("rho", Start = 0.5)]
internal sealed partial class Autoregressive
{
    [Variance(Formula = nameof(AtLag), Arguments = [0])]
    public double T1 { get; init; }

    [Variance(Formula = nameof(AtLag), Arguments = [0])]
    [CovariesWith(nameof(T1), Formula = nameof(AtLag), Arguments = [1])]
    public double T2 { get; init; }

    [Variance(Formula = nameof(AtLag), Arguments = [0])]
    [CovariesWith(nameof(T1), Formula = nameof(AtLag), Arguments = [2])]
    [CovariesWith(nameof(T2), Formula = nameof(AtLag), Arguments = [1])]
    public double T3 { get; init; }

    [Variance(Formula = nameof(AtLag), Arguments = [0])]
    [CovariesWith(nameof(T1), Formula = nameof(AtLag), Arguments = [3])]
    [CovariesWith(nameof(T2), Formula = nameof(AtLag), Arguments = [2])]
    [CovariesWith(nameof(T3), Formula = nameof(AtLag), Arguments = [1])]
    public double T4 { get; init; }

    [Defined]
    private static double HalfLife(double rho) => Math.Log(0.5, rho);

    private static double AtLag(double variance, double rho, int lag) => variance * Math.Pow(rho, lag);
}
