using Dtr.Core;

namespace Dtr.IO;

/// <summary>The kinds of data file that Dtr reads.</summary>
internal enum DataFormat
{
    Text,
    Workbook,
    Gzip,
    Stata,
    Spss,
    Sas,
    SasTransport,
    Parquet,
    Frame,
}

/// <summary>Tells the formats apart by their first bytes, since a name may be wrong and standard input has none.</summary>
internal static class DataFormats
{
    private const int HeadLength = 512;

    /// <summary>The format of a stream, which is left at its start. One that Dtr does not read is refused by name.</summary>
    public static DataFormat Detect(Stream stream)
    {
        ReadOnlySpan<byte> head = stream.BytesAt(0, HeadLength);
        stream.Position = 0;
        if (Unread(head) is { } other)
        {
            throw ProblemException.Data($"this is {other.Name}, which Dtr does not read. {other.Remedy}");
        }

        return head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => DataFormat.Workbook,
            [0x1F, 0x8B, ..] => DataFormat.Gzip,
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, ..] => DataFormat.Sas,

            // Up to Stata 12: the format's number, the byte order and a 1.
            [>= 102 and <= 115, <= 2, 1, ..] => DataFormat.Stata,
            _ when head.StartsWith("<stata_dta>"u8) => DataFormat.Stata,
            _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => DataFormat.Spss,
            _ when head.StartsWith("HEADER RECORD*"u8) => DataFormat.SasTransport,
            _ when head.StartsWith("PAR1"u8) && IsParquet(head, stream) => DataFormat.Parquet,
            _ when head.StartsWith(FrameFile.Signature) => DataFormat.Frame,
            _ => DataFormat.Text,
        };
    }

    /// <summary>What messages call a file of the format.</summary>
    public static string Noun(this DataFormat format) =>
        format switch
        {
            DataFormat.Text => "text file",
            DataFormat.Workbook => "workbook",
            DataFormat.Gzip => "gzip file",
            DataFormat.Spss => "SPSS file",
            DataFormat.Sas => "SAS data set",
            DataFormat.SasTransport => "SAS transport file",
            DataFormat.Frame => "frame",
            _ => $"{format} file",
        };

    public static ProblemException Damaged(this DataFormat format, string evidence) =>
        ProblemException.Data(
            $"the {format.Noun()} is damaged or incomplete ({evidence.TrimEnd('.')}). Copy it again, or save it again from its source."
        );

    /// <summary>A text file may have PAR1, the receptor, as its first column.</summary>
    private static bool IsParquet(ReadOnlySpan<byte> head, Stream stream)
    {
        bool found =
            head is [_, _, _, _, 0x15, ..]
            || (head.Contains((byte)0) && stream.BytesAt(stream.Length - 4, 4).SequenceEqual("PAR1"u8));
        stream.Position = 0;
        return found;
    }

    private static (string Name, string Remedy)? Unread(ReadOnlySpan<byte> head)
    {
        const string Save = "Save the data as CSV or .xlsx.";
        const string Unpack = "Unpack it first.";
        return head switch
        {
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, ..] => ("a bzip2 file", Unpack),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => ("an xz file", Unpack),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("a Zstandard file", Unpack),
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => ("a 7-Zip archive", Unpack),
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, 0x63, ..] => ("a SAS catalog", "Name the .sas7bdat file."),
            _ when head.Length > 262 && head[256..].StartsWith("\0ustar"u8) => ("a tar archive", Unpack),
            _ when head.StartsWith("X\n\0\0\0"u8) || head.StartsWith("RDX2\n"u8) || head.StartsWith("RDX3\n"u8) => (
                "R's .rds or .RData",
                Save
            ),
            _ when head.StartsWith("ARROW1\0"u8) => ("an Arrow or Feather file", "Save the data as Parquet or CSV."),
            _ when head.StartsWith("PARE"u8) && head.Contains((byte)0) => ("an encrypted Parquet file", "Save it unencrypted."),
            _ when head.Length > 8 && head[8..].StartsWith("ENCRYPTEDSAV"u8) => (
                "an encrypted SPSS file",
                "Save it without a password."
            ),
            _ when head.Length > 40 && head[40..].StartsWith("ASCII SPSS PORT FILE"u8) => (
                "an SPSS portable file",
                "Save it as .sav."
            ),
            _ when head.StartsWith("**COMPRESSED**"u8) => (
                "a SAS CPORT file",
                "Restore it with PROC CIMPORT, and name the .sas7bdat file."
            ),
            _ when head.StartsWith("%PDF-"u8) => ("a PDF document", Save),
            _ when head.StartsWith("<?xml"u8) || head.StartsWith("<!DOCTYPE"u8) || head.StartsWith("<html"u8) => (
                "a web page or XML",
                Save
            ),
            [(byte)'{' or (byte)'[', (byte)'"' or (byte)'{' or (byte)'\n' or (byte)'\r', ..] => ("JSON", Save),
            _ => null,
        };
    }
}
