namespace Dtr.Core;

/// <summary>Carries a problem up to <see cref="Results.Catch"/>. It never escapes from the public API.</summary>
internal sealed class ProblemException(Problem problem) : Exception(problem.Message)
{
    public Problem Problem { get; } = problem;

    public static new ProblemException Data(string message) => new(new Problem(ProblemKind.Data, message));

    public static ProblemException Model(string message) => new(new Problem(ProblemKind.Model, message));

    public static ProblemException Usage(string message) => new(new Problem(ProblemKind.Usage, message));

    public static ProblemException Environment(string message) => new(new Problem(ProblemKind.Environment, message));

    public static ProblemException Estimation(FailureCause cause, string message) =>
        new(new Problem(ProblemKind.Estimation, message) { Cause = cause });

    public static void At(string place, Action work) => At(place, () =>
        {
            work();
            return true;
        });

    /// <summary>Runs <paramref name="work"/>, and starts the message of any problem with <paramref name="place"/>.</summary>
    public static T At<T>(string place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ProblemException exception)
        {
            throw new ProblemException(exception.Problem with { Message = $"{place}: {exception.Message}" });
        }
    }
}
