using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace SemFunctional.Generator.Diagnostics;

/// <summary>A diagnostic that keeps no syntax tree alive.</summary>
internal sealed record Problem(DiagnosticDescriptor Rule, string Path, TextSpan Span, LinePositionSpan Lines, ValueList<string> Arguments)
{
    /// <summary>A location within a tree obeys <c>#pragma warning</c>; one made from a path does not.</summary>
    public Diagnostic ToDiagnostic(Compilation compilation)
    {
        var trees = compilation.SyntaxTrees.Where(tree => tree.FilePath == Path).ToList();
        var location = trees.Count == 1 ? Location.Create(trees[0], Span) : Location.Create(Path, Span, Lines);
        return Diagnostic.Create(Rule, location, [.. Arguments]);
    }
}

/// <summary>The mistakes found in one model. Those without a place in source are shown at the model's name.</summary>
internal sealed class ProblemList(Location model)
{
    private readonly List<Problem> found = [];

    /// <summary>Whether a part of the model was left out, so that checks of the whole would mislead.</summary>
    public bool IsIncomplete { get; set; }

    public void Report(DiagnosticDescriptor rule, Location? place, params string[] arguments)
    {
        var location = place is { IsInSource: true } ? place : model;
        var lines = location.GetLineSpan();
        found.Add(new(rule, lines.Path, location.SourceSpan, lines.Span, arguments.ToValueList()));
        IsIncomplete |= rule.DefaultSeverity == DiagnosticSeverity.Error;
    }

    public ValueList<Problem> ToValueList() => found.Distinct().ToValueList();
}
