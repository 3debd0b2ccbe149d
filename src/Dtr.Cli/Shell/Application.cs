using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;
using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Cli;

/// <summary>Parses a command line, runs its command, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class Application
{
    public static int Run(IReadOnlyList<string> words, Terminal terminal, CancellationToken cancellation = default)
    {
        try
        {
            int exitCode = Dispatch(words, terminal, cancellation);
            terminal.Output.Flush();
            return exitCode;
        }
        catch (ClosedPipeException)
        {
            return ExitCode.Done;
        }
        catch (Exception exception)
        {
            (int exitCode, string message) = Explain(exception);
            terminal.Tell(message);
            return exitCode;
        }
    }

    private static int Dispatch(IReadOnlyList<string> words, Terminal terminal, CancellationToken cancellation)
    {
        var help = new HelpOption("--help", "-h") { Description = "Show help and examples." };
        var version = new VersionOption { Description = "Show the version." };
        var root = new Command("dtr", "Estimates dynamic treatment regimes by Q- and A-learning, and simulates the estimators.")
        {
            help,
            version,
        };
        foreach (DtrCommand each in Commands.Create())
        {
            root.Add(each);
        }

        // A file may be called @trial.csv, so there are no response files.
        var syntax = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult arguments = root.Parse(words is [] or ["help", ..] ? [.. words.Skip(1), "--help"] : words, syntax);
        if (arguments.GetResult(help) is not null)
        {
            Help.Print(arguments, help, terminal);
            return words.Count == 0 ? ExitCode.WrongUsage : ExitCode.Done;
        }

        if (arguments.GetResult(version) is not null)
        {
            terminal.Print(Version());
            return ExitCode.Done;
        }

        Usage.Check(arguments).Run(arguments, terminal, cancellation);
        return ExitCode.Done;
    }

    private static string Version() =>
        typeof(Application).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[
            0
        ];

    private static (int ExitCode, string Message) Explain(Exception exception) =>
        exception switch
        {
            DtrException known => Explain(known.Problem),
            ProblemException known => Explain(known.Problem),
            OperationCanceledException => (ExitCode.Interrupted, "Stopped."),
            ReaderLeftException => (ExitCode.PipeClosed, exception.Message),
            UndeliveredException { Failures: var all } => (
                Explain(all[0]).ExitCode,
                string.Join('\n', all.Select(failure => Explain(failure).Message))
            ),
            AggregateException { InnerException: { } first } => Explain(first),
            IOException or UnauthorizedAccessException => (ExitCode.Failed, $"error: {exception.Message}"),
            OutOfMemoryException => (ExitCode.Failed, "error: There is not enough memory for this job."),
            _ => (ExitCode.Failed, DescribeDefect(exception)),
        };

    private static (int ExitCode, string Message) Explain(Problem problem) =>
        (problem.Kind == ProblemKind.Usage ? ExitCode.WrongUsage : ExitCode.Failed, $"error: {problem.Message}");

    private static string DescribeDefect(Exception exception) =>
        $"error: dtr has a defect ({exception.GetType().Name}: {exception.Message})\n"
        + (
            Environment.GetEnvironmentVariable("DTR_TRACE") == "1"
                ? exception.ToString()
                : "Please report it, with what the same command prints when DTR_TRACE=1 is set."
        );
}
