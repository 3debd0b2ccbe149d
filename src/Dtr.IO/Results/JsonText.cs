using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes JSON by hand, since a serializer's reflection would take longer than a fit.</summary>
internal static class JsonText
{
    /// <summary>An indented document with a final line end. Control characters are escaped, and signs such as &lt; are not.</summary>
    public static string Write(Action<Utf8JsonWriter> write) => Encode(write, indented: true) + "\n";

    /// <summary>Writes one value on one line of an indented document.</summary>
    public static void WriteLine(this Utf8JsonWriter json, Action<Utf8JsonWriter> write, bool inList = false)
    {
        string indent = inList ? "\n" + new string(' ', json.CurrentDepth * json.Options.IndentSize) : "";
        json.WriteRawValue(indent + Encode(write, indented: false), skipInputValidation: true);
    }

    /// <summary>Writes a number, or null for one that JSON cannot hold.</summary>
    public static void WriteFiniteValue(this Utf8JsonWriter json, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumberValue(number + 0.0);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteFinite(this Utf8JsonWriter json, string name, double number)
    {
        json.WritePropertyName(name);
        json.WriteFiniteValue(number);
    }

    public static void WriteFinite(this Utf8JsonWriter json, string name, Maybe<double> number) =>
        json.WriteFinite(name, number.Or(double.NaN));

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    public static void WriteObject(this Utf8JsonWriter json, string name, Action writeFields)
    {
        json.WriteStartObject(name);
        writeFields();
        json.WriteEndObject();
    }

    /// <summary>Writes a list with an object for each item.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteNotes(this Utf8JsonWriter json, ValueList<Note> notes) => json.WriteObjects("notes", notes, note =>
        {
            json.WriteString("level", JsonNames.Of(note.Level));
            json.WriteString("message", note.Message);
        });

    public static void WriteIntervals(this Utf8JsonWriter json, IntervalOptions intervals)
    {
        json.WriteString("ci", JsonNames.Of(intervals.Kind));
        json.WriteFinite("level", intervals.Level);
        json.WriteBoolean("small_sample", intervals.SmallSample);
    }

    public static void WriteSurvival(this Utf8JsonWriter json, Survival survival)
    {
        json.WriteString("form", survival.IsRestrictedMean ? "restricted_mean" : "accelerated_failure_time");
        json.WriteString("event", survival.Event);
        json.WriteString("time", survival.Time.AsEnumerable().FirstOrDefault());
        json.WriteFinite("horizon", survival.Horizon);
        json.WriteString("censoring", survival.Censoring.AsEnumerable().FirstOrDefault());
        json.WriteBoolean("cox_to_horizon", survival.CoxToHorizon);
    }

    /// <summary>A document that is one object.</summary>
    public static string Document(Action<Utf8JsonWriter> writeFields) =>
        Write(json =>
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        });

    private static string Encode(Action<Utf8JsonWriter> write, bool indented)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions
        {
            Indented = indented,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var json = new Utf8JsonWriter(buffer, options))
        {
            write(json);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }
}
