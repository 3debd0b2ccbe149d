namespace Dtr.IO;

/// <summary>Checks that a file ends where it should. ReadStat reports success on several kinds of file that were cut short.</summary>
internal static class StatEndings
{
    private const int SpssWord = 8;

    public static void Check(Stream stream, DataFormat format, StatContents contents, ReadStatInput input)
    {
        bool isWhole = format switch
        {
            DataFormat.Stata => IsWholeStata(stream, contents.Header.Version, input),
            DataFormat.Spss => IsWholeSpss(stream, contents, input),
            DataFormat.SasTransport => SasTransport.EndsInPadding(stream, contents),
            _ => input.Shortfall is null,
        };
        if (!isWhole)
        {
            throw format.Damaged("it does not end where it should");
        }
    }

    /// <summary>The value labels come last. Before Stata 13 no mark follows them: the file ends where the next set's length would be.</summary>
    private static bool IsWholeStata(Stream stream, int version, ReadStatInput input)
    {
        if (version < 117)
        {
            // Before format 110, ReadStat mistakes the width of a set's name, and so runs off the end of a sound file.
            return version < 110 || input.Shortfall == (input.Length, sizeof(int));
        }

        // ReadStat stops five bytes into the first tag that does not open a set.
        ReadOnlySpan<byte> ending = "</value_labels></stata_dta>"u8;
        return stream.BytesAt(input.Position - "<lbl>".Length, ending.Length).SequenceEqual(ending);
    }

    private static bool IsWholeSpss(Stream stream, StatContents contents, ReadStatInput input)
    {
        if (stream.BytesAt(0, 4).SequenceEqual("$FL3"u8))
        {
            return input.Shortfall is null;
        }

        return contents.Header.IsCompressed
            ? (input.Length - contents.DataStart) % SpssWord == 0
            : input.Shortfall?.Position == input.Length;
    }
}
