using SemFunctional;

[SemModel]
public sealed partial record Answers(
    double? Speed, double? Courtesy, double? Expertise,
    double? Price, double? Quality, double? Choice,
    double? Recommend, double? Renew, double? Prefer)
{
    [Factor(nameof(Speed), nameof(Courtesy), nameof(Expertise))]
    public static partial Latent Service { get; }

    [Factor(nameof(Price), nameof(Quality), nameof(Choice))]
    public static partial Latent Value { get; }

    [Factor(nameof(Recommend), nameof(Renew), nameof(Prefer))]
    [RegressOn(nameof(Service), nameof(Value))]
    public static partial Latent Loyalty { get; }
}
