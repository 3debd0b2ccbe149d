namespace Dtr.Core;

/// <summary>The value of a regime, however it was learnt, and its difference from the care observed and from fixed sequences of treatments.</summary>
internal sealed class Valuation
{
    /// <summary>A weighted mean of fewer patients than this is far from normal.</summary>
    public const int FewFollowers = 20;

    private readonly Solution solution;
    private readonly Sandwich sandwich;
    private readonly MeanEstimate observed;
    private readonly Means? weighted;

    public Valuation(Solution solution, Sandwich sandwich, ICollection<Note> notes)
    {
        (this.solution, this.sandwich) = (solution, sandwich);
        observed = sandwich.Mean(Cohort.Outcome, []);
        if (!solution.Nuisance.HasEveryPropensity)
        {
            return;
        }

        var terms = new Augmentation(solution);
        weighted = Weighted(terms, sandwich);
        if (terms.Followers.Count == 0)
        {
            notes.Add(
                Note.Warning(
                    "Nobody followed the regime at every stage, so it has no weighted or AIPW value, and its plug-in value rests on the models alone. "
                        + "Only patients who were treated as it says can confirm it.",
                    Doubt.Value
                )
            );
        }
        else if (terms.Followers.EffectiveSize < FewFollowers)
        {
            notes.Add(
                Note.Warning(
                    $"The weighted and AIPW values rest on {Numerals.Count(terms.Followers.Count, "patient")} who followed the regime at every stage, "
                        + $"worth {Numerals.Rounded(terms.Followers.EffectiveSize, 2)} once weighted. They and their intervals are unreliable until more have.",
                    Doubt.Value
                )
            );
        }
    }

    /// <summary>Values any rule, by the arms that it gives, with Q-functions that are fitted to follow it.</summary>
    public static Valuation Of(IReadOnlyList<int[]> arms, Induction outcomeModels, ICollection<Note> notes)
    {
        Solution following = (outcomeModels with { Policy = arms }).Solve();
        return new Valuation(following, new Sandwich(following), notes);
    }

    public Solution OutcomeModels => solution;

    public Sandwich Sandwich => sandwich;

    public CrossFitting CrossFitting => field ??= new(solution, sandwich);

    /// <summary>Whether a given regime is known to have been fitted to these patients.</summary>
    public bool IsOnOrigin { get; set; }

    private Cohort Cohort => solution.Cohort;

    private AfterSelection AfterSelection => new(solution, IsOnOrigin);

    /// <summary>Every estimate of the value, the cross-fitted ones among them where they are wanted.</summary>
    public RegimeValue Value(ICollection<Note> notes)
    {
        MeanEstimate plugin = sandwich.Mean(
            solution.Value,
            sandwich
                .Stacked.PseudoOutcomeDerivatives(0)
                .Select(derivative => (sandwich.Stacked.Start(derivative.Stage), derivative.Derivative))
        );
        var value = new RegimeValue(
            sandwich.Covers(0) ? sandwich.Bounded(plugin) : Wald.Point(plugin.Value),
            sandwich.Bounded(observed),
            weighted is null && !sandwich.Covers(0)
                ? Wald.Point(plugin.Value - observed.Value)
                : sandwich.Bounded((weighted?.Aipw ?? plugin).Minus(observed))
        )
        {
            HasPropensities = solution.Nuisance.HasEveryPropensity,
            Ipw = weighted is null ? Maybe.None<Estimate>() : sandwich.Bounded(weighted.Ipw),
            Weighted = weighted is null ? Maybe.None<Estimate>() : sandwich.Bounded(weighted.Normalised),
            Aipw = weighted is null ? Maybe.None<Estimate>() : sandwich.Bounded(weighted.Aipw),
        };
        value = AfterSelection.Withhold(value);
        if (!AfterSelection.ForbidsCrossFitting)
        {
            return CrossFitting.AddTo(value, notes);
        }

        if (solution.Induction.Options.CrossFit)
        {
            notes.Add(Note.Warning("--cross-fit is not applied, since the regime has seen every fold.", Doubt.Value));
        }

        return value;
    }

    public ValueList<Comparison> Comparisons(ICollection<Note> notes, bool forReport = false)
    {
        if (weighted is null)
        {
            return [];
        }

        List<Comparison> comparisons = [Compare([], new Means(observed, observed, observed))];
        var sequences = new FixedSequences(solution, sandwich);
        foreach (int[] arms in sequences.Choose(forReport, notes))
        {
            ValueList<string> labels =
            [
                .. Cohort.Model.Stages.Select(stage =>
                    Cohort
                        .Stages.Zip(arms)
                        .Where(pair => pair.First.Stage.Number == stage.Number)
                        .Select(pair => stage.ArmLabels[pair.Second])
                        .FirstOrDefault("-")
                ),
            ];
            (Solution fixedCare, Sandwich itsSandwich) = sequences.Solve(arms);
            if (Weighted(new Augmentation(fixedCare), itsSandwich) is { } means)
            {
                comparisons.Add(Compare(labels, means));
            }
            else
            {
                notes.Add(Note.Info($"Nobody followed the sequence {string.Join(", ", labels)}, so it is not compared."));
            }
        }

        return [.. comparisons.Select(AfterSelection.Withhold)];

        Comparison Compare(ValueList<string> sequence, Means other) =>
            new(
                sequence,
                sandwich.Bounded(other.Ipw),
                sandwich.Bounded(other.Aipw),
                sandwich.Tested(weighted.Ipw.Minus(other.Ipw)),
                sandwich.Tested(weighted.Aipw.Minus(other.Aipw))
            )
            {
                Weighted = sandwich.Bounded(other.Normalised),
                WeightedDifference = sandwich.Tested(weighted.Normalised.Minus(other.Normalised)),
            };
    }

    private static Means? Weighted(Augmentation terms, Sandwich sandwich) =>
        terms.Followers.Count > 0
            ? new Means(terms.Followers.Ipw(sandwich), terms.Followers.Normalised(sandwich), terms.Mean(sandwich))
            : null;

    private sealed record Means(MeanEstimate Ipw, MeanEstimate Normalised, MeanEstimate Aipw);
}
