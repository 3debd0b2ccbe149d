using System.Text;
using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Cli;

/// <summary>The three standard streams. Results go to the output; errors, warnings and progress go to the other.</summary>
internal sealed class Terminal(Func<Stream> openInput, TextWriter output, TextWriter error)
{
    /// <summary>Whether a person reads the output as it is written.</summary>
    public bool OutputIsAttached { get; private init; }

    /// <summary>For data such as CSV, which reach a pipe or a file exactly as they are.</summary>
    public TextWriter Output => OutputIsAttached ? new PrintableWriter(output) { NewLine = "\n" } : output;

    private bool ShowsProgress { get; init; }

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
        };
    }

    public Stream OpenInput() => openInput();

    /// <summary>Prints a result, as text or as JSON, and ends its last line.</summary>
    public void Print(string text) => NamingOutput(() => WriteLines(output, text));

    /// <summary>Prints data through <see cref="Output"/>.</summary>
    public void Print(Action<TextWriter> write) => NamingOutput(() =>
        {
            write(Output);
            output.Flush();
        });

    /// <summary>Prints something that is not part of the result.</summary>
    public void Tell(string text)
    {
        try
        {
            WriteLines(error, text);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // A log that is full or closed leaves nowhere to say so, and is no reason to lose the result.
        }
    }

    public void Tell(IEnumerable<Note> notes)
    {
        foreach (Note note in notes)
        {
            Tell($"{(note.Level == NoteLevel.Warning ? "warning" : "note")}: {note.Message}");
        }
    }

    /// <summary>Runs work that reports the share done, from 0 to 1, and shows a bar if it lasts and someone is watching.</summary>
    public T WithProgress<T>(string title, Func<IProgress<double>?, T> work)
    {
        if (!ShowsProgress)
        {
            return work(null);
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
            throw ProblemException.Environment($"Cannot write the standard output: {(exception.InnerException ?? exception).Message}");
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
}
