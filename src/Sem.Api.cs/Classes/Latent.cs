namespace SemFunctional;

/// <summary>A latent variable. Declare one in a model as <c>public static partial Latent Name { get; }</c>.</summary>
/// <param name="Name">Its name in the parameter table.</param>
public sealed record Latent(string Name);
