using System.Runtime.InteropServices;
using Dtr.IO;

namespace Dtr.Cli;

/// <summary>Turns Ctrl-C and its kin into cancellation, so that work can tidy up, and ends the process if it does not stop soon.</summary>
internal sealed class Interruption : IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    // A signal that the parent ignores, as nohup does SIGHUP, stays ignored.
    public Interruption() =>
        registrations =
        [
            StopOn(PosixSignal.SIGHUP, Cli.ExitCode.HungUp),
            StopOn(PosixSignal.SIGINT, Cli.ExitCode.Interrupted),
            StopOn(PosixSignal.SIGQUIT, Cli.ExitCode.Quit),
            StopOn(PosixSignal.SIGTERM, Cli.ExitCode.Terminated),
        ];

    public CancellationToken Token => source.Token;

    public int ExitCode { get; private set; } = Cli.ExitCode.Interrupted;

    // The source is left alone: it holds no handle, and a signal may still be on its way to it.
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private PosixSignalRegistration StopOn(PosixSignal signal, int exitCode) =>
        PosixSignalRegistration.Create(signal, context => Stop(context, exitCode));

    private void Stop(PosixSignalContext context, int exitCode)
    {
        context.Cancel = true;
        ExitCode = exitCode;
        new Thread(ExitAfterGrace) { IsBackground = true }.Start();
        source.Cancel();
    }

    // Reading standard input, compiling a kernel and writing a file never look at the token.
    private void ExitAfterGrace()
    {
        Thread.Sleep(Grace);
        TemporaryFiles.RemoveAllAnd(() => Environment.Exit(ExitCode));
    }
}
