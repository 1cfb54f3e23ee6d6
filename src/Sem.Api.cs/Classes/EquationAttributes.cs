namespace SemFunctional;

/// <summary>Declares a parameter for formulas to read. It needs a starting or a fixed value.</summary>
/// <param name="name">The name by which a formula's method takes it.</param>
[AttributeUsage(Targets.Model, AllowMultiple = true)]
public sealed class NamedParameterAttribute(string name) : ParameterSettingsAttribute
{
    /// <summary>The name by which a formula's method takes it.</summary>
    public string Name { get; } = name;
}

/// <summary>Makes a static method such as <c>bool Sum(double a, double b) => a + b == 1</c> a constraint on the labels that it takes: lavaan's <c>==</c>.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class ConstraintAttribute : Attribute;

/// <summary>Makes a static method such as <c>double Indirect(double a, double b) => a * b</c> a parameter defined from the labels that it takes: lavaan's <c>:=</c>.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class DefinedAttribute : Attribute;
