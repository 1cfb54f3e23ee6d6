using SemFunctional.Generator.Analysis;

namespace SemFunctional.Generator.Emitting;

/// <summary>An entry of one of the kernel's buffers. A vector has the single row −1.</summary>
internal readonly record struct Place(string Buffer, int Row, int Column)
{
    public static Place Effect(int cause, int affected) => new("effects", cause, affected);

    public static Place Covariance(int row, int column) => new("covariance", row, column);

    public static Place Mean(int variable) => new("means", -1, variable);

    public static Place Scratch(int index) => new("scratch", -1, index);

    public static Place Derivative(int slot, int moment) => new("jacobian", slot, moment);

    public string Local => Row < 0 ? $"{(Buffer == "scratch" ? 'w' : Buffer[0])}{Column}" : $"{Buffer[0]}{Row}_{Column}";
}

/// <summary>What is known of a value at compile time: it is a constant, or a constant times what some place holds.</summary>
internal readonly record struct Operand(double Factor, Place? Place = null)
{
    public static readonly Operand One = new(1);

    public bool IsZero => Factor == 0;

    public static Operand Of(Place place) => new(1, place);

    public static Operand Of(Cell cell) => cell.Slot is { } slot ? Of(new Place("slots", -1, slot)) : new(cell.Constant);

    public Operand Times(double factor) => this with { Factor = Factor * factor };
}

/// <summary>A sum of products of two operands, with zeros dropped and like terms joined.</summary>
internal sealed class Sum
{
    private readonly List<(double Factor, Place? First, Place? Second)> terms = [];

    public Sum(IEnumerable<(Operand, Operand)> products)
    {
        foreach (var (x, y) in products)
        {
            var (first, second) = x.Place is null ? (y.Place, null) : (x.Place, y.Place);
            var like = terms.FindIndex(term => (term.First, term.Second) == (first, second) || (term.Second, term.First) == (first, second));
            if (like >= 0)
            {
                terms[like] = (terms[like].Factor + (x.Factor * y.Factor), first, second);
            }
            else if (!x.IsZero && !y.IsZero)
            {
                terms.Add((x.Factor * y.Factor, first, second));
            }
        }

        terms.RemoveAll(term => term.Factor == 0);
    }

    /// <summary>The sum as one operand, where it needs no arithmetic of its own.</summary>
    public Operand? Simple => terms.Count switch
    {
        0 => new Operand(0),
        1 when terms[0].Second is null => new Operand(terms[0].Factor, terms[0].First),
        _ => null,
    };

    public int Count => terms.Count;

    public string ToCode(Func<Place, string> read)
    {
        var products = terms.Select(term =>
        {
            var factors = new[] { term.First, term.Second }.OfType<Place>().Select(read).ToList();
            var size = Math.Abs(term.Factor);
            return (term.Factor < 0 ? " - " : " + ") + string.Join(" * ", size == 1 && factors.Count > 0 ? factors : factors.Prepend(Literal.Of(size)));
        });
        var code = string.Concat(products);
        return code.Length == 0 ? "0.0" : (code[1] == '-' ? "-" : "") + code.Substring(3);
    }
}
