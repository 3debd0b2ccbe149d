using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A shard or a checkpoint: JSON that holds the study's description and its tallies, under a checksum.</summary>
internal static class ShardFile
{
    private const string Type = "dtr-shard";
    private const int FirstFormat = 1;
    private const int LatestFormat = 2;

    /// <summary>The usual name of a finished shard's file.</summary>
    public static string NameOf(Shard shard) => FormattableString.Invariant($"shard-{shard.Number}-of-{shard.Count}.json");

    public static string CheckpointNameOf(Shard shard) =>
        FormattableString.Invariant($"checkpoint-{shard.Number}-of-{shard.Count}.json");

    /// <summary>The path itself, or the finished shards in it when it is a folder.</summary>
    public static IEnumerable<string> Expand(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        string[] files = Directory.GetFiles(path, "shard-*-of-*.json");
        return files.Length > 0
            ? files.Order(StringComparer.Ordinal)
            : throw ProblemException.Data(
                $"The folder '{path}' has no files called shard-I-of-N.json. Name the shards' files themselves."
            );
    }

    /// <summary>A short digest of what is run, for naming its folder.</summary>
    public static string Fingerprint(PartialStudy study) => Checksum(Describe(study).ToJsonString())[..10];

    public static void Write(string path, PartialStudy study)
    {
        JsonObject content = Describe(study);
        content["backends"] = study.Backends.ToArray(name => name);
        content["notes"] = study.Notes.ToArray(note => new JsonArray(note.Level.ToString(), note.Message));
        content["seconds"] = study.Seconds;
        content["cells"] = study.Cells.ToArray(cell => StoredTallies.Write(cell));

        // The content is on one line, so that a change of line endings in transit leaves its checksum right.
        string text = content.ToJsonString();
        OutputFile.WriteText(
            path,
            $"{{\"type\": \"{Type}\", \"format\": {FormatOf(study)}, \"sha256\": \"{Checksum(text)}\",\n\"content\": {text}}}\n"
        );
    }

    public static PartialStudy Read(string path)
    {
        string text = InputFile.ReadText(path, ProblemKind.Data);
        try
        {
            using JsonDocument document = JsonDocument.Parse(text);
            return ReadContent(JsonNode.Parse(Unwrap(document.RootElement, path))!);
        }
        catch (Exception exception) when (IsDamage(exception))
        {
            string why = exception is InvalidDataException ? exception.Message : "it is cut short or malformed";
            throw ProblemException.Data($"'{path}' is damaged: {why}. Remove it, and run that part of the study again.");
        }
    }

    /// <summary>The oldest format that holds the study, so that a release that would overlook a part of it refuses the file.</summary>
    private static int FormatOf(PartialStudy study)
    {
        Scenario scenario = study.Scenario;
        bool needsLatest =
            scenario.Model.Survival.HasValue
            || scenario.Model.HasDoses
            || scenario.Optimal.Count > 0
            || ModelRules.Selects(scenario.Model)
            || scenario.Generate.Contains("weibull", StringComparison.Ordinal)
            || study.Options.Methods.Any(Methods.Searches);
        return needsLatest ? LatestFormat : FirstFormat;
    }

    private static bool IsDamage(Exception exception) =>
        exception
            is JsonException
                or InvalidDataException
                or InvalidOperationException
                or FormatException
                or ArgumentException
                or EndOfStreamException
                or KeyNotFoundException
                or IndexOutOfRangeException;

    private static JsonObject Describe(PartialStudy study) =>
        new()
        {
            ["software"] = study.Software,
            ["shard"] = study.Shard.Number,
            ["shards"] = study.Shard.Count,
            ["scenario"] = StoredScenario.Write(study.Scenario),
            ["options"] = StoredOptions.Write(study.Options),
        };

    private static string Unwrap(JsonElement root, string path)
    {
        if (
            root.ValueKind != JsonValueKind.Object
            || !root.TryGetProperty("type", out JsonElement type)
            || type.ToString() != Type
        )
        {
            throw ProblemException.Data($"'{path}' is not a shard. Those are written by 'dtr simulate --shard I/N'.");
        }

        if (root.GetProperty("format").GetInt32() is (< FirstFormat or > LatestFormat) and var version)
        {
            throw ProblemException.Data(
                $"'{path}' is a shard of format version {version}, and this Dtr reads up to version {LatestFormat}. Update Dtr."
            );
        }

        string content = root.GetProperty("content").GetRawText();
        return root.GetProperty("sha256").GetString() == Checksum(content)
            ? content
            : throw new InvalidDataException("its checksum does not match");
    }

    private static PartialStudy ReadContent(JsonNode node)
    {
        var shard = new Shard((int)node.Get("shard"), (int)node.Get("shards"));
        StudyOptions options = StoredOptions.Read(node.Get("options"));
        ValueList<string> cells = node.Get("cells").Texts();
        if (!shard.IsValid || options.Replicates < 1 || options.Methods.Count == 0)
        {
            throw new InvalidDataException("its options are out of range");
        }

        var study = new PartialStudy(StoredScenario.Read(node.Get("scenario")), options, shard, cells.Count)
        {
            Software = node.Text("software"),
            Seconds = (double)node.Get("seconds"),
        };
        study.Credit(
            node.Get("backends").Texts(),
            node.Get("notes").List(note => new Note(note.Get(0).Named<NoteLevel>(), (string)note.Get(1)!))
        );
        for (int cell = 0; cell < cells.Count; cell++)
        {
            StoredTallies.Read(cells[cell], options.Methods.Count, shard.Part(cell, study.Blocks), study.Cells[cell]);
        }

        return study;
    }

    private static string Checksum(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
