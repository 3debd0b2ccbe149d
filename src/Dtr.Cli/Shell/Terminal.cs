using System.Text;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Cli;

/// <summary>The three standard streams. Results go to the output; errors, warnings and progress go to the other.</summary>
internal sealed class Terminal(Func<Stream> openInput, TextWriter output, TextWriter error)
{
    private readonly Lock errorGate = new();

    /// <summary>Whether a person reads the output as it is written.</summary>
    public bool OutputIsAttached { get; private init; }

    /// <summary>For data such as CSV, which reach a pipe or a file exactly as they are.</summary>
    public TextWriter Output => OutputIsAttached ? new PrintableWriter(output) { NewLine = "\n" } : output;

    /// <summary>Whether standard error is for a program to read.</summary>
    public bool SendsEvents { get; init; }

    private bool ShowsProgress { get; init; }

    private EventStream? Events => SendsEvents ? new EventStream(WriteError) : null;

    public static Terminal OfProcess()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
        {
            Console.OutputEncoding = utf8;
        }

        var output = new StreamWriter(StandardStream.Output(), utf8, bufferSize: 1 << 14) { NewLine = "\n" };
        var error = new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n" };
        return new Terminal(Console.OpenStandardInput, output, error)
        {
            OutputIsAttached = !Console.IsOutputRedirected,
            ShowsProgress = !Console.IsErrorRedirected,
            SendsEvents = Environment.GetEnvironmentVariable(EventStream.Variable) == "1",
        };
    }

    public Stream OpenInput() => openInput();

    /// <summary>Prints a result, as text or as JSON, and ends its last line.</summary>
    public void Print(string text) => NamingOutput(() => WriteLines(output, text));

    /// <summary>Prints data through <see cref="Output"/>.</summary>
    public void Print(Action<TextWriter> write) =>
        NamingOutput(() =>
        {
            write(Output);
            output.Flush();
        });

    /// <summary>Prints a report, as text or as JSON.</summary>
    public void Print(Report report, bool asJson)
    {
        Print(asJson ? report.ToJson() : report.ToText());
        Events?.Result(report);
    }

    /// <summary>Prints something that is not part of the result.</summary>
    public void Tell(string text) => Tell(text, events => events.Message(text));

    public void Tell(Failure failure) => Tell(failure.Line, events => events.Failure(failure));

    public void Tell(IEnumerable<Note> notes)
    {
        foreach (Note note in notes)
        {
            Tell($"{(note.Level == NoteLevel.Warning ? "warning" : "note")}: {note.Message}", events => events.Note(note));
        }
    }

    /// <summary>Runs work that reports the share done, from 0 to 1, and shows a bar if it lasts and someone is watching.</summary>
    public T WithProgress<T>(string title, Func<IProgress<double>?, T> work)
    {
        if (SendsEvents || !ShowsProgress)
        {
            return work(Events?.Progress(title));
        }

        using var bar = new ProgressBar(title, error);
        return work(bar);
    }

    private static void NamingOutput(Action write)
    {
        try
        {
            write();
        }
        catch (Exception exception) when (exception is (IOException and not ClosedPipeException) or UnauthorizedAccessException)
        {
            throw ProblemException.Environment(
                $"Cannot write the standard output: {(exception.InnerException ?? exception).Message}"
            );
        }
    }

    private static void WriteLines(TextWriter writer, string text)
    {
        writer.Write(TerminalText.SafeLines(text));
        if (!text.EndsWith('\n'))
        {
            writer.Write('\n');
        }

        writer.Flush();
    }

    private void Tell(string line, Action<EventStream> send)
    {
        if (Events is { } events)
        {
            send(events);
        }
        else
        {
            WriteError(line);
        }
    }

    private void WriteError(string text)
    {
        try
        {
            lock (errorGate)
            {
                WriteLines(error, text);
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // A log that is full or closed leaves nowhere to say so, and is no reason to lose the result.
        }
    }
}
