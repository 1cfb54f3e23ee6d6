namespace SemFunctional.Reports;

/// <summary>A part of a report that can be missing while the others stand.</summary>
/// <param name="Key">Its name in the JSON. docs/json.md lists them.</param>
/// <param name="Name">Its name in a sentence.</param>
internal sealed record Part(string Key, string Name)
{
    public static readonly Part Eigenvalues = new("eigenvalues", "the eigenvalues");
    public static readonly Part Selector = new("bootstrap", "the bootstrap selector");
    public static readonly Part Robustness = new("robustness", "the robustness tests");
    public static readonly Part NormalErrors = new("standardErrors.normalTheory", "the normal-theory standard errors");
    public static readonly Part SandwichErrors = new("standardErrors.sandwich", "the sandwich standard errors");
    public static readonly Part BootstrapErrors = new("standardErrors.bootstrap", "the bootstrap standard errors");
    public static readonly Part Standardized = new("standardized", "the standardized estimates");
    public static readonly Part RobustIndices = new("fitIndices.robust", "the robust fit indices");
    public static readonly Part BaselineIndices = new("fitIndices.baseline", "CFI, TLI");
    public static readonly Part Indices = new("fitIndices", "the other fit indices");
    public static readonly Part RSquared = new("rSquared", "R²");
    public static readonly Part Reliability = new("reliability", "the reliabilities");
    public static readonly Part Moments = new("moments", "the residual correlations");
    public static readonly Part Normality = new("normality", "the tests of normality");
    public static readonly Part ModificationIndices = new("modificationIndices", "the modification indices");
    public static readonly Part Diagram = new("pathDiagram", "the path diagram");
    public static readonly Part ReportedErrors = new("standardErrors.reported", "the standard errors that were asked for");
    public static readonly Part ScaledTest = new("scaledTest", "the scaled test");
    public static readonly Part Measures = new("fitMeasures", "lavaan's fit measures");
    public static readonly Part ScoreTests = new("scoreTests", "the score tests");
    public static readonly Part Htmt = new("htmt", "the heterotrait-monotrait ratios");

    public static Part Test(PValueMethod method) => new($"tests.{method.Name}", $"the test {method.Name}");

    public static Part StandardizedErrors(StandardErrors errors) =>
        new($"standardizedInference.{ParameterJson.Name(errors)}", $"the standardized estimates' errors ({errors.Description})");
}
