namespace Dtr.Core;

/// <summary>How one estimator did in one cell. Its failed replicates are left out of every figure.</summary>
public sealed record MethodSummary
{
    internal MethodSummary(Method method, ValueList<FailureCount> failures, ValueList<CoefficientSummary> contrast) =>
        (Method, Failures, Contrast) = (method, failures, contrast);

    /// <summary>The estimator.</summary>
    public Method Method { get; }

    /// <summary>The replicates that gave no estimate, for each cause that occurred.</summary>
    public ValueList<FailureCount> Failures { get; }

    /// <summary>All the replicates that gave no estimate.</summary>
    public int Failed => (int)Failures.Sum(failure => failure.Count);

    /// <summary>The number of the first of them, which can be generated and fitted alone to see what went wrong.</summary>
    public Maybe<int> FirstFailed { get; internal init; }

    /// <summary>
    /// The contrast coefficients: stage 1 first, then option by option, then term by term. A dose's curvature follows its contrast.
    /// A method that searches for its rules has none.
    /// </summary>
    public ValueList<CoefficientSummary> Contrast { get; }

    /// <summary>The mean outcome under the estimated regime, averaged over replicates.</summary>
    public Maybe<MonteCarloFigure> Value { get; internal init; }

    /// <summary>The standard deviation of the regime's value over replicates, net of the fresh patients' noise. It needs a truth.</summary>
    public Maybe<MonteCarloFigure> ValueSd { get; internal init; }

    /// <summary>The value as a share of the optimal value; absent for log time, where it would depend on the unit.</summary>
    public Maybe<MonteCarloFigure> Efficiency { get; internal init; }

    /// <summary>How much worse the value is than the optimal value, on the outcome's scale.</summary>
    public Maybe<MonteCarloFigure> Regret { get; internal init; }

    /// <summary>The bootstrap resamples, over all replicates, that gave no estimate and were left out of their intervals.</summary>
    public long FailedResamples { get; internal init; }
}

/// <summary>The sampling distribution of one contrast coefficient. A figure is absent when the replicates cannot give it.</summary>
public sealed record CoefficientSummary
{
    internal CoefficientSummary(int stage, string term) => (Stage, Term) = (stage, term);

    /// <summary>The stage's place in time, from 1.</summary>
    public int Stage { get; }

    /// <summary>The term, as a fit names it.</summary>
    public string Term { get; }

    /// <summary>The option compared with the reference, at a stage with more than two.</summary>
    public Maybe<string> Option { get; internal init; }

    /// <summary>Whether it belongs to a dose's curvature, rather than to its contrast.</summary>
    public bool IsCurvature { get; internal init; }

    /// <summary>The true value, where the scenario gives it. Bias, MSE and coverage need it.</summary>
    public Maybe<double> Truth { get; internal init; }

    /// <summary>The mean of the estimates.</summary>
    public Maybe<MonteCarloFigure> Mean { get; internal init; }

    /// <summary>Their standard deviation.</summary>
    public Maybe<MonteCarloFigure> Sd { get; internal init; }

    /// <summary>Their mean less the truth.</summary>
    public Maybe<MonteCarloFigure> Bias { get; internal init; }

    /// <summary>Their mean squared error.</summary>
    public Maybe<MonteCarloFigure> Mse { get; internal init; }

    /// <summary>The MSE over that of the study's first method with coefficients, which has none. Above 1 favours the first.</summary>
    public Maybe<MonteCarloFigure> MseRatio { get; internal init; }

    /// <summary>The mean of the sandwich standard errors, to set beside <see cref="Sd"/>.</summary>
    public Maybe<MonteCarloFigure> MeanStandardError { get; internal init; }

    /// <summary>The share of intervals that hold the truth.</summary>
    public Maybe<MonteCarloFigure> Coverage { get; internal init; }

    /// <summary>The mean width of the intervals.</summary>
    public Maybe<MonteCarloFigure> Width { get; internal init; }

    /// <summary>The share of intervals that exclude zero: the power, or the size when the truth is zero.</summary>
    public Maybe<MonteCarloFigure> Rejection { get; internal init; }

    /// <summary>The estimates of the first replicates, about 2,000 at most, for drawing the distribution.</summary>
    internal ValueList<double> FirstEstimates { get; init; } = [];
}
