namespace Dtr.Core;

/// <summary>How to fit a model.</summary>
public sealed record FitOptions
{
    /// <summary>The estimator. Q-learning by default.</summary>
    public Method Method { get; init; }

    /// <summary>How intervals are made.</summary>
    public IntervalOptions Intervals { get; init; } = new();

    /// <summary>Whether to require cross-fitted values, which evaluate the regime on held-out patients. A small fit has them anyway. A value search then cross-fits its scores too.</summary>
    public bool CrossFit { get; init; }

    /// <summary>The number of folds for cross-fitted values and cross-fitted flexible parts.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>Fixes the resamples and the folds.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The learner for stages that have <see cref="Stage.Flexible"/> parts.</summary>
    public Maybe<IRegressionLearner> Learner { get; init; }

    /// <summary>The depth of a decision tree that summarises each stage's rule; 0, the default, for none.</summary>
    public int TreeDepth { get; init; }

    /// <summary>The trees among which <see cref="Method.PolicyTree"/> searches.</summary>
    public PolicyTreeOptions PolicyTree { get; init; } = new();
}
