using System.Globalization;
using System.Runtime.CompilerServices;

namespace Dtr.IO;

/// <summary>What a cell turned out to be, and for a number what it shows of the decimal mark.</summary>
internal enum CellForm : byte
{
    Empty,
    Text,

    /// <summary>Plain digits that the number gives back exactly, or a workbook's number.</summary>
    Exact,

    /// <summary>Some other number with no decimal mark: +5, 1e3, 1 234.</summary>
    Unmarked,

    /// <summary>A whole number with leading zeros.</summary>
    Padded,

    /// <summary>More digits than a number can hold.</summary>
    Overlong,

    Point,
    Comma,

    /// <summary>1.234, which may be a thousand times its value as a decimal.</summary>
    PointOrThousands,

    /// <summary>1,234, likewise.</summary>
    CommaOrThousands,

    /// <summary>1,234.5 or 1,234,567.</summary>
    GroupedByCommas,

    /// <summary>1.234,5 or 1.234.567.</summary>
    GroupedByPoints,
}

/// <summary>Reads a number however a locale writes it, and leaves the doubtful cases for its column to settle.</summary>
internal static class NumberText
{
    private const int Longest = 400;

    /// <summary>As many as 64 bits always hold.</summary>
    private const int MostDigits = 19;

    private const ulong LargestExact = 1UL << 53;
    private const string GroupMarks = ".,'\u2019 \u00A0\u202F\u2009";

    /// <summary>From 1 to 1e19, each exact.</summary>
    public static readonly double[] PowersOfTen =
    [
        .. Enumerable.Range(0, MostDigits + 1).Select(power => double.Parse($"1e{power}", CultureInfo.InvariantCulture)),
    ];

    public static bool IsNumber(ReadOnlySpan<char> cell) => Read(cell, out _) > CellForm.Text;

    public static CellForm Read(ReadOnlySpan<char> cell, out double number)
    {
        number = double.NaN;
        if (cell.IsEmpty)
        {
            return CellForm.Empty;
        }

        bool negative = cell[0] is '-' or '\u2212' or '\u2013';
        CellForm form = ReadUnsigned(negative || cell[0] == '+' ? cell[1..] : cell, ref number);
        number = negative ? 0 - number : number;
        return form == CellForm.Exact && cell[0] == '+' ? CellForm.Unmarked : form;
    }

    private static CellForm ReadUnsigned(ReadOnlySpan<char> text, ref double number)
    {
        ulong mantissa = 0;
        int mark = -1;
        int length = 0;
        for (; length < text.Length; length++)
        {
            char letter = text[length];
            if (char.IsAsciiDigit(letter))
            {
                mantissa = unchecked((10 * mantissa) + (uint)(letter - '0'));
            }
            else if (mark < 0 && letter is '.' or ',')
            {
                mark = length;
            }
            else
            {
                break;
            }
        }

        int digits = mark < 0 ? length : length - 1;
        if (digits == 0 || text.Length > Longest)
        {
            return CellForm.Text;
        }

        if (length < text.Length)
        {
            bool hasExponent = text[length] is 'e' or 'E';
            return hasExponent
                ? Parse(text, mark < 0 ? CellForm.Unmarked : Marked(text[mark]), ref number)
                : ReadGrouped(text, ref number);
        }

        CellForm form = mark < 0 ? WholeForm(text, mantissa) : DecimalForm(text, mark);
        return digits <= MostDigits && TryDivide(mantissa, PowersOfTen[mark < 0 ? 0 : length - mark - 1], ref number)
            ? form
            : Parse(text, form, ref number);
    }

    /// <summary>The correctly rounded quotient, without the general parser. False when it is too near a tie to tell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryDivide(ulong mantissa, double power, ref double number)
    {
        if (mantissa <= LargestExact)
        {
            // Both operands are exact, so the one rounding is the right one.
            number = (long)mantissa / power;
            return true;
        }

        const ulong LowBits = (1 << 11) - 1;
        const double Doubt = 1e-12;
        double high = mantissa & ~LowBits;
        double quotient = high / power;
        double correction = (Math.FusedMultiplyAdd(-quotient, power, high) + (long)(mantissa & LowBits)) / power;
        number = quotient + (correction * (1 - Doubt));
        return number == quotient + (correction * (1 + Doubt));
    }

    private static CellForm WholeForm(ReadOnlySpan<char> text, ulong mantissa)
    {
        if (text.Length > MostDigits || mantissa > LargestExact)
        {
            return CellForm.Overlong;
        }

        return text is ['0', _, ..] ? CellForm.Padded : CellForm.Exact;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static CellForm DecimalForm(ReadOnlySpan<char> text, int mark)
    {
        if (mark is >= 1 and <= 3 && text.Length == mark + 4 && text[0] != '0')
        {
            return text[mark] == '.' ? CellForm.PointOrThousands : CellForm.CommaOrThousands;
        }

        return Marked(text[mark]);
    }

    private static CellForm Marked(char mark) => mark == '.' ? CellForm.Point : CellForm.Comma;

    private static CellForm ReadGrouped(ReadOnlySpan<char> text, ref double number)
    {
        int position = text.IndexOfAnyExceptInRange('0', '9');
        char group = text[position];
        if (position is < 1 or > 3 || text[0] == '0' || !GroupMarks.Contains(group, StringComparison.Ordinal))
        {
            return CellForm.Text;
        }

        while (position + 4 <= text.Length && text[position] == group && AreDigits(text.Slice(position + 1, 3)))
        {
            position += 4;
        }

        ReadOnlySpan<char> fraction = text[position..];
        if (!fraction.IsEmpty && (fraction[0] == group || fraction[0] is not ('.' or ',') || !AreDigits(fraction[1..])))
        {
            return CellForm.Text;
        }

        CellForm form = group switch
        {
            ',' => CellForm.GroupedByCommas,
            '.' => CellForm.GroupedByPoints,
            _ => fraction.IsEmpty ? CellForm.Unmarked : Marked(fraction[0]),
        };
        return Parse(text.ToString().Replace(group.ToString(), ""), form, ref number);
    }

    private static bool AreDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');

    private static CellForm Parse(ReadOnlySpan<char> text, CellForm form, ref double number)
    {
        Span<char> invariant = stackalloc char[text.Length];
        text.Replace(invariant, ',', '.');
        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(invariant, Style, CultureInfo.InvariantCulture, out number) && double.IsFinite(number)
            ? form
            : CellForm.Text;
    }
}
