namespace Dtr.Core;

/// <summary>
/// A stage's estimating function. A patient's term is Weight times the derivative of Instruments with respect to the stage's
/// coefficients, times the residual V - Fitted, where V is the stage's response. The estimate sets the sum to 0.
/// </summary>
internal sealed record EstimatingFunction(double[] Weight, Multipliers Instruments, Multipliers Fitted)
{
    /// <summary>Whether the weights have no finite variance, so that a few patients carry the estimate however many there are.</summary>
    public bool HasHeavyWeights { get; init; }

    public bool IsLeastSquares => ReferenceEquals(Instruments, Fitted);
}

/// <summary>The pseudo-outcome that a stage passes to the one before it: Kept * V + Added, where V is the stage's own response.</summary>
internal sealed record PseudoOutcome(double[] Kept, Multipliers Added);

/// <summary>
/// A method: its name, its needs, what it combines with, its assumptions and its estimating function. Backward induction, the
/// sandwich, the command line and the reports read all of that here.
/// </summary>
internal abstract class Estimator
{
    public abstract Method Method { get; }

    /// <summary>Its name on the command line and in files.</summary>
    public abstract string Key { get; }

    public abstract string Title { get; }

    /// <summary>Its name where a column or a legend has little room.</summary>
    public virtual string ShortTitle => Title;

    /// <summary>The features that it fits. It refuses any that is neither here nor <see cref="Unused"/>.</summary>
    public abstract IReadOnlyList<ModelFeature> Features { get; }

    /// <summary>The features that it ignores with a note, so that one model can serve several methods.</summary>
    public virtual IReadOnlyList<ModelFeature> Unused => [ModelFeature.Variance];

    /// <summary>The options that it takes, of those that not every method does.</summary>
    public virtual IReadOnlyList<MethodOption> Options => [MethodOption.Bootstrap, MethodOption.SummaryTree];

    /// <summary>The class in which it searches for each stage's rule; null if the rule is the best option by the fitted contrast.</summary>
    public virtual RuleClass? Rules => null;

    public virtual bool UsesPropensity => true;

    /// <summary>Whether a stage's response also has the earlier stages' regrets added.</summary>
    public virtual bool UsesEarlierRegrets => false;

    /// <summary>The conditions for consistency, for a model of that many stages.</summary>
    public abstract string Assumptions(int stages);

    /// <summary>The estimating function, given each arm's propensity if the method uses it.</summary>
    public abstract EstimatingFunction EstimatingFunction(StageData stage, double[][] propensities);

    /// <summary>The derivative of each part of the estimating function with respect to one arm's log odds; null if it has none.</summary>
    public abstract EstimatingFunction? DerivativeInLogOdds(StageData stage, double[][] propensities, int arm);

    /// <summary>The estimating function at a stage with a dose. A method that needs only the means of its powers keeps its usual one.</summary>
    public virtual EstimatingFunction EstimatingFunctionOfDose(StageData stage, DoseModel? propensity) =>
        EstimatingFunction(stage, propensity?.Moments ?? []);

    /// <summary>Its derivatives with respect to each patient's expected dose and to the variance; null if it has none.</summary>
    public virtual (EstimatingFunction InMean, EstimatingFunction InVariance)? DerivativesInDoseModel(
        StageData stage,
        DoseModel propensity
    ) => null;

    /// <summary>By default V plus the estimated regret, C(chosen) - C(received), as for equation (31) of Schulte et al. (2014).</summary>
    public virtual PseudoOutcome PseudoOutcome(Treatment treatment, double[][] chosen) =>
        new(Vectors.Filled(treatment.Active.Length, 1), treatment.Effect(chosen, treatment.Received));

    /// <summary>The cohort with any terms that the method adds to the model; otherwise the same object.</summary>
    public virtual Cohort Complete(Cohort cohort, ICollection<Note> notes) => cohort;

    /// <summary>Warnings that the model is misspecified in a way that biases this method.</summary>
    /// <param name="cohort">The patients.</param>
    /// <param name="solution">The fit; null for a simulation's pilot data.</param>
    /// <param name="predictsTreatment">Whether a stage's propensity term, by name, plainly predicts its treatment.</param>
    public virtual IEnumerable<Note> Check(Cohort cohort, Solution? solution, Func<BoundStage, string, bool> predictsTreatment) =>
        [];

    /// <summary>The estimate from a subsample of a cohort, or from all of it.</summary>
    public Solution Solve(
        Cohort cohort,
        FitOptions options,
        Subsample? subsample = null,
        CancellationToken cancellation = default
    )
    {
        Nuisance nuisance = Nuisance.Weigh(new Selecting(this, options, cancellation).Narrow(cohort, subsample), subsample);
        return new Induction(UsesPropensity ? nuisance.WithPropensities(options) : nuisance, this, options, cancellation).Solve();
    }

    /// <summary>The main part plus the sum over arms of (1{A = j} - π_j) times contrast j.</summary>
    protected static Multipliers Centred(Treatment treatment, double[][] propensities) =>
        treatment.Effect(treatment.Received, propensities) with
        {
            Main = treatment.Active,
        };

    /// <summary>The derivative of <see cref="Centred"/> in arm m's log odds, in which π_j has the derivative π_j (1{j = m} - π_m).</summary>
    protected static Multipliers CentredDerivative(Treatment treatment, double[][] propensities, int arm) =>
        Multipliers.Of(treatment.Zeros, treatment.Arms, j =>
            Vectors.Of(treatment.Active.Length, row => -propensities[j][row] * ((j == arm ? 1 : 0) - propensities[arm][row]))
        );

    protected static Multipliers Zero(Treatment treatment) =>
        Multipliers.Of(treatment.Zeros, treatment.Arms, _ => treatment.Zeros);
}
