using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Emitting;
using SemFunctional.Generator.Reading;

namespace SemFunctional.Generator;

/// <summary>Compiles each type marked <c>[SemModel]</c> into a model, its arithmetic and its typed results.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ModelGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var readings = context.SyntaxProvider.ForAttributeWithMetadataName(
            "SemFunctional.SemModelAttribute",
            static (node, _) => node is TypeDeclarationSyntax,
            ModelReader.Read);

        // A description holds no positions, so moving code about regenerates nothing.
        var models = readings.Select(static (reading, _) => reading.Model).Where(static model => model is not null);
        context.RegisterSourceOutput(models, static (output, model) => output.AddSource(model!.Type.FileName, ModelEmitter.Emit(model)));

        Report(context, readings.Select(static (reading, _) => reading.Problems));
        Report(context, context.SyntaxProvider.CreateSyntaxProvider(UnmarkedTypes.MayStateParameters, UnmarkedTypes.Check));
    }

    private static void Report(IncrementalGeneratorInitializationContext context, IncrementalValuesProvider<ValueList<Problem>> problems) =>
        context.RegisterSourceOutput(
            problems.SelectMany(static (list, _) => list).Combine(context.CompilationProvider),
            static (output, found) => output.ReportDiagnostic(found.Left.ToDiagnostic(found.Right)));
}
