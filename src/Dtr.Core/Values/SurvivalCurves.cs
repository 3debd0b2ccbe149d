namespace Dtr.Core;

/// <summary>The survival of the patients who followed a regime, weighted to stand for everyone.</summary>
/// <param name="Survival">The share without the event at each of the equal steps from 0 to <see cref="SurvivalCurves.End"/>.</param>
/// <param name="AtRisk">How many of those patients were still followed at each of <see cref="SurvivalCurves.RiskTimes"/>.</param>
internal sealed record SurvivalCurve(ValueList<double> Survival, ValueList<int> AtRisk)
{
    /// <summary>A fixed sequence's option at each stage, as a reader knows it.</summary>
    public ValueList<string> Sequence { get; init; } = [];
}

/// <summary>Survival curves on one grid of times. Under the restricted mean, the area below each is its weighted value.</summary>
internal sealed record SurvivalCurves(double End, ValueList<double> RiskTimes)
{
    public const int Steps = 200;

    /// <summary>More would be a thicket.</summary>
    private const int MostSequences = 6;

    public SurvivalCurve? Observed { get; init; }

    /// <summary>One for each regime in hand; none where they cannot be weighted.</summary>
    public ValueList<SurvivalCurve> Regimes { get; init; } = [];

    /// <summary>The fixed sequences that the most patients followed.</summary>
    public ValueList<SurvivalCurve> Sequences { get; init; } = [];

    /// <summary>The curves of the care observed and of some regimes, each as its coded treatments; null without a survival outcome.</summary>
    public static SurvivalCurves? Of(
        Nuisance nuisance,
        IEnumerable<IEnumerable<double[][]>> regimes,
        IEnumerable<int[]> sequences
    )
    {
        Cohort cohort = nuisance.Cohort;
        if (cohort.FollowUp is not { } followUp)
        {
            return null;
        }

        SurvivalCurves grid = Grid(followUp);
        grid = grid with { Observed = grid.Curve(nuisance, cohort.Complete) };
        if (cohort.Model.Source.HasDoses || nuisance.Propensities.Contains(null))
        {
            return grid;
        }

        List<SurvivalCurve> all = [.. sequences.Select(Fixed).OfType<SurvivalCurve>()];
        return grid with
        {
            Regimes = [.. regimes.Select(Following).OfType<SurvivalCurve>()],
            Sequences = [.. all.Intersect(all.OrderByDescending(curve => curve.AtRisk[0]).Take(MostSequences))],
        };

        SurvivalCurve? Following(IEnumerable<double[][]> given) => grid.Curve(nuisance, new Followers(nuisance, given).Weights);

        SurvivalCurve? Fixed(int[] arms) =>
            Following(cohort.Stages.Zip(arms, (stage, arm) => stage.Treatment.Code(FixedSequences.Always(stage, arm))))
                is { } curve
                ? curve with
                {
                    Sequence =
                    [
                        .. cohort.Stages.Zip(arms, (stage, arm) =>
                            cohort.Codebook.Show(stage.Stage.Treatment.Name, stage.Stage.ArmLabels[arm])
                        ),
                    ],
                }
                : null;
    }

    /// <summary>Those of a valuation's regime, or of the treatments <paramref name="given"/> in its place, and of the fixed sequences.</summary>
    public static SurvivalCurves? Of(Valuation valuation, IEnumerable<double[][]>? given = null)
    {
        Solution solution = valuation.OutcomeModels;
        return solution.Cohort.FollowUp is null
            ? null
            : Of(
                solution.Nuisance,
                [given ?? solution.Stages.Select(stage => stage.Chosen)],
                new FixedSequences(solution, valuation.Sandwich).Choose(forReport: false, [])
            );
    }

    /// <summary>Without a horizon the curves end where a twentieth of the patients are left, since a long tail would squeeze the rest.</summary>
    private static SurvivalCurves Grid(FollowUp followUp)
    {
        double[] times = followUp.Time;
        double end = double.IsFinite(followUp.Horizon)
            ? followUp.Horizon
            : times.Where(time => time > 0).Order().ElementAt((int)(0.95 * times.Count(time => time > 0)));
        double power = Math.Pow(10, Math.Floor(Math.Log10(end / 6)));
        double[] multiples = [1, 2, 5, 10];
        double step = power * multiples.First(multiple => end / (power * multiple) <= 6.5);
        return new SurvivalCurves(end, [.. Enumerable.Range(0, (int)((end / step) + 1e-9) + 1).Select(count => count * step)]);
    }

    /// <summary>1 - Σ w 1{event by t} / Σ w, with w the weight for following, sampling and censoring; null if nobody has any.</summary>
    private SurvivalCurve? Curve(Nuisance nuisance, double[] following)
    {
        FollowUp followUp = nuisance.Cohort.FollowUp!;
        double[] weights = following.Times(nuisance.Weights);
        double[] events = new double[Steps + 1];
        for (int row = 0; row < weights.Length; row++)
        {
            if (followUp.Time[row] <= End)
            {
                events[Math.Min(Steps, (int)Math.Ceiling(Steps * followUp.Time[row] / End))] +=
                    weights[row] * followUp.Event[row];
            }
        }

        double total = weights.Total();
        return total > 0
            ? new SurvivalCurve(
                [.. events.Select((_, step) => Math.Max(0, 1 - (events.Take(step + 1).Sum() / total)))],
                [.. RiskTimes.Select(start => followUp.Time.Where((time, row) => time >= start && following[row] > 0).Count())]
            )
            : null;
    }
}
