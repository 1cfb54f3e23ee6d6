using System.Globalization;

namespace SemFunctional.Files;

/// <summary>What a number's spelling says about the decimal separator.</summary>
internal enum Spelling
{
    NotANumber,

    /// <summary>Nothing, as in 12.</summary>
    Whole,

    /// <summary>It is a point, as in 1.5 or 1,234.5.</summary>
    Point,

    /// <summary>It is a comma, as in 1,5 or 1.234,5.</summary>
    Comma,

    /// <summary>The point may mark thousands, as in 1.234. The value is that with a decimal point.</summary>
    PointOrThousands,

    /// <summary>The comma may mark thousands, as in 1,234. The value is that with a decimal comma.</summary>
    CommaOrThousands,
}

/// <summary>Reads finite numbers in either decimal convention, whatever the machine's locale.</summary>
internal static class NumberText
{
    private const int LongestNumber = 400;
    private const int DigitsInLong = 18;
    private const long LargestExactInteger = 1L << 53;

    private static readonly double[] PowersOfTen =
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

    public static Spelling Parse(ReadOnlySpan<char> text, out double value)
    {
        var negative = text.Length > 0 && text[0] == '-';
        var body = negative ? text[1..] : text;
        long digits = 0;
        var mark = -1;
        for (var index = 0; index < body.Length; index++)
        {
            var digit = (uint)(body[index] - '0');
            if (digit <= 9)
            {
                digits = (10 * digits) + digit;
            }
            else if (mark < 0 && body[index] is '.' or ',' && index + 1 < body.Length)
            {
                mark = index;
            }
            else
            {
                return ParseInFull(text, out value);
            }
        }

        if (body.IsEmpty || body.Length - (mark < 0 ? 0 : 1) > DigitsInLong || digits > LargestExactInteger)
        {
            // Python and Excel write 17 digits. So many cannot be one group of thousands.
            return mark >= 0 && body[mark] == '.' && TryParsePlain(text, out value) ? Spelling.Point : ParseInFull(text, out value);
        }

        // Both operands are exact, so the quotient is the correctly rounded number.
        value = (negative ? -(double)digits : digits) / PowersOfTen[mark < 0 ? 0 : body.Length - mark - 1];
        return mark < 0 ? Spelling.Whole : SpellingOf(body[mark], LooksGrouped(body, body[mark]));
    }

    private static Spelling SpellingOf(char mark, bool ambiguous) => mark == '.'
        ? ambiguous ? Spelling.PointOrThousands : Spelling.Point
        : ambiguous ? Spelling.CommaOrThousands : Spelling.Comma;

    // One to three digits without a leading zero, then groups of a mark and three digits.
    private static bool LooksGrouped(ReadOnlySpan<char> digits, char mark)
    {
        if (digits.Length < 5 || digits.Length % 4 == 0 || digits[0] == '0')
        {
            return false;
        }

        for (var index = digits.Length - 1; index >= 0; index--)
        {
            if ((digits.Length - index) % 4 == 0 ? digits[index] != mark : !char.IsAsciiDigit(digits[index]))
            {
                return false;
            }
        }

        return true;
    }

    // Exponents, long digit strings, thousands marks and look-alike characters.
    private static Spelling ParseInFull(ReadOnlySpan<char> text, out double value)
    {
        value = double.NaN;
        if (text.IsEmpty || text.Length > LongestNumber)
        {
            return Spelling.NotANumber;
        }

        Span<char> plain = stackalloc char[text.Length];
        for (var index = 0; index < text.Length; index++)
        {
            if ((plain[index] = ToPlain(text[index])) == '\0')
            {
                return Spelling.NotANumber;
            }
        }

        var exponent = plain.IndexOf('e');
        var mantissa = plain[(plain[0] is '-' or '+' ? 1 : 0)..(exponent < 0 ? plain.Length : exponent)];
        var spelling = FindMarks(mantissa, exponent >= 0, out var thousandsMark);
        var length = 0;
        foreach (var character in plain)
        {
            if (character != thousandsMark)
            {
                plain[length++] = character == ',' ? '.' : character;
            }
        }

        return TryParsePlain(plain[..length], out value) ? spelling : Spelling.NotANumber;
    }

    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value)
    {
        const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(text, Style, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }

    private static Spelling FindMarks(ReadOnlySpan<char> mantissa, bool hasExponent, out char thousandsMark)
    {
        thousandsMark = '\0';
        var first = mantissa.IndexOfAny('.', ',', ' ');
        if (first < 0)
        {
            return Spelling.Whole;
        }

        var last = mantissa.LastIndexOfAny('.', ',', ' ');
        var (firstMark, lastMark) = (mantissa[first], mantissa[last]);
        if (first == last && lastMark != ' ')
        {
            return lastMark == ',' && last == mantissa.Length - 1
                ? Spelling.NotANumber
                : SpellingOf(lastMark, !hasExponent && LooksGrouped(mantissa, lastMark));
        }

        var hasFraction = firstMark != lastMark;
        if (hasExponent || !LooksGrouped(hasFraction ? mantissa[..last] : mantissa, firstMark))
        {
            return Spelling.NotANumber;
        }

        thousandsMark = firstMark;
        return hasFraction ? SpellingOf(lastMark, false)
            : firstMark == ' ' ? Spelling.Whole
            : firstMark == ',' ? Spelling.Point : Spelling.Comma;
    }

    // The ASCII character that this one stands for in a number, or NUL. Fortran, and so Mplus, may write an exponent with D.
    private static char ToPlain(char character) => character switch
    {
        (>= '0' and <= '9') or '.' or ',' or '-' or '+' => character,
        'e' or 'E' or 'D' => 'e',
        '\u2212' or '\u2013' => '-',
        ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019' => ' ',
        >= '\uFF0B' and <= '\uFF19' => ToPlain(CellText.Narrow(character)),
        _ => '\0',
    };
}
