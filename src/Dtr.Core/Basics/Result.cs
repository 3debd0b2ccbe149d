using System.Diagnostics;

namespace Dtr.Core;

/// <summary>Either a <see cref="Success{T}"/> or a <see cref="Failure{T}"/>.</summary>
/// <typeparam name="T">The type of the value on success.</typeparam>
public abstract record Result<T>
{
    private protected Result() { }

    /// <summary>Handles both cases.</summary>
    public TResult Match<TResult>(Func<T, TResult> success, Func<Problem, TResult> failure) =>
        this switch
        {
            Success<T> done => success(done.Value),
            Failure<T> failed => failure(failed.Problem),
            _ => throw new UnreachableException(),
        };

    /// <summary>Transforms a success, and passes a failure on.</summary>
    public Result<TResult> Map<TResult>(Func<T, TResult> map) => Bind(value => new Success<TResult>(map(value)));

    /// <summary>Continues a success with a step that may fail, and passes a failure on.</summary>
    public Result<TResult> Bind<TResult>(Func<T, Result<TResult>> next) => Match(next, problem => new Failure<TResult>(problem));

    /// <summary>The value, for code that runs inside <see cref="Results.Catch"/>.</summary>
    internal T Unwrap() => Match(value => value, problem => throw new ProblemException(problem));
}

/// <summary>The work was done.</summary>
/// <param name="Value">What it gave.</param>
public sealed record Success<T>(T Value) : Result<T>;

/// <summary>The input could not be used.</summary>
/// <param name="Problem">Where, why and what to do.</param>
public sealed record Failure<T>(Problem Problem) : Result<T>;

internal static class Results
{
    /// <summary>The boundary of the public API: inside it problems are thrown, outside they are values.</summary>
    public static Result<T> Catch<T>(Func<T> work)
    {
        try
        {
            return new Success<T>(work());
        }
        catch (ProblemException exception)
        {
            return new Failure<T>(exception.Problem);
        }
    }
}
