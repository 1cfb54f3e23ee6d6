using SemFunctional.Generator.Analysis;

namespace SemFunctional.Generator.Emitting;

/// <summary>The inverse of I − A within one feedback loop, held in the right half of a k × 2k stretch of scratch memory.</summary>
internal sealed class Feedback
{
    private readonly int start;
    private readonly int[] members;

    /// <summary>Emits the inversion.</summary>
    public Feedback(PathDiagram diagram, int[] members, Routine routine)
    {
        (this.members, start) = (members, routine.Allocate(2 * members.Length * members.Length));
        routine.Add(() => $"{Memory}.Clear();");
        foreach (var path in members.SelectMany(member => diagram.Into[member]).Where(path => members.Contains(path.Source)))
        {
            var at = start + (2 * members.Length * Array.IndexOf(members, path.Target)) + Array.IndexOf(members, path.Source);
            routine.Add(() => $"scratch[{at}] = {routine.Code(Operand.Of(path))};");
        }

        routine.Add(() => $"if (!InvertLoop({Memory}, {members.Length})) return false;");
    }

    private string Memory => $"scratch.Slice({start}, {2 * members.Length * members.Length})";

    public Operand Inverse(int row, int column) => Operand.Of(Place.Scratch(start + (((2 * row) + 1) * members.Length) + column));

    /// <summary>The statement that multiplies the members' rows of a buffer by the inverse or its transpose.</summary>
    public string Apply(string buffer, string stride, int length, bool transposed) =>
        $"ApplyLoop({Memory}, {Literal.Of(transposed)}, {Literal.List(members)}, {buffer}, {stride}, {length});";
}
