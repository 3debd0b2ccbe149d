namespace Dtr.Core;

/// <summary>Ranks cross-fitted fits of one model to the same patients. The folds depend on the patients and the seed alone, so all have the same.</summary>
internal sealed class MethodRanker
{
    private readonly List<CrossFitting> ranked;
    private readonly Cohort cohort;

    public MethodRanker(IReadOnlyList<CrossFitting> fits)
    {
        cohort = fits[0].Solution.Cohort;
        ranked = [.. fits.OrderByDescending(fit => Utility(fit.Aipw!))];
    }

    private CrossFitting Best => ranked[0];

    public MethodRanking Rank()
    {
        List<Note> notes = [];
        List<Untailored> rivals = Untailored.Rivals(ranked, notes);
        double[] pValues = new double[ranked.Count];
        (Untailored Rival, MeanEstimate Value)? bestFixed = null;
        int compared = 0;
        foreach ((Untailored rival, MeanEstimate value) in TailoringTest.Valued(rivals, Best))
        {
            compared++;
            pValues = [.. ranked.Zip(pValues, (fit, greatest) => Math.Max(greatest, TailoringTest.PValue(fit, value)))];
            bestFixed = bestFixed is { } known && Utility(known.Value) >= Utility(value) ? known : (rival, value);
        }

        if (compared < rivals.Count)
        {
            notes.Add(
                Note.Info(
                    $"The ranking leaves out {Numerals.Count(rivals.Count - compared, "fixed sequence")} that nobody followed."
                )
            );
        }

        Tailoring tailoring = TailoringTest.Among(
            [.. ranked.Zip(pValues, (fit, pValue) => (fit.Solution.Induction.Estimator, compared == 0 ? 1 : pValue))],
            Best.Solution.Induction.Options.Intervals.Level
        );
        return new MethodRanking(
            [.. ranked.Select(fit => Row(fit, bestFixed?.Value))],
            bestFixed is var (sequence, mean)
                ? new FixedSequence(sequence.Options(cohort), sequence.Words(cohort), Best.Sandwich.Bounded(mean))
                : Maybe.None<FixedSequence>(),
            tailoring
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

    private double Utility(MeanEstimate value) => cohort.Model.Direction * value.Value;

    private RankedMethod Row(CrossFitting fit, MeanEstimate? bestFixed)
    {
        Maybe<Estimate> Less(MeanEstimate? other) =>
            other is null ? Maybe.None<Estimate>() : fit.Sandwich.Tested(TailoringTest.Difference(fit.Aipw!, other, cohort));

        return new RankedMethod(MethodOf(fit), fit.Sandwich.Bounded(fit.Aipw!))
        {
            DifferenceFromBest = Less(fit == Best ? null : Best.Aipw),
            DifferenceFromFixed = Less(bestFixed),
        };
    }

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
