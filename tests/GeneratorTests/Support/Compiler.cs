using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SemFunctional.Generator;

namespace GeneratorTests.Support;

/// <summary>Compiles source with the generator, as a user's project that sees only our public API.</summary>
internal static class Compiler
{
    private static readonly CSharpParseOptions Language = new(LanguageVersion.CSharp14, DocumentationMode.Diagnose);

    private static readonly CSharpCompilation Empty = CSharpCompilation.Create(
        "User",
        [Parse("global using System; global using SemFunctional;", "Usings.cs")],
        from path in ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
        where Path.GetFileName(path) is "SemFunctional.dll" or "System.Private.CoreLib.dll" or "System.Runtime.dll" or "System.Memory.dll"
        select MetadataReference.CreateFromFile(path),
        new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 10));

    public static SyntaxTree Parse(string source, string path) => CSharpSyntaxTree.ParseText(source, Language, path);

    public static Compilation Of(params string[] sources) => Empty.AddSyntaxTrees(sources.Select((source, index) => Parse(source, $"File{index}.cs")));

    public static GeneratorDriver Driver() =>
        CSharpGeneratorDriver.Create([new ModelGenerator().AsSourceGenerator()], parseOptions: Language, driverOptions: new(default, trackIncrementalGeneratorSteps: true));

    public static (GeneratorRunResult Result, Compilation Output) Generate(params string[] sources)
    {
        var result = Driver().RunGeneratorsAndUpdateCompilation(Of(sources), out var output, out _).GetRunResult().Results.Single();
        Assert.True(result.Exception is null, $"{result.Exception}\n{string.Join("\n", sources)}");
        return (result, output);
    }

    /// <summary>Errors and warnings, but for comments that the tests' own sources lack.</summary>
    public static IEnumerable<Diagnostic> Faults(IEnumerable<Diagnostic> diagnostics) => diagnostics.Where(found =>
        found.Severity >= DiagnosticSeverity.Warning && (found.Id != "CS1591" || found.Location.SourceTree!.FilePath.EndsWith(".g.cs", StringComparison.Ordinal)));

    public static Assembly Load(Compilation output)
    {
        using var image = new MemoryStream();
        Assert.Empty(Faults(output.Emit(image).Diagnostics));
        image.Position = 0;
        return new AssemblyLoadContext(null).LoadFromStream(image);
    }

    public static SemModel ModelOf(Type type) => (SemModel)type.GetProperty("Model", BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly)!.GetValue(null)!;

    public static SemModel Compile(string source)
    {
        var (result, output) = Generate(source);
        Assert.Empty(result.Diagnostics);
        return ModelOf(Load(output).GetType("M")!);
    }
}
