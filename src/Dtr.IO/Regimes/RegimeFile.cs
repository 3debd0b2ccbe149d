using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Saves and loads a regime as versioned JSON. The syntax is checked here, and the meaning by Core.</summary>
internal static class RegimeFile
{
    public const string Type = "dtr-regime";

    /// <summary>The newest format. A regime is saved in the oldest that can hold it, which earlier versions of Dtr still read.</summary>
    public const int Format = 3;

    /// <summary>Every version that writes a checksum writes this field too, so that losing the checksum does not go unnoticed.</summary>
    public const string SavedBy = "saved_by";

    /// <summary>The levels of the document above a tree's root.</summary>
    private const int OuterDepth = 10;

    /// <summary>Tells a saved regime from a rules file: TOML cannot start with a brace.</summary>
    public static bool IsRegime(string text) => CellText.Trim(text).StartsWith('{');

    public static string ToJson(Regime regime)
    {
        string text = RegimeWriter.Write(regime.Definition, [.. regime.Rules.Select(rule => rule.Words)]);
        using JsonDocument document = ParseJson(text);
        int blank = text.IndexOf(RegimeChecksum.Blank, StringComparison.Ordinal);
        string checksum = RegimeChecksum.Of(document.RootElement);
        return string.Concat(text.AsSpan(0, blank), checksum, text.AsSpan(blank + checksum.Length));
    }

    public static Regime Read(string path) => Parse(InputFile.ReadText(path), path);

    public static Regime Parse(string text, string name = "regime") =>
        ProblemException.At(name, () => Regime.Create(ParseDefinition(text)));

    public static RegimeDefinition ParseDefinition(string text)
    {
        const string NotOne = "this is not a saved regime. Make one with `dtr fit --save FILE`.";
        using JsonDocument document = IsRegime(text) ? ParseJson(text.TrimStart('\uFEFF')) : throw ProblemException.Model(NotOne);
        var root = new JsonField(document.RootElement, "");
        if (!document.RootElement.TryGetProperty("type", out _) || root["type"].Text() != Type)
        {
            throw ProblemException.Model(NotOne);
        }

        int format = root["format"].Whole(least: 1);
        if (format > Format)
        {
            throw ProblemException.Model(
                $"the regime was saved in format {format}, and this version of Dtr reads up to format {Format}. Update Dtr."
            );
        }

        Verify(root, format);
        return RegimeReader.Read(root);
    }

    private static void Verify(JsonField root, int format)
    {
        if (root.Optional(RegimeChecksum.Field) is { } checksum)
        {
            if (checksum.Text() != RegimeChecksum.Of(root.Element))
            {
                throw JsonField.Damaged(
                    "its checksum does not match, so something in it was changed after it was saved, and it may no longer advise as it was fitted"
                );
            }
        }
        else if (format > 1 || root.Optional(SavedBy) is not null)
        {
            throw JsonField.Damaged($"it was saved in format {format} with a checksum, but '{RegimeChecksum.Field}' is missing");
        }
    }

    private static JsonDocument ParseJson(string text)
    {
        try
        {
            var options = new JsonDocumentOptions
            {
                MaxDepth = FileLimits.TreeDepth + OuterDepth,
                AllowDuplicateProperties = false,
            };
            return JsonDocument.Parse(text, options);
        }
        catch (Exception exception) when (exception is JsonException or ArgumentException or InvalidOperationException)
        {
            string place = exception is JsonException { LineNumber: long line } ? $" at line {line + 1}" : "";
            throw JsonField.Damaged($"its JSON is cut short, malformed or nested too deeply{place}");
        }
    }
}
