using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Decodes a file's names, labels and strings. It believes the user, then the file, then the bytes.</summary>
internal sealed class StatText
{
    private const char Replacement = '\uFFFD';
    private const string Advice = "Name its code page with --encoding, such as windows-1252, windows-1251 or shift_jis.";

    private readonly Encoding encoding;

    private StatText(Encoding chosen, List<string> special, bool isGuess)
    {
        encoding = (Encoding)chosen.Clone();
        encoding.DecoderFallback = new DecoderReplacementFallback(Replacement.ToString());
        if (isGuess)
        {
            Notes.Add(
                Note.Info(
                    "The file's encoding is not known, and it was read as Windows-1252. If letters look wrong, use --encoding."
                )
            );
        }

        if (special.Select(Decode).FirstOrDefault(text => IsSpoilt(text) && !IsOnlyCutShort(text)) is { } spoilt)
        {
            Notes.Add(
                Note.Warning($"Some text in the file is not valid {encoding.WebName}, such as {CellText.Quote(spoilt)}. {Advice}")
            );
        }
    }

    public List<Note> Notes { get; } = [];

    /// <param name="contents">What was read, with a character for each byte.</param>
    /// <param name="declared">The file's own encoding; empty if it has none, as before Stata 14 and in transport files.</param>
    /// <param name="options">What the user has settled.</param>
    public static StatText For(StatContents contents, string declared, DataFileOptions options)
    {
        List<string> special = [.. AllText(contents).Where(text => !Ascii.IsValid(text))];
        if ((options.Encoding.HasValue ? Asked(options.Encoding.Value) : Declared(declared)) is { } stated)
        {
            return new StatText(stated, special, isGuess: false);
        }

        byte[] lines = Encoding.Latin1.GetBytes(string.Join('\n', special));
        var survey = ByteSurvey.Of(new MemoryStream(lines));
        if (Utf8.IsValid(lines) || survey.IsPartlyUtf8)
        {
            return new StatText(Encoding.UTF8, special, isGuess: false);
        }

        return survey.IsWestern
            ? new StatText(TextEncoding.Named("windows-1252"), special, isGuess: true)
            : throw ProblemException.Data($"the file's text is neither UTF-8 nor Windows-1252. {Advice}");
    }

    /// <summary>Why a column cannot be used, if two of its values differ only in bytes that could not be decoded.</summary>
    public static string? Confusion(IEnumerable<string?> decoded) =>
        decoded.OfType<string>().Where(IsSpoilt).CountBy(text => text).FirstOrDefault(pair => pair.Value > 1).Key is { } merged
            ? $"has different values that all read as {CellText.Quote(merged)}, since the file is in another encoding. {Advice}"
            : null;

    public string Decode(string raw) => encoding.GetString(Encoding.Latin1.GetBytes(raw));

    public string? Label(string raw) => TypedFile.Label(Decode(raw));

    public Cell Label(Cell raw) => raw.Text is { } text ? Cell.Of(Label(text)) : raw;

    private static bool IsSpoilt(string text) => text.Contains(Replacement, StringComparison.Ordinal);

    /// <summary>SPSS and SAS cut text to its width even in the middle of a letter. Letters before it show the encoding to be right.</summary>
    private static bool IsOnlyCutShort(string text) => !IsSpoilt(text[..^1]) && !Ascii.IsValid(text.AsSpan(..^1));

    private static IEnumerable<string> AllText(StatContents contents) =>
        contents
            .Columns.SelectMany(cells => cells.Texts.Texts.Append(cells.Variable.Name).Append(cells.Variable.Label))
            .Concat(contents.LabelSets.Values.SelectMany(set => set.Select(entry => entry.Label)));

    private static Encoding Asked(string name) =>
        TextEncoding.Named(name) is var asked && KeepsAscii(asked)
            ? asked
            : throw ProblemException.Usage($"--encoding: Stata, SPSS and SAS files cannot be in '{name}'.");

    private static bool KeepsAscii(Encoding encoding) => encoding.GetString("Aa0"u8) == "Aa0";

    /// <summary>The encoding that iconv knows by this name; null if .NET has none, or the name promises only ASCII.</summary>
    private static Encoding? Declared(string name)
    {
        EncodingProvider provider = CodePagesEncodingProvider.Instance;
        string number = name.Replace("CP", "").Replace("WINDOWS-", "");
        Encoding? found = name switch
        {
            "" or "US-ASCII" => null,
            "UTF-8" => Encoding.UTF8,
            "ISO-8859-1" => provider.GetEncoding(1252),
            "BIG-5" => provider.GetEncoding("big5"),
            "MACROMAN" => provider.GetEncoding("macintosh"),
            _ when int.TryParse(number, CultureInfo.InvariantCulture, out int codePage) => provider.GetEncoding(codePage),
            _ => provider.GetEncoding(name),
        };
        return found is not null && KeepsAscii(found) ? found : null;
    }
}
