namespace Dtr.Core;

/// <summary>An aim bound to a scenario: what to compute in each replicate, and whether a replicate achieved it.</summary>
internal abstract class Criterion
{
    protected Criterion(ScenarioCell cell, PowerOptions options, Method method)
    {
        if (method.Searches() && options.Aim is not RegretAim)
        {
            throw ProblemException.Usage(
                $"The method {method.Key()} searches for its rules, which have no coefficients to test. Aim at --regret."
            );
        }

        Job = new ReplicateJob(cell, [method], options.Seed, 0, options.UsesIntervals ? options.Intervals : null)
        {
            PolicyTree = (options.Aim as RegretAim)?.PolicyTree ?? new(),
        };
        Job.Check(options.Learner);
    }

    public ReplicateJob Job { get; protected init; }

    /// <summary>What counts as a success, as a clause.</summary>
    public abstract string Success { get; }

    /// <summary>The true value of what is tested, where it is known.</summary>
    public virtual Maybe<MonteCarloFigure> TrueEffect => default;

    /// <summary>Whether the null hypothesis is known to hold, so that a rejection is an error.</summary>
    public virtual bool HasNoEffect => false;

    public virtual ValueList<TrueRegime> Regimes => [];

    public virtual IEnumerable<Note> Notes => [];

    public static Criterion For(ScenarioCell cell, PowerOptions options, CancellationToken cancellation) =>
        options.Aim switch
        {
            CoefficientAim aim => new CoefficientCriterion(cell, options, aim),
            DifferenceAim aim => new DifferenceCriterion(cell, options, aim, cancellation),
            BestRegimeAim aim => new BestRegimeCriterion(cell, options, aim, cancellation),
            RegretAim aim => new RegretCriterion(cell, options, aim),
            _ => throw ProblemException.Usage("A search needs an aim."),
        };

    /// <summary>Judges one replicate of a block, which did not fail. Several threads may call this at once.</summary>
    public abstract bool Succeeds(ReplicateBlock block, int index);

    protected static string Test(PowerOptions options) =>
        $"a two-sided Wald test at {Numerals.Rounded(100 * (1 - options.Level), 6)}%";

    /// <summary>An estimate without a positive standard error has no test, as in <see cref="Wald.Tested"/>.</summary>
    protected static bool Rejects(ReplicateBlock block, int quantity, int index)
    {
        MethodBlock results = block.Methods[0];
        int at = (quantity * ReplicateBlock.Size) + index;
        return results.StandardErrors[at] > 0 && (results.Lower[at] > 0 || results.Upper[at] < 0);
    }
}
