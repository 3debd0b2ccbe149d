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
        (int firstLine, long valid, long invalid, long inLongRuns) = (0, 0, 0, 0);
        foreach ((int line, byte[] run) in Runs(stream))
        {
            bool isUtf8 = Utf8.IsValid(run);
            valid += isUtf8 ? 1 : 0;
            invalid += isUtf8 ? 0 : 1;
            inLongRuns += run.Length > LongestWesternRun ? 1 : 0;
            firstLine = firstLine == 0 && !isUtf8 ? line : firstLine;
        }

        return new ByteSurvey(firstLine, 4 * valid >= invalid, 10 * inLongRuns < invalid);
    }

    /// <summary>
    /// Each run of bytes above ASCII, with its line. Neither a line nor a run is held whole, as either may be the entire file.
    /// </summary>
    private static IEnumerable<(int Line, byte[] Run)> Runs(Stream stream)
    {
        byte[] buffer = new byte[1 << 16];
        List<byte> run = [];
        (int feeds, int returns) = (0, 0);
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            for (int start = 0; start < count;)
            {
                int found = buffer.AsSpan(start..count).IndexOfAnyInRange((byte)0x80, (byte)0xFF);
                int plain = found < 0 ? count - start : found;
                if (run.Count > 0 && (plain > 0 || run.Count > FileLimits.RowLength))
                {
                    yield return (1 + Math.Max(feeds, returns), [.. run]);
                    run.Clear();
                }

                feeds += buffer.AsSpan(start, plain).Count((byte)'\n');
                returns += buffer.AsSpan(start, plain).Count((byte)'\r');
                for (start += plain; start < count && buffer[start] >= 0x80; start++)
                {
                    run.Add(buffer[start]);
                }
            }
        }

        if (run.Count > 0)
        {
            yield return (1 + Math.Max(feeds, returns), [.. run]);
        }
    }
}
