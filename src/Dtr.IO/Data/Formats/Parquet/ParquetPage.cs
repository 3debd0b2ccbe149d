using System.IO.Hashing;
using K4os.Compression.LZ4;
using Parquet.Meta;

namespace Dtr.IO;

/// <summary>Checks a page's contents against its header.</summary>
internal static class ParquetPage
{
    private const int LongestSnappyLength = 5;

    public static bool IsSound(Stream stream, long start, PageHeader page, CompressionCodec codec)
    {
        if (page.Crc is int checksum && Crc32.HashToUInt32(stream.BytesAt(start, page.CompressedPageSize)) != (uint)checksum)
        {
            return false;
        }

        // In a page of version 2, the marks for missing values come first and are not compressed.
        int levels = page.DataPageHeaderV2 is { } second
            ? second.DefinitionLevelsByteLength + second.RepetitionLevelsByteLength
            : 0;
        int packed = page.CompressedPageSize - levels;
        if (levels < 0 || packed < 0)
        {
            return false;
        }

        long expected = page.UncompressedPageSize - levels;
        if (page.DataPageHeaderV2?.IsCompressed == false || (packed == 0 && expected == 0))
        {
            return true;
        }

        // Snappy and Zstandard unpack to the size that they state themselves, and Parquet.Net does not notice when LZ4 fails.
        return codec switch
        {
            CompressionCodec.SNAPPY => Snappier.Snappy.GetUncompressedLength(
                stream.BytesAt(start + levels, Math.Min(packed, LongestSnappyLength))
            ) == expected,
            CompressionCodec.ZSTD => ZstdSharp.Decompressor.GetDecompressedSize(stream.BytesAt(start + levels, packed))
                <= (ulong)(expected + FileLimits.Megabyte),
            CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW => expected == 0
                || LZ4Codec.Decode(stream.BytesAt(start + levels, packed), new byte[expected]) == expected,
            CompressionCodec.UNCOMPRESSED => packed == expected,
            _ => true,
        };
    }
}
