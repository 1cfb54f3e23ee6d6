namespace GeneratorTests.Models;

internal class Pupil
{
    public double? X1 { get; init; }

    public double? X2 { get; init; }

    public double? X3 { get; init; }

    public double? X4 { get; init; }

    public double? X5 { get; init; }

    public double? X6 { get; init; }

    public double? X7 { get; init; }

    public double? X8 { get; init; }

    public double? X9 { get; init; }

    public int Sex { get; init; }

    [SemColumn("ageyr")]
    public int Age { get; init; }

    public string? School { get; init; }
}

[SemModel]
internal partial class Abilities : Pupil
{
    [Factor(nameof(X1), nameof(X2), nameof(X3))]
    public static partial Latent Visual { get; }

    [Factor(nameof(X4), nameof(X5), nameof(X6))]
    public static partial Latent Textual { get; }

    [Factor(nameof(X7), nameof(X8), nameof(X9))]
    public static partial Latent Speed { get; }
}

[SemModel(StandardizeLatents = true)]
internal sealed partial class AbilitiesStandardized : Abilities;

[SemModel]
[Loading(nameof(X2), Of = nameof(Visual), Label = "a")]
[Loading(nameof(X3), Of = nameof(Visual), Label = "b")]
internal partial class AbilitiesLabelled : Abilities;

[SemModel]
[Loading(nameof(X5), Of = nameof(Textual), Label = "c")]
internal sealed partial class AbilitiesLinear : AbilitiesLabelled
{
    [Constraint]
    private static bool Sum(double a, double b) => a + b == 1.2;

    [Constraint]
    private static bool Twice(double a, double c) => c == 2 * a;
}

[SemModel]
internal sealed partial class AbilitiesNonlinear : AbilitiesLabelled
{
    [Constraint]
    private static bool Square(double a, double b) => a == Math.Pow(b, 2);
}

[SemModel]
[RegressOn(nameof(Visual), Of = nameof(Textual), Label = "a")]
[RegressOn(nameof(Textual), Of = nameof(Speed), Label = "b")]
[RegressOn(nameof(Visual), Of = nameof(Speed), Label = "c")]
internal sealed partial class AbilitiesMediation : Abilities
{
    [Defined]
    private static double Indirect(double a, double b) => a * b;

    [Defined]
    private static double Total(double c, double indirect) => c + indirect;
}

[SemModel]
[RegressOn(nameof(Sex), nameof(Age), Of = nameof(Visual))]
[RegressOn(nameof(Sex), nameof(Age), Of = nameof(Textual))]
[RegressOn(nameof(Age), Of = nameof(Speed))]
internal sealed partial class AbilitiesMimic : Abilities;

[SemModel]
[CovariesWith(nameof(Speed), Of = nameof(Visual), Fixed = 0)]
internal sealed partial class AbilitiesOneRestriction : Abilities;

[SemModel]
internal sealed partial class AbilitiesSecondOrder : Abilities
{
    [Factor(nameof(Visual), nameof(Textual), nameof(Speed))]
    public static partial Latent G { get; }
}

[SemModel]
internal sealed partial class AbilitiesOneFactor : Pupil
{
    [Factor(nameof(X1), nameof(X2), nameof(X3), nameof(X4), nameof(X5), nameof(X6), nameof(X7), nameof(X8), nameof(X9))]
    public static partial Latent G { get; }
}

[SemModel]
[CovariesWith(nameof(X3), Of = nameof(X2), FixedByGroup = [0, double.NaN])]
internal sealed partial class AbilitiesByGroup : Pupil
{
    [Factor(nameof(X1), nameof(X2), nameof(X3))]
    [Loading(nameof(X2), LabelByGroup = ["a", "b"])]
    [Loading(nameof(X3), LabelByGroup = ["k", "k"])]
    public static partial Latent Visual { get; }

    [Factor(nameof(X4), nameof(X5), nameof(X6))]
    [Loading(nameof(X4), Free = true)]
    [Variance(Fixed = 1)]
    public static partial Latent Textual { get; }
}

[SemModel]
internal sealed partial class Heywood : Pupil
{
    [Factor(nameof(X7), nameof(X8))]
    public static partial Latent Speed { get; }

    [Factor(nameof(X1), nameof(X2), nameof(X3))]
    public static partial Latent Visual { get; }
}

[SemModel]
[RegressOn(nameof(X4), nameof(X2), nameof(X3), Of = nameof(X1))]
[RegressOn(nameof(X1), nameof(X5), nameof(X6), Of = nameof(X4))]
[CovariesWith(nameof(X4), Of = nameof(X1))]
internal sealed partial class Feedback : Pupil;
