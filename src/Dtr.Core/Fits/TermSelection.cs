namespace Dtr.Core;

/// <summary>What the lasso kept at a stage, and how stable that choice is. An intercept is always kept, and is not listed.</summary>
public sealed record TermSelection
{
    internal TermSelection(int resamples, int failed) => (Resamples, Failed) = (resamples, failed);

    /// <summary>The treatment-free part's candidates.</summary>
    public ValueList<CandidateTerm> Main { get; internal init; } = [];

    /// <summary>The contrast's candidates. A term is kept for every option or for none.</summary>
    public ValueList<CandidateTerm> Contrast { get; internal init; } = [];

    /// <summary>The propensity's candidates, where it has a formula.</summary>
    public ValueList<CandidateTerm> Propensity { get; internal init; } = [];

    /// <summary>The penalty on main, in the units of <see cref="Stage.Penalty"/>; absent where there was nothing to choose.</summary>
    public Maybe<double> MainPenalty { get; internal init; }

    /// <summary>The penalty on the contrast; absent where there was nothing to choose.</summary>
    public Maybe<double> ContrastPenalty { get; internal init; }

    /// <summary>The bootstrap resamples in which the selection was repeated, at the same penalties.</summary>
    public int Resamples { get; }

    /// <summary>How many of those gave no selection, and are left out of the shares.</summary>
    public int Failed { get; }
}

/// <summary>A term among which the lasso chose.</summary>
/// <param name="Term">The term as R's <c>model.matrix</c> names it.</param>
/// <param name="Kept">Whether the fit has it.</param>
/// <param name="Share">The share of the resamples that keep it; absent if they all failed.</param>
public sealed record CandidateTerm(string Term, bool Kept, Maybe<double> Share);
