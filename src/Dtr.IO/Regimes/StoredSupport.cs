using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A stage's counts of similar patients, in a saved regime.</summary>
internal static class StoredSupport
{
    public static void Write(Utf8JsonWriter json, SupportTally tally)
    {
        json.WriteObjects("among", tally.Among, term => Write(json, term));
        json.WriteObjects("along", tally.Along, term => Write(json, term));
        json.WriteNumber("start", JsonLines.Finite(tally.Start));
        json.WriteNumber("width", JsonLines.Finite(tally.Width));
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
        );

    private static void Write(Utf8JsonWriter json, SupportTerm term)
    {
        json.WriteString("column", term.Column);
        json.WriteString("level", term.Level);
        json.WriteNumber("weight", JsonLines.Finite(term.Weight));
    }

    private static SupportTerm Term(JsonField term) =>
        new(term["column"].Text(), term["level"].IsNull ? null : term["level"].Text(), term["weight"].Number());
}
