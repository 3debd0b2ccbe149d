using Dtr.Core;

namespace Dtr.IO;

/// <summary>
/// Splits text into cells. A quote counts only at the start of a cell, padding aside. Parsers that honour one anywhere
/// let a height such as 5'10" swallow the patients that follow.
/// </summary>
internal sealed class DelimitedScanner(TextReader reader, char separator)
{
    private const int Incomplete = -1;

    private char[] buffer = new char[1 << 14];
    private int start;
    private int end;
    private bool atEnd;
    private int line = 1;
    private int gap;
    private int breaksInCells;

    public bool Read(Row row)
    {
        while (start < end || !atEnd)
        {
            int used = Scan(buffer.AsSpan(start, end - start), row);
            if (used != Incomplete)
            {
                start += used;
                line += 1 + breaksInCells;
                gap = row.Extent == 0 ? gap + 1 : 0;
                return true;
            }

            Refill();
        }

        return false;
    }

    private void Refill()
    {
        if (end - start > FileLimits.RowLength)
        {
            throw ProblemException.Data(
                $"line {line} is longer than {Numerals.Count(FileLimits.RowLength, "character")}, the limit. Is a quote (\") left open there?"
            );
        }

        char[] next = end - start == buffer.Length ? new char[2 * buffer.Length] : buffer;
        Array.Copy(buffer, start, next, 0, end - start);
        (buffer, start, end) = (next, 0, end - start);
        end += reader.ReadBlock(buffer.AsSpan(end));
        atEnd = end < buffer.Length;
    }

    /// <summary>Fills the row and gives the characters it took, unless the text stops before the row is known to.</summary>
    private int Scan(ReadOnlySpan<char> text, Row row)
    {
        row.Start(line, gap);
        breaksInCells = 0;
        for (int position = 0; ; position++)
        {
            position = SkipPadding(text, position);
            if (separator != ' ' || (position < text.Length && text[position] is not ('\r' or '\n')))
            {
                bool isQuoted = position < text.Length && text[position] == '"';
                position = isQuoted ? ScanQuoted(text, position, row) : ScanBare(text, position, position, row);
            }

            if (row.Count > FileLimits.Columns)
            {
                throw ProblemException.Data($"line {line} has more than {Numerals.Count(FileLimits.Columns, "column")}, the limit.");
            }

            // One more character is needed to tell CR from CR LF.
            if (position == Incomplete || (position >= text.Length - 1 && !atEnd))
            {
                return Incomplete;
            }

            if (position == text.Length || text[position] != separator)
            {
                return Math.Min(text.Length, position + (text[position..].StartsWith("\r\n") ? 2 : 1));
            }
        }
    }

    private int ScanBare(ReadOnlySpan<char> text, int first, int from, Row row)
    {
        int length = text[from..].IndexOfAny(separator, '\r', '\n');
        int stop = length < 0 ? text.Length : from + length;
        row.Add(text[first..stop], CellOrigin.Bare);
        return stop;
    }

    private int ScanQuoted(ReadOnlySpan<char> text, int open, Row row)
    {
        int close = FindClose(text, open + 1);
        if (close < 0)
        {
            return atEnd ? throw OpenQuote() : Incomplete;
        }

        ReadOnlySpan<char> inner = text[(open + 1)..close];
        int breaks = inner.ContainsAny('\r', '\n') ? inner.Count('\n') + inner.Count('\r') - inner.Count("\r\n") : 0;
        int after = separator == ' ' ? close + 1 : SkipPadding(text, close + 1);
        if (after < text.Length && text[after] != separator && text[after] is not ('\r' or '\n'))
        {
            return breaks == 0 ? ScanBare(text, open, after, row) : throw OpenQuote();
        }

        breaksInCells += breaks;
        row.Add(inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner, CellOrigin.Quoted);
        return after;
    }

    private static int FindClose(ReadOnlySpan<char> text, int from)
    {
        while (text[from..].IndexOf('"') is >= 0 and int offset)
        {
            from += offset + 1;
            if (from == text.Length || text[from] != '"')
            {
                return from - 1;
            }

            from++;
        }

        return -1;
    }

    private int SkipPadding(ReadOnlySpan<char> text, int position)
    {
        while (position < text.Length && (text[position] == ' ' || (text[position] == '\t' && separator != '\t')))
        {
            position++;
        }

        return position;
    }

    private ProblemException OpenQuote() =>
        ProblemException.Data(
            $"a quote (\") opens on line {line + breaksInCells} and its cell never closes. Close it, or remove it."
        );
}
