using System.Text;
using System.Text.Unicode;

namespace Dtr.IO;

/// <summary>What the bytes of a file that is not valid UTF-8 suggest about it.</summary>
/// <param name="FirstLine">The first line that is not UTF-8.</param>
/// <param name="IsPartlyUtf8">Whether many of its special characters are UTF-8, as after an edit in another program.</param>
/// <param name="IsWestern">Whether its accented letters stand among plain ones. In other scripts whole words are above ASCII.</param>
internal sealed record ByteSurvey(int FirstLine, bool IsPartlyUtf8, bool IsWestern)
{
    private const int LongestWesternRun = 3;

    public static ByteSurvey Of(Stream stream)
    {
        stream.Position = 0;
        using var reader = new StreamReader(stream, Encoding.Latin1, detectEncodingFromByteOrderMarks: false, leaveOpen: true);
        (int line, int firstLine, long valid, long invalid, long inLongRuns) = (0, 0, 0, 0, 0);
        while (reader.ReadLine() is { } text)
        {
            line++;
            ReadOnlySpan<byte> rest = Ascii.IsValid(text) ? default : Encoding.Latin1.GetBytes(text);
            while (rest.IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and int start)
            {
                rest = rest[start..];
                int length = rest.IndexOfAnyInRange((byte)0, (byte)0x7F) is >= 0 and int stop ? stop : rest.Length;
                bool isUtf8 = Utf8.IsValid(rest[..length]);
                valid += isUtf8 ? 1 : 0;
                invalid += isUtf8 ? 0 : 1;
                inLongRuns += length > LongestWesternRun ? 1 : 0;
                firstLine = firstLine == 0 && !isUtf8 ? line : firstLine;
                rest = rest[length..];
            }
        }

        return new ByteSurvey(firstLine, 4 * valid >= invalid, 10 * inLongRuns < invalid);
    }
}
