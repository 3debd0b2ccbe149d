using System.Diagnostics;
using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes a row for each patient's recommendation, with the same fields in CSV and in JSON.</summary>
internal static class RecommendationFile
{
    private static readonly string[] Names =
    [
        "status",
        "stage",
        "treatment",
        "option",
        "over",
        "advantage",
        "se",
        "lower",
        "upper",
        "outside_range",
        "reason",
        "few_similar",
    ];

    /// <summary>The fields that follow when the options are labelled codes.</summary>
    private static readonly string[] LabelNames = ["option_label", "over_label"];

    public static void WriteCsv(IReadOnlyList<Recommendation> recommendations, Column? id, TextWriter writer, Codebook? options = null)
    {
        string[] names = NamesFor(options);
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

            foreach (object? field in FieldsOf(recommendations[row], options))
            {
                Write(csv, field);
            }

            csv.EndRow();
        }
    }

    public static string ToJson(
        IReadOnlyList<Recommendation> recommendations,
        Column? id,
        ValueList<Note> notes,
        Codebook? options = null
    ) =>
        JsonText.Document(json =>
        {
            json.WriteNumber("format", ResultJson.Format);
            json.WriteObjects("recommendations", Enumerable.Range(0, recommendations.Count), row =>
            {
                json.WriteNumber("row", row + 1);
                if (id is not null)
                {
                    json.WriteString("id", id[row].IsMissing ? null : id.TextAt(row));
                }

                foreach ((string name, object? field) in NamesFor(options).Zip(FieldsOf(recommendations[row], options)))
                {
                    Write(json, name, field);
                }
            });
            json.WriteNotes(notes);
        });

    private static string[] NamesFor(Codebook? options) => options is { Codes.Count: > 0 } ? [.. Names, .. LabelNames] : Names;

    private static object?[] FieldsOf(Recommendation recommendation, Codebook? options)
    {
        if (options is not { Codes.Count: > 0 })
        {
            return FieldsOf(recommendation);
        }

        if (recommendation is not Treat treat)
        {
            return [.. FieldsOf(recommendation), null, null];
        }

        string? over = treat.Advantage.HasValue ? options.LabelOf(treat.Treatment, treat.Advantage.Value.Over) : null;
        return [.. FieldsOf(recommendation), options.LabelOf(treat.Treatment, treat.Option), over];
    }

    /// <summary>In the order of <see cref="Names"/>: each a number, a text, a list of texts, or null.</summary>
    private static object?[] FieldsOf(Recommendation recommendation) =>
        recommendation switch
        {
            Treat treat =>
            [
                "treat",
                (double)treat.Stage,
                treat.Treatment,
                treat.Option,
                .. FieldsOf(treat.Advantage),
                treat.OutsideRange,
                null,
                treat.FewSimilar,
            ],
            NoDecision none =>
            [
                "no_decision",
                null,
                null,
                null,
                .. FieldsOf(Maybe.None<Advantage>()),
                ValueList.Create<string>([]),
                none.Reason,
                ValueList.Create<string>([]),
            ],
            Undetermined open =>
            [
                "undetermined",
                (double)open.Stage,
                null,
                null,
                .. FieldsOf(Maybe.None<Advantage>()),
                ValueList.Create<string>([]),
                open.Reason,
                ValueList.Create<string>([]),
            ],
            _ => throw new UnreachableException(),
        };

    private static object?[] FieldsOf(Maybe<Advantage> advantage)
    {
        if (!advantage.HasValue)
        {
            return [null, null, null, null, null];
        }

        Estimate gain = advantage.Value.Estimate;
        Interval interval = gain.Interval.Or(new Interval(double.NaN, double.NaN));
        return [advantage.Value.Over, gain.Value, gain.StandardError.Or(double.NaN), interval.Lower, interval.Upper];
    }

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
