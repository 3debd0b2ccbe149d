using System.Numerics;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Checks two things in a SAS data set that ReadStat does not: that every page is there, and that none has deleted rows.</summary>
internal static class SasPages
{
    private const int HeadLength = 1024;
    private const int DataPageWithDeletions = 0x180;
    private const int MixedPageWithDeletions = 0x280;

    public static void Check(Stream stream)
    {
        ReadOnlySpan<byte> head = stream.BytesAt(0, HeadLength);
        if (head.Length < HeadLength)
        {
            throw DataFormat.Sas.Damaged("it ends too soon");
        }

        bool is64Bit = head[32] == '3';
        bool isLittleEndian = head[37] == 1;
        ReadOnlySpan<byte> sizes = head[(head[35] == '3' ? 200 : 196)..];
        long headerLength = Whole(sizes[..4], isLittleEndian);
        long pageLength = Whole(sizes[4..8], isLittleEndian);
        long pages = Whole(sizes.Slice(8, is64Bit ? 8 : 4), isLittleEndian);
        if (pageLength < HeadLength || pages < 0 || pages > (stream.Length - headerLength) / pageLength)
        {
            throw DataFormat.Sas.Damaged("it has fewer pages than its header says");
        }

        for (long page = 0; page < pages; page++)
        {
            ReadOnlySpan<byte> type = stream.BytesAt(headerLength + (page * pageLength) + (is64Bit ? 32 : 16), 2);
            if (Whole(type, isLittleEndian) is DataPageWithDeletions or MixedPageWithDeletions)
            {
                throw ProblemException.Data(
                    "the SAS data set has rows that are marked as deleted, which ReadStat would read as patients. "
                        + "Copy it in SAS with 'data new; set old; run;', which leaves them out."
                );
            }
        }
    }

    private static long Whole(ReadOnlySpan<byte> bytes, bool isLittleEndian) =>
        (long)new BigInteger(bytes, isUnsigned: bytes.Length < sizeof(long), isBigEndian: !isLittleEndian);
}
