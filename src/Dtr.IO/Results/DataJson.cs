using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>The document that <c>dtr describe --json</c> prints.</summary>
internal static class DataJson
{
    public static string Of(Table table, IEnumerable<ColumnSummary> columns) =>
        JsonText.Document(json =>
        {
            json.WriteNumber("format", ResultJson.Format);
            json.WriteString("data", table.Source);
            json.WriteNumber("rows", table.RowCount);
            json.WriteObjects("columns", columns, column => Write(json, column));
            json.WriteNotes(table.Notes);
        });

    private static void Write(Utf8JsonWriter json, ColumnSummary column)
    {
        json.WriteString("name", column.Column.Name);
        json.WriteString("kind", JsonNames.Of(column.Kind, column.Time));
        json.WriteString("label", column.Column.Label.Length > 0 ? column.Column.Label : null);
        json.WriteNumber("missing", column.Missing);
        WriteEnd(json, "min", column.Range?.Least, column.Time);
        WriteEnd(json, "max", column.Range?.Greatest, column.Time);
        json.WriteFinite("level_count", column.LevelCount ?? double.NaN);
        json.WriteObjects("levels", column.Levels, level =>
        {
            json.WriteString("value", level.Value);
            json.WriteString("label", level.Label.Length > 0 ? level.Label : null);
            json.WriteNumber("count", level.Count);
        });
        json.WriteNotes(column.Notes);
    }

    private static void WriteEnd(Utf8JsonWriter json, string name, double? value, TimeKind time)
    {
        if (value is double days && time != TimeKind.None)
        {
            json.WriteString(name, TimeLabels.Of(days, time));
        }
        else
        {
            json.WriteFinite(name, value ?? double.NaN);
        }
    }
}
