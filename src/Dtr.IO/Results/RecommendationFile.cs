using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes a row for each patient's recommendation, with the same fields in CSV and in JSON.</summary>
internal static class RecommendationFile
{
    public static void WriteCsv(
        IReadOnlyList<Recommendation> recommendations,
        Column? id,
        TextWriter writer,
        RegimeDefinition? regime = null
    )
    {
        RecommendationField[] fields = RecommendationFields.Of(regime);
        string[] names = [.. fields.Select(field => field.Name)];
        var csv = new CsvWriter(writer);
        string[] idName = id is null ? [] : [id.Name == "row" || names.Contains(id.Name) ? "id" : id.Name];
        csv.Row(["row", .. idName, .. names]);
        for (int row = 0; row < recommendations.Count; row++)
        {
            csv.Number(row + 1);
            if (id is not null)
            {
                csv.Cell(id, row);
            }

            foreach (RecommendationField field in fields)
            {
                Write(csv, field.Of(recommendations[row]));
            }

            csv.EndRow();
        }
    }

    public static string ToJson(
        IReadOnlyList<Recommendation> recommendations,
        Column? id,
        ValueList<Note> notes,
        RegimeDefinition? regime = null
    ) =>
        JsonText.Document(json =>
        {
            RecommendationField[] fields = RecommendationFields.Of(regime);
            json.WriteNumber("format", ResultJson.Format);
            json.WriteObjects("recommendations", Enumerable.Range(0, recommendations.Count), row =>
            {
                json.WriteNumber("row", row + 1);
                if (id is not null)
                {
                    json.WriteString("id", id[row].IsMissing ? null : id.TextAt(row));
                }

                foreach (RecommendationField field in fields)
                {
                    Write(json, field.Name, field.Of(recommendations[row]));
                }
            });
            json.WriteNotes(notes);
        });

    private static void Write(CsvWriter csv, object? field)
    {
        if (field is double number)
        {
            csv.Number(number);
        }
        else
        {
            csv.Text(field is ValueList<string> list ? string.Join("; ", list) : (string?)field);
        }
    }

    private static void Write(Utf8JsonWriter json, string name, object? field)
    {
        switch (field)
        {
            case double number:
                json.WriteFinite(name, number);
                break;
            case ValueList<string> list:
                json.WriteTexts(name, list);
                break;
            default:
                json.WriteString(name, (string?)field);
                break;
        }
    }
}
