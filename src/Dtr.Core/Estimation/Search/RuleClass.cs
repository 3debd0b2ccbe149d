namespace Dtr.Core;

/// <summary>How a history gives each option's contrast with the reference, or a score by which a searched rule ranks the options.</summary>
internal abstract record ContrastDefinition
{
    /// <summary>Whether it estimates an effect on the outcome. If not, only the order of the options means anything.</summary>
    public virtual bool IsEffect => true;
}

/// <summary>The best rule of a class.</summary>
/// <param name="Arms">The arm that it gives each patient, those of weight 0 too.</param>
/// <param name="Definition">The rule as a regime holds it.</param>
internal sealed record SearchedRule(int[] Arms, ContrastDefinition Definition)
{
    /// <summary>The penalty that cross-validation chose, for a class that has one.</summary>
    public double? Penalty { get; init; }

    /// <summary>Whether the scores allowed for <see cref="MissedCurvature"/>.</summary>
    public bool AllowsForCurvature { get; init; }
}

/// <summary>One stage's search for a rule.</summary>
/// <param name="Cohort">The patients.</param>
/// <param name="Stage">The stage.</param>
/// <param name="Weights">Each patient's weight in the fit.</param>
/// <param name="Options">The options of the fit.</param>
internal sealed record SearchProblem(Cohort Cohort, StageData Stage, double[] Weights, FitOptions Options)
{
    /// <summary>For each arm, each patient's score. Larger is better. They are all 0 while a search is only being planned.</summary>
    public double[][] Scores { get; init; } = [.. Enumerable.Repeat(Stage.Treatment.Zeros, Stage.Arms)];

    public ScoredPatients With(IReadOnlyList<SearchFeature> features)
    {
        bool[][] feasible = [.. Stage.Treatment.Feasible.Select(arm => Array.ConvertAll(arm, open => open != 0))];
        bool isRestricted = Stage.Rows.Any(row => Array.Exists(feasible, arm => !arm[row]));
        return new ScoredPatients(features, Scores, Weights.Times(Stage.Active), isRestricted ? feasible : null);
    }

    /// <summary>An arm for each patient who faced the choice.</summary>
    public int[] ArmsBy(Func<int, int> arm) =>
        [.. Enumerable.Range(0, Stage.Size).Select(row => Stage.Active[row] == 0 ? 0 : arm(row))];
}

/// <summary>A class of simple rules in a stage's contrast terms, and the way to find the one with the greatest total score.</summary>
internal abstract class RuleClass
{
    /// <summary>Whether uneven noise in the scores biases the search, as it does one by a convex loss in place of the total itself.</summary>
    public virtual bool IsSwayedByNoise => false;

    public abstract SearchedRule Find(SearchProblem problem, SearchWatch watch, CancellationToken cancellation);

    /// <summary>Roughly how long that takes on one core. It depends on the data alone, so that every machine plans alike.</summary>
    public abstract double Seconds(SearchProblem problem);

    /// <summary>The flags that would bring the search within some seconds; empty if there are none.</summary>
    public virtual string Remedy(SearchProblem problem, double seconds) => "";
}
