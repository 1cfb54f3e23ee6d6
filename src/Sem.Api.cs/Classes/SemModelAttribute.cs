namespace SemFunctional;

/// <summary>
/// Makes a partial class, record or struct a structural equation model. An instance is one row of data, and attributes on its
/// members state the model. The compiler checks it and adds <c>Fit</c>, <c>FitAsync</c>, <c>ToData</c>, <c>Model</c> and the typed <c>Estimates</c>.
/// </summary>
/// <remarks>What the attributes leave unsaid follows lavaan's <c>sem()</c>. A model that derives from another has all its statements, and may restate them.</remarks>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class SemModelAttribute : Attribute
{
    /// <summary>Sets each factor's scale by fixing its variance to 1, in place of its first loading.</summary>
    public bool StandardizeLatents { get; set; }
}
