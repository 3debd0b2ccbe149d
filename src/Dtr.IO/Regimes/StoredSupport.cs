using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A stage's counts of similar patients, in a saved regime.</summary>
internal static class StoredSupport
{
    public static void Write(Utf8JsonWriter json, SupportTally tally)
    {
        json.WriteObjects("among", tally.Among, term => Write(json, term));
        WriteBins(json, tally.Along, tally.Start, tally.Width);
        if (tally.Dose is { } dose)
        {
            json.WriteObject("dose", () => WriteBins(json, dose.Along, dose.Start, dose.Width));
        }

        json.WriteStartArray("counts");
        foreach (ValueList<int> counts in tally.Counts)
        {
            JsonLines.Numbers(json, counts.Select(count => (double)count));
        }

        json.WriteEndArray();
    }

    public static SupportTally Read(JsonField tally) =>
        new(
            tally["among"].List(Term),
            tally["along"].List(Term),
            tally["start"].Number(),
            tally["width"].Number(),
            tally["counts"].List(counts => counts.List(count => count.Whole()))
        )
        {
            Dose = tally.Optional("dose") is { } dose
                ? new(dose["along"].List(Term), dose["start"].Number(), dose["width"].Number())
                : null,
        };

    private static void WriteBins(Utf8JsonWriter json, ValueList<SupportTerm> along, double start, double width)
    {
        json.WriteObjects("along", along, term => Write(json, term));
        json.WriteNumber("start", JsonLines.Finite(start));
        json.WriteNumber("width", JsonLines.Finite(width));
    }

    private static void Write(Utf8JsonWriter json, SupportTerm term)
    {
        json.WriteString("column", term.Column);
        json.WriteString("level", term.Level);
        json.WriteNumber("weight", JsonLines.Finite(term.Weight));
    }

    private static SupportTerm Term(JsonField term) =>
        new(term["column"].Text(), term["level"].IsNull ? null : term["level"].Text(), term["weight"].Number());
}
