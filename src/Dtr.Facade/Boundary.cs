using Dtr.Core;

namespace Dtr.Facade;

/// <summary>The facade's edge: inside it problems are Core's, and outside they are <see cref="DtrException"/>s.</summary>
internal static class Boundary
{
    public static T Run<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ProblemException exception)
        {
            throw DtrException.From(exception.Problem);
        }
    }

    public static void Run(Action work) =>
        Run(() =>
        {
            work();
            return true;
        });

    public static T OrThrow<T>(this Result<T> result) =>
        result.Match(value => value, problem => throw DtrException.From(problem));
}
