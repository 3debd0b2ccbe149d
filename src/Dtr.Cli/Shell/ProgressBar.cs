using Dtr.Reports;
using Spectre.Console;

namespace Dtr.Cli;

/// <summary>A bar drawn from a thread of its own. Work that ends quickly never shows it, and never loads Spectre.</summary>
internal sealed class ProgressBar : IProgress<double>, IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(700);
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(100);

    private readonly ManualResetEventSlim finished = new();
    private readonly Thread painter;
    private double share;

    public ProgressBar(string title, TextWriter error)
    {
        painter = new Thread(() =>
        {
            if (!finished.Wait(Delay))
            {
                WhileAttached(() => Paint(title, error));
            }
        })
        {
            IsBackground = true,
        };
        painter.Start();
    }

    public void Report(double value) => Volatile.Write(ref share, value);

    public void Dispose()
    {
        finished.Set();
        painter.Join();
        finished.Dispose();
    }

    private static void WhileAttached(Action draw)
    {
        try
        {
            draw();
        }
        catch (IOException)
        {
            // The terminal has hung up. To fail here would end the process before the work has tidied up.
        }
    }

    private void Paint(string title, TextWriter error)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        if (!console.Profile.Capabilities.Ansi)
        {
            return;
        }

        // Spectre hides the cursor, which a process that is ended midway would leave hidden.
        EventHandler showCursor = (_, _) => WhileAttached(() => console.Cursor.Show());
        AppDomain.CurrentDomain.ProcessExit += showCursor;

        // Spectre's own thread would end the process at a write that fails, so all drawing is done on this one.
        console
            .Progress()
            .AutoRefresh(false)
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context => Follow(context, context.AddTask(TerminalText.Safe(title).EscapeMarkup(), maxValue: 1)));
        AppDomain.CurrentDomain.ProcessExit -= showCursor;
        error.Flush();
    }

    private void Follow(ProgressContext context, ProgressTask task)
    {
        do
        {
            task.Value = Volatile.Read(ref share);
            task.IsIndeterminate = task.Value == 0;
            context.Refresh();
        } while (!finished.Wait(Frame));
    }
}
