using System.Text;

namespace SemFunctional.Generator.Emitting;

/// <summary>Indented source text with line feeds, the same on every system.</summary>
internal sealed class CodeWriter
{
    public const string Services = "global::SemFunctional.CompilerServices.";
    public const string Span = "global::System.Span<double>";
    public const string ReadOnlySpan = "global::System.ReadOnlySpan<double>";

    /// <summary>Skips the JIT's unoptimized tier, in which a short bootstrap would otherwise run.</summary>
    private const string Optimized = "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]";

    private readonly StringBuilder text = new();
    private int depth;
    private bool isAtBlockStart;

    public void Line(string line)
    {
        text.Append(' ', 4 * depth).Append(line).Append('\n');
        isAtBlockStart = false;
    }

    public void Lines(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            Line(line);
        }
    }

    /// <summary>Starts a member: a blank line where one precedes it, and its summary where it has one.</summary>
    public void Member(string? summary = null)
    {
        text.Append(isAtBlockStart ? "" : "\n");
        if (summary is not null)
        {
            Line($"/// <summary>{summary}</summary>");
        }
    }

    public void Block(string header, Action body)
    {
        Line(header);
        Line("{");
        (depth, isAtBlockStart) = (depth + 1, true);
        body();
        depth--;
        Line("}");
    }

    /// <summary>Overrides a kernel's method with statements in one or more parts. One that can fail returns a bool.</summary>
    public void SplitMethod(string name, string[] parameters, List<List<string>> parts, bool canFail)
    {
        var signature = $"({string.Join(", ", parameters)})";
        var arguments = $"({string.Join(", ", parameters.Select(parameter => parameter.Split(' ')[1]))})";
        var type = canFail ? "bool" : "void";

        void Method(string header, IEnumerable<string> statements)
        {
            Member();
            Line(Optimized);
            Block(header + signature, () => Lines(canFail ? statements.Append("return true;") : statements));
        }

        var calls = parts.Select((_, part) => canFail ? $"if (!{name}{part}{arguments}) return false;" : $"{name}{part}{arguments};");
        Method($"protected override {type} {name}", parts.Count == 1 ? parts[0] : calls);
        for (var part = 0; parts.Count > 1 && part < parts.Count; part++)
        {
            Method($"private static {type} {name}{part}", parts[part]);
        }
    }

    public override string ToString() => text.ToString();
}
