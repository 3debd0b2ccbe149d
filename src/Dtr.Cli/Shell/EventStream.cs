using System.Text.Json;
using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Cli;

/// <summary>Standard error for a program to read, such as the R package: a line of JSON for each thing that a person would be told.</summary>
/// <param name="writeLine">Writes a whole line, from any thread.</param>
internal sealed class EventStream(Action<string> writeLine)
{
    /// <summary>The environment variable that asks for events, with the value 1.</summary>
    public const string Variable = "DTR_EVENTS";

    public void Message(string text) => Send("message", json => json.WriteString("message", text));

    public void Note(Note note) =>
        Send(note.Level == NoteLevel.Warning ? "warning" : "note", json => json.WriteString("message", note.Message));

    public void Failure(Failure failure) => Send("error", json =>
        {
            json.WriteString("kind", failure.Kind);
            json.WriteString("message", failure.Message);
        });

    /// <summary>What the JSON of a result leaves out, so that a caller need not repeat the work for it: the text, and each fit's regime.</summary>
    public void Result(Report report)
    {
        Send("text", json => json.WriteString("text", report.ToText()));
        IReadOnlyList<FitReport> fits = report switch
        {
            FitReport one => [one],
            SideBySideReport several => several.Reports,
            _ => [],
        };
        foreach (FitReport fit in fits)
        {
            Send("fit", json =>
            {
                json.WriteString("method", fit.Fit.Options.Method.Key());
                json.WriteString("text", fit.ToText());
                json.WriteString("regime", fit.Regime.ToJson());
            });
        }
    }

    public IProgress<double> Progress(string title) => new Percentages(this, title);

    private void Send(string name, Action<Utf8JsonWriter> writeFields)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteString("event", name);
            writeFields(json);
            json.WriteEndObject();
        }

        writeLine(System.Text.Encoding.UTF8.GetString(bytes.ToArray()));
    }

    /// <summary>Sends an event at the start, and whenever a further whole percent is done.</summary>
    private sealed class Percentages : IProgress<double>
    {
        private readonly Lock gate = new();
        private readonly EventStream events;
        private readonly string title;
        private int sent = -1;

        public Percentages(EventStream events, string title)
        {
            (this.events, this.title) = (events, title);
            Report(0);
        }

        public void Report(double value)
        {
            int percent = (int)(100 * Math.Clamp(value, 0, 1));
            lock (gate)
            {
                if (percent > sent)
                {
                    sent = percent;
                    events.Send("progress", json =>
                    {
                        json.WriteString("title", title);
                        json.WriteNumber("percent", percent);
                    });
                }
            }
        }
    }
}
