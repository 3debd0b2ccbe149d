using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Makes a column of a frame's cells, as its header describes them.</summary>
internal sealed class FrameColumn(JsonElement description, int index)
{
    private const double SecondsPerDay = 86_400;

    private readonly FrameFields fields = new(description, "name", "type", "levels", "label", "value_labels", "holds");

    private string Name =>
        field ??= FrameFields.TextOf(fields.Required("name")) is { Length: > 0 } name ? name : $"column_{index + 1}";

    public Column Build(double[] cells)
    {
        Column column = FrameFields.TextOf(fields.Required("type")) switch
        {
            "number" => new Column(Name, ColumnKind.Number, cells),
            "logical" => new Column(Name, ColumnKind.Logical, WholeNumbers(cells, 0, 1)),
            "text" => Labels(cells, isFactor: false),
            "factor" => Labels(cells, isFactor: true),
            "date" => Column.OfTimes(Name, TimeKind.Date, Array.ConvertAll(cells, Math.Floor)),
            "datetime" => Column.OfTimes(Name, TimeKind.DateTime, Array.ConvertAll(cells, seconds => seconds / SecondsPerDay)),
            "other" => TypedFile.Unreadable(
                Name,
                cells.Length,
                $"holds {fields.Text("holds") ?? "values of another type"}. Make it numbers, logicals, text, a factor or dates."
            ),
            var unknown => throw DataFormat.Frame.Damaged($"column '{Name}' has the unknown type {CellText.Quote(unknown)}"),
        };
        return column with
        {
            Label = fields.Text("label") ?? "",
            ValueLabels = [.. fields.List("value_labels").Select(entry => ValueLabelOf(entry, column.Kind))],
        };
    }

    private static ValueLabel ValueLabelOf(JsonElement entry, ColumnKind kind)
    {
        var pair = new FrameFields(entry, "code", "label");
        JsonElement code = pair.Required("code");
        return new ValueLabel(
            kind == ColumnKind.Text ? Cell.Of(FrameFields.TextOf(code)) : code.GetDouble(),
            FrameFields.TextOf(pair.Required("label"))
        );
    }

    private Column Labels(double[] cells, bool isFactor)
    {
        string[] levels = [.. fields.Required("levels").EnumerateArray().Select(FrameFields.TextOf)];
        string?[] texts = Array.ConvertAll(WholeNumbers(cells, 1, levels.Length), code =>
            double.IsNaN(code) ? null : levels[(int)code - 1]
        );
        return new Column(Name, texts)
        {
            Levels = isFactor ? [.. levels.Distinct()] : [],
            IsKeptAsTyped = isFactor,
            Notes = [.. HiddenDifferences(levels, texts)],
        };
    }

    /// <summary>Labels are kept exactly, and these two kinds are seldom meant. A text file's would be missing, or trimmed.</summary>
    private IEnumerable<Note> HiddenDifferences(string[] levels, string?[] texts)
    {
        if (levels.Contains("") && texts.Count(text => text == "") is > 0 and int empty)
        {
            yield return Note.Warning(
                $"Column '{Name}' has empty text in {Numerals.Count(empty, "row")}, which is a label like any other. "
                    + "If it means missing, make it missing."
            );
        }

        if (Array.Exists(levels, IsPadded) && Array.Find(texts, IsPadded) is { } padded)
        {
            yield return Note.Warning(
                $"Column '{Name}' has the label {CellText.Quote(padded)}, which its spaces set apart from {CellText.Quote(padded.Trim())}. "
                    + "A model cannot name such a label, so trim it."
            );
        }

        static bool IsPadded(string? text) => text is not null && text.AsSpan().Trim().Length < text.Length;
    }

    private double[] WholeNumbers(double[] cells, int least, int most)
    {
        int row = Array.FindIndex(cells, cell =>
            !double.IsNaN(cell) && !(double.IsInteger(cell) && cell >= least && cell <= most)
        );
        return row < 0
            ? cells
            : throw DataFormat.Frame.Damaged($"row {row + 1} of column '{Name}' is not a whole number from {least} to {most}");
    }
}
