using SemFunctional.Generator.Analysis;

namespace SemFunctional.Generator.Emitting;

/// <summary>
/// The statements of one kernel method. The JIT gives up optimizing a long method, so they are split into parts, which hand
/// values on through the buffers. Rows are sliced to constant lengths, which lets the JIT drop the checks of constant indices.
/// </summary>
internal sealed class Routine(PathDiagram diagram, string name, string[] parameters, bool canFail)
{
    private const int PartCost = 500;

    private readonly List<List<string>> parts = [[]];
    private readonly HashSet<string> declared = [];
    private int partStart;

    /// <summary>Roughly the number of loads, stores and calls.</summary>
    public int Cost { get; private set; }

    public int ScratchLength { get; private set; }

    public static Routine Moments(PathDiagram diagram) => new(
        diagram,
        "Moments",
        [$"{CodeWriter.ReadOnlySpan} slots", $"{CodeWriter.Span} effects", $"{CodeWriter.Span} covariance", $"{CodeWriter.Span} means", "int stride", $"{CodeWriter.Span} scratch"],
        canFail: true);

    public static Routine Jacobian(PathDiagram diagram) => new(
        diagram,
        "Jacobian",
        [$"{CodeWriter.ReadOnlySpan} effects", $"{CodeWriter.ReadOnlySpan} covariance", $"{CodeWriter.ReadOnlySpan} means", "int stride", $"{CodeWriter.Span} jacobian", "int jacobianStride"],
        canFail: false);

    /// <summary>The start of a new stretch of scratch memory.</summary>
    public int Allocate(int length) => (ScratchLength += length) - length;

    /// <summary>Adds a statement. It is composed only once its part is known, because each part declares its own locals.</summary>
    public void Add(Func<string> statement)
    {
        if (Cost - partStart > PartCost)
        {
            parts.Add([]);
            declared.Clear();
            partStart = Cost;
        }

        Append(statement());
    }

    /// <summary>Stores a sum in places that are written only once, and returns what later sums should read.</summary>
    public Operand Store(Sum sum, params Place[] places)
    {
        if (sum.Simple is not { IsZero: true })
        {
            Add(() =>
            {
                var assignment = $"{string.Join(" = ", places.Distinct().Select(Entry))} = {Code(sum)};";
                return sum.Simple is null && places[0].Buffer != "jacobian" && declared.Add(places[0].Local) ? $"double {places[0].Local} = {assignment}" : assignment;
            });
        }

        return sum.Simple ?? Operand.Of(places[0]);
    }

    public string Code(Sum sum)
    {
        Cost += sum.Count;
        return sum.ToCode(place =>
        {
            Declare(place.Local, () => $"double {place.Local} = {Entry(place)};");
            return place.Local;
        });
    }

    public string Code(Operand operand) => Code(new Sum([(operand, Operand.One)]));

    public string Entry(Place place) => $"{(place.Row < 0 ? place.Buffer : Row(place.Buffer, place.Row))}[{place.Column}]";

    public string Row(string buffer, int row)
    {
        var (stride, length) = buffer == "jacobian" ? ("jacobianStride", diagram.Observed * (diagram.Observed + 3) / 2) : ("stride", diagram.Size);
        Declare($"{buffer}{row}", () =>
        {
            Cost += 4;
            return $"var {buffer}{row} = {buffer}.Slice({row} * {stride}, {length});";
        });
        return $"{buffer}{row}";
    }

    public void WriteTo(CodeWriter code) => code.SplitMethod(name, parameters, parts, canFail);

    private void Declare(string local, Func<string> declaration)
    {
        if (declared.Add(local))
        {
            Append(declaration());
        }
    }

    private void Append(string statement)
    {
        parts[parts.Count - 1].Add(statement);
        Cost++;
    }
}
