using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Cli;

/// <summary>Something that went wrong, as the user is told of it.</summary>
/// <param name="Code">The exit code.</param>
/// <param name="Kind">What is at fault, in a word for programs.</param>
/// <param name="Message">Where, why and what to do.</param>
internal sealed record Failure(int Code, string Kind, string Message)
{
    private const string Stopped = "stopped";

    public string Line => Kind == Stopped ? Message : $"error: {Message}";

    /// <summary>One failure, or one for each output that was lost.</summary>
    public static List<Failure> Of(Exception exception) =>
        exception switch
        {
            UndeliveredException several => [.. several.Failures.SelectMany(Of)],
            AggregateException { InnerException: { } first } => Of(first),
            DtrException known => [Of(known.Problem)],
            ProblemException known => [Of(known.Problem)],
            OperationCanceledException => [new(ExitCode.Interrupted, Stopped, "Stopped.")],
            ReaderLeftException => [new(ExitCode.PipeClosed, Stopped, exception.Message)],
            IOException or UnauthorizedAccessException => [Of(new Problem(ProblemKind.Environment, exception.Message))],
            OutOfMemoryException => [Of(new Problem(ProblemKind.Environment, "There is not enough memory for this job."))],
            _ => [new(ExitCode.Failed, "defect", DescribeDefect(exception))],
        };

    private static Failure Of(Problem problem) =>
        new(
            problem.Kind == ProblemKind.Usage ? ExitCode.WrongUsage : ExitCode.Failed,
            problem.Kind.ToString().ToLowerInvariant(),
            problem.Message
        );

    private static string DescribeDefect(Exception exception) =>
        $"dtr has a defect ({exception.GetType().Name}: {exception.Message})\n"
        + (
            Environment.GetEnvironmentVariable("DTR_TRACE") == "1"
                ? exception.ToString()
                : "Please report it, with what the same command prints when DTR_TRACE=1 is set."
        );
}
