using Dtr.Core;

namespace Dtr.Facade;

/// <summary>Some input cannot be used. The message says where, why and what to do, and may quote users' text.</summary>
public abstract class DtrException : Exception
{
    private protected DtrException(Problem problem)
        : base(problem.Message) => Problem = problem;

    /// <summary>The same failure as Core's functions return it.</summary>
    public Problem Problem { get; }

    internal static DtrException From(Problem problem) =>
        problem.Kind switch
        {
            ProblemKind.Data => new DtrDataException(problem),
            ProblemKind.Model => new DtrModelException(problem),
            ProblemKind.Estimation => new DtrEstimationException(problem),
            ProblemKind.Usage => new DtrUsageException(problem),
            _ => new DtrEnvironmentException(problem),
        };
}

/// <summary>The data, or a file that should hold them, cannot be used.</summary>
public sealed class DtrDataException : DtrException
{
    internal DtrDataException(Problem problem)
        : base(problem) { }
}

/// <summary>A model, a scenario, written rules or a saved regime cannot be used.</summary>
public sealed class DtrModelException : DtrException
{
    internal DtrModelException(Problem problem)
        : base(problem) { }
}

/// <summary>The model cannot be estimated from these data: collinear terms, an empty arm, separation or no convergence.</summary>
public sealed class DtrEstimationException : DtrException
{
    internal DtrEstimationException(Problem problem)
        : base(problem) { }
}

/// <summary>An option is out of range, or does not combine with another.</summary>
public sealed class DtrUsageException : DtrException
{
    internal DtrUsageException(Problem problem)
        : base(problem) { }
}

/// <summary>The machine is at fault: a device, a scheduler or a place to write.</summary>
public sealed class DtrEnvironmentException : DtrException
{
    internal DtrEnvironmentException(Problem problem)
        : base(problem) { }
}
