using System.Text;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>How a file's bytes become text.</summary>
/// <param name="Encoding">The encoding.</param>
/// <param name="MarkLength">The length of the byte-order mark.</param>
/// <param name="IsGuess">Whether it is only the commonest of the code pages that would fit.</param>
internal sealed record TextEncoding(Encoding Encoding, int MarkLength = 0, bool IsGuess = false)
{
    private const int BufferSize = 1 << 14;

    /// <summary>Believes a byte-order mark, then the user, then the bytes. The stream must be able to seek.</summary>
    public static TextEncoding Detect(Stream stream, ProblemKind kind, Maybe<string> asked)
    {
        ReadOnlySpan<byte> head = stream.BytesAt(0, 4096);
        Encoding? named = asked.HasValue ? Named(asked.Value) : null;
        TextEncoding? stated = FromMark(head) ?? (named is null ? null : new(named));
        if (stated is not null && stated.Encoding.CodePage != Encoding.UTF8.CodePage)
        {
            return stated;
        }

        if (stated is null && FromZeros(head) is { } wide)
        {
            return new(wide);
        }

        if (IsBinary(head))
        {
            throw InputFile.Fail(kind, "this is not a text file.");
        }

        if (IsUtf8(stream))
        {
            return stated ?? new(Encoding.UTF8);
        }

        var survey = ByteSurvey.Of(stream);
        string advice =
            kind == ProblemKind.Data && stated is not { MarkLength: > 0 }
                ? "Save the file as UTF-8, or name its code page with --encoding, such as windows-1251 or shift_jis."
                : "Save the file as UTF-8.";
        if (stated is not null || survey.IsPartlyUtf8)
        {
            throw InputFile.Fail(
                kind,
                $"line {survey.FirstLine} has a character in another encoding than UTF-8. Type it again. {advice}"
            );
        }

        return survey.IsWestern
            ? new(Named("windows-1252"), IsGuess: true)
            : throw InputFile.Fail(kind, $"the encoding of line {survey.FirstLine} is neither UTF-8 nor Windows-1252. {advice}");
    }

    public StreamReader Open(Stream stream)
    {
        stream.Position = MarkLength;
        return new StreamReader(stream, Encoding, detectEncodingFromByteOrderMarks: false, BufferSize, leaveOpen: true);
    }

    private static TextEncoding? FromMark(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => new(Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => new(Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => new(new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => new(Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => new(Encoding.BigEndianUnicode, 2),
            _ => null,
        };

    /// <summary>In UTF-16, digits, separators and line ends all have their zero byte on the same side.</summary>
    private static Encoding? FromZeros(ReadOnlySpan<byte> head)
    {
        int little = 0;
        int big = 0;
        int both = 0;
        for (int index = 0; index + 1 < head.Length; index += 2)
        {
            little += head[index] != 0 && head[index + 1] == 0 ? 1 : 0;
            big += head[index] == 0 && head[index + 1] != 0 ? 1 : 0;
            both += head[index] == 0 && head[index + 1] == 0 ? 1 : 0;
        }

        if (both > 0 || Math.Max(little, big) * 8 < head.Length / 2 || Math.Min(little, big) * 4 > Math.Max(little, big))
        {
            return null;
        }

        return little > big ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>NUL alone proves nothing, since fixed-width exports pad with it.</summary>
    private static bool IsBinary(ReadOnlySpan<byte> head)
    {
        int controls = 0;
        foreach (byte value in head)
        {
            controls += value is (> 0 and < 9) or (> 13 and < 26) ? 1 : 0;
        }

        return 50 * controls > head.Length || head.StartsWith((byte)0);
    }

    private static bool IsUtf8(Stream stream)
    {
        using StreamReader reader = new TextEncoding(new UTF8Encoding(false, throwOnInvalidBytes: true)).Open(stream);
        char[] text = new char[BufferSize];
        try
        {
            while (reader.Read(text) > 0) { }

            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    public static Encoding Named(string name)
    {
        string known = name.Trim().ToUpperInvariant() switch
        {
            "UTF8" or "UTF-8-BOM" or "UTF-8-SIG" => "utf-8",
            "UTF16" => "utf-16",
            "MACROMAN" or "MAC-ROMAN" => "macintosh",
            "LATIN-1" => "latin1",
            ['C', 'P', '1', '2', '5', char last] => $"windows-125{last}",
            string other => other,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(known) ?? Encoding.GetEncoding(known);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw ProblemException.Usage(
                $"--encoding: '{name}' is not known. Some that are: utf-8, utf-16, windows-1252, latin1, shift_jis."
            );
        }
    }
}
