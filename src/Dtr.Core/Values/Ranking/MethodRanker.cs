namespace Dtr.Core;

/// <summary>Ranks cross-fitted fits of one model to the same patients. The folds depend on the patients and the seed alone, so all have the same.</summary>
internal sealed class MethodRanker
{
    private readonly List<CrossFitting> ranked;
    private readonly Cohort cohort;

    public MethodRanker(IReadOnlyList<CrossFitting> fits)
    {
        cohort = fits[0].Solution.Cohort;
        List<CrossFitting> byValue = [.. fits.OrderByDescending(fit => Utility(fit.Aipw!))];
        ranked = [.. byValue.OrderBy(fit => FirstAlike(byValue, fit))];
    }

    private CrossFitting Best => ranked[0];

    public MethodRanking Rank()
    {
        List<Note> notes = [];
        List<Untailored> rivals = Untailored.Rivals(ranked, notes);
        (Untailored Rival, HeldOutValue Value)? bestFixed = BestFixed(rivals, notes);
        Maybe<FixedSequence> sequence = bestFixed is var (rival, value)
            ? new FixedSequence(rival.Options(cohort), rival.Words(cohort), Best.Sandwich.Bounded(value.Mean))
            : Maybe.None<FixedSequence>();
        return new MethodRanking(
            [.. ranked.Select(fit => Row(fit, bestFixed?.Value))],
            sequence,
            TailoringTest.Among(ranked, rivals)
        )
        {
            Agreement =
            [
                .. ranked.SelectMany((first, place) => ranked.Skip(place + 1).Select(second => Agreement(first, second))),
            ],
            Notes = [.. notes],
        };
    }

    private static Method MethodOf(CrossFitting fit) => fit.Solution.Induction.Estimator.Method;

    /// <summary>The place of the first fit that treats the held-out patients as this one does. Such fits tie.</summary>
    private static int FirstAlike(List<CrossFitting> fits, CrossFitting fit) =>
        fits.FindIndex(other => other.Aipw!.TreatsAs(fit.Aipw!));

    /// <summary>It is 0 between regimes that treat alike. Where the same patients followed both, it is between working models, and has no interval.</summary>
    private static Maybe<Estimate> Difference(CrossFitting fit, HeldOutValue? other)
    {
        if (other is null)
        {
            return default;
        }

        if (fit.Aipw!.TreatsAs(other))
        {
            return Wald.Point(0);
        }

        MeanEstimate difference = fit.Aipw.Mean.Minus(other.Mean);
        bool isRounding = Math.Abs(difference.Value) <= fit.Solution.Cohort.Stages.Max(stage => stage.Treatment.Tie);
        return fit.Aipw.HasFollowersOf(other) ? Wald.Point(isRounding ? 0 : difference.Value) : fit.Sandwich.Tested(difference);
    }

    private double Utility(HeldOutValue value) => cohort.Model.Direction * value.Mean.Value;

    /// <summary>The fixed sequences are valued by the best method's working models.</summary>
    private (Untailored, HeldOutValue)? BestFixed(List<Untailored> rivals, List<Note> notes)
    {
        (Untailored Rival, HeldOutValue Value)? best = null;
        int unfollowed = rivals.Count;
        foreach ((Untailored rival, HeldOutValue value) in TailoringTest.Valued(rivals, Best))
        {
            unfollowed--;
            best = best is { } known && Utility(known.Value) >= Utility(value) ? known : (rival, value);
        }

        if (unfollowed > 0)
        {
            notes.Add(Note.Info($"The ranking leaves out {Numerals.Count(unfollowed, "fixed sequence")} that nobody followed."));
        }

        return best;
    }

    private RankedMethod Row(CrossFitting fit, HeldOutValue? bestFixed) =>
        new(MethodOf(fit), fit.Sandwich.Bounded(fit.Aipw!.Mean))
        {
            Rank = FirstAlike(ranked, fit) + 1,
            DifferenceFromBest = Difference(fit, fit == Best ? null : Best.Aipw),
            DifferenceFromFixed = Difference(fit, bestFixed),
        };

    private MethodAgreement Agreement(CrossFitting first, CrossFitting second)
    {
        // For each stage, 1 where the two give an active patient the same arm.
        double[][] alike =
        [
            .. first.Solution.Stages.Zip(second.Solution.Stages, (one, other) =>
                one.Chosen.Zip(other.Chosen, Vectors.Times).Aggregate((a, b) => a.Plus(b))
            ),
        ];
        Maybe<double> Share(BoundStage stage) =>
            cohort.IndexOf(stage) is >= 0 and int index
                ? alike[index].Total() / cohort.Stages[index].Active.Total()
                : Maybe.None<double>();

        int[] choosers = [.. cohort.Stages.SelectMany(stage => stage.Rows).Distinct()];
        int throughout = choosers.Count(row => cohort.Stages.Zip(alike).All(pair => pair.First.Active[row] == pair.Second[row]));
        return new MethodAgreement(
            MethodOf(first),
            MethodOf(second),
            [.. cohort.Model.Stages.Select(Share)],
            (double)throughout / choosers.Length
        );
    }
}
