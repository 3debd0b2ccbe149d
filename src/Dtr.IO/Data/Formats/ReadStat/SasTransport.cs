using Dtr.Core;

namespace Dtr.IO;

/// <summary>What can be checked of a transport file, which has no count of rows: it is 80-byte records, the last padded with blanks.</summary>
internal static class SasTransport
{
    private const int RecordLength = 80;
    private const int RecordsAtOnce = 1_000;

    public static int MostRows(Stream stream, StatContents description)
    {
        if (stream.Length % RecordLength != 0 || description.DataStart > stream.Length)
        {
            throw DataFormat.SasTransport.Damaged("it ends in the middle of a record");
        }

        RefuseSecondMember(stream, description.DataStart);
        return description.RowWidth == 0 ? 0 : (int)((stream.Length - description.DataStart) / description.RowWidth);
    }

    public static bool EndsInPadding(Stream stream, StatContents contents)
    {
        if (contents.RowWidth == 0)
        {
            return true;
        }

        long rest = (stream.Length - contents.DataStart) % contents.RowWidth;
        return rest < RecordLength && !stream.BytesAt(stream.Length - rest, (int)rest).ContainsAnyExcept((byte)' ');
    }

    /// <summary>ReadStat would take a second data set, headers and all, for more rows of the first.</summary>
    private static void RefuseSecondMember(Stream stream, long dataStart)
    {
        byte[] block = new byte[RecordLength * RecordsAtOnce];
        stream.Position = dataStart;
        for (int count; (count = stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false)) > 0;)
        {
            if (block.AsSpan(0, count).IndexOf("HEADER RECORD*******MEMB"u8) >= 0)
            {
                throw ProblemException.Data(
                    "the SAS transport file holds several data sets. Export the one with the patients to a file of its own."
                );
            }
        }
    }
}
