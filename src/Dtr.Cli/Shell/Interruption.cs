using System.Runtime.InteropServices;

namespace Dtr.Cli;

/// <summary>Turns Ctrl-C and SIGTERM into cancellation, so that work can tidy up, and ends the process if it does not stop soon.</summary>
internal sealed class Interruption : IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration interrupt;
    private readonly PosixSignalRegistration terminate;

    public Interruption()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, context => Stop(context, Cli.ExitCode.Interrupted));
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, context => Stop(context, Cli.ExitCode.Terminated));
    }

    public CancellationToken Token => source.Token;

    public int ExitCode { get; private set; } = Cli.ExitCode.Interrupted;

    // The source is left alone: it holds no handle, and a signal may still be on its way to it.
    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }

    private void Stop(PosixSignalContext context, int exitCode)
    {
        context.Cancel = true;
        ExitCode = exitCode;
        new Thread(ExitAfterGrace) { IsBackground = true }.Start();
        source.Cancel();
    }

    // Reading standard input and compiling a kernel never look at the token.
    private void ExitAfterGrace()
    {
        Thread.Sleep(Grace);
        Environment.Exit(ExitCode);
    }
}
