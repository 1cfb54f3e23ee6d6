using System.Globalization;
using GeneratorTests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GeneratorTests;

public sealed class PipelineTests
{
    private const string Curve = """
        namespace Study;

        [SemModel, NamedParameter("rate", Start = 0.5)]
        public partial record Curve(double T1, [SemColumn("t.2")] int? T2, [Ordinal] int T3, [GroupBy(Order = ["north", "south"])] string Site)
        {
            [Factor(nameof(T1), nameof(T2), nameof(T3))]
            [Loading(nameof(T2), Formula = nameof(Decay), Arguments = [1.5])]
            [Loading(nameof(T3), Label = "last", StartByGroup = [0.4, 0.6])]
            public static partial Latent Level { get; }

            [Constraint]
            private static bool Halves(double last, double rate) => last == Decay(rate, 3) / 2;

            [Defined]
            private static double HalfLife(double rate) => Math.Log(2) / rate;

            private static double Decay(double rate, double time) => Math.Exp(-rate * time);
        }
        """;

    private const string Loop = """
        [SemModel]
        public partial class Loop
        {
            [RegressOn(nameof(Demand)), RegressOn(nameof(Cost), Fixed = -0.5)] public double Price;
            [RegressOn(nameof(Price))] public double Demand;
            public double Cost;
        }
        """;

    [Theory]
    [InlineData(nameof(Curve), Curve)]
    [InlineData(nameof(Loop), Loop)]
    public void Emitted_code_matches_its_snapshot_in_any_culture(string name, string source)
    {
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        try
        {
            var (result, output) = Compiler.Generate(source);
            Assert.Empty(Compiler.Faults([.. result.Diagnostics, .. output.GetDiagnostics()]));
            Files.AssertSnapshot(name, result.GeneratedSources.Single().SourceText.ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Theory]
    [InlineData("namespace Study;", "namespace Study;\n\n// Moves every position.\nclass Unrelated;", 0)]
    [InlineData("    [Defined]", "    public void Unrelated() { }\n\n    [Defined]", 0)]
    [InlineData("-rate * time", "-rate * time * time", 1)]
    [InlineData("Start = 0.5", "Start = 0.25", 1)]
    public void An_edit_regenerates_only_a_model_that_it_changes(string before, string after, int regenerated)
    {
        var first = Compiler.Of(Curve, Loop);
        var edited = first
            .ReplaceSyntaxTree(first.SyntaxTrees.ElementAt(1), Compiler.Parse(Curve.Replace(before, after, StringComparison.Ordinal), "File0.cs"))
            .AddSyntaxTrees(Compiler.Parse("class Elsewhere;", "Elsewhere.cs"));

        var result = Compiler.Driver().RunGenerators(first).RunGenerators(edited).GetRunResult().Results.Single();

        var outputs = result.TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs).ToList();
        Assert.Equal(2, outputs.Count);
        Assert.Equal(regenerated, outputs.Count(output => output.Reason != IncrementalStepRunReason.Cached));
    }

    [Theory]
    [InlineData(Curve)]
    [InlineData(Loop)]
    public void Half_typed_code_never_crashes_the_generator(string source)
    {
        // Generate fails on an exception.
        var tokens = Compiler.Parse(source, "").GetRoot().DescendantTokens().ToList();
        string Replace(SyntaxToken token, string text) => source.Remove(token.SpanStart, token.Span.Length).Insert(token.SpanStart, text);
        var variants = tokens.Select(token => Replace(token, ""))
            .Concat(tokens.Where((_, index) => index % 3 == 0).Select(token => source[..token.SpanStart]))
            .Concat(tokens.Where(token => token.Parent is LiteralExpressionSyntax).Select(token => Replace(token, "null")));
        var lines = source.Split('\n');
        var doubled = lines.Select((line, index) => string.Join('\n', [.. lines[..index], line, .. lines[index..]])).Append(source + source);

        Assert.Contains(variants.Concat(doubled).Select(variant => Compiler.Generate(variant).Result).ToList(), result => result.Diagnostics.Length > 0 && result.GeneratedSources.Length > 0);
    }
}
