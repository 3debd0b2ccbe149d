using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;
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
            List<Failure> failures = Failure.Of(exception);
            failures.ForEach(terminal.Tell);
            return failures[0].Code;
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
}
