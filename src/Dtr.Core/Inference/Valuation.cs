namespace Dtr.Core;

/// <summary>The value of a solution's regime, and its difference from the care observed and from fixed sequences of treatments.</summary>
internal sealed class Valuation
{
    /// <summary>A weighted mean of fewer patients than this is far from normal.</summary>
    private const int FewFollowers = 20;

    private readonly Solution solution;
    private readonly Sandwich sandwich;
    private readonly InfluencedMean observed;
    private readonly (InfluencedMean Ipw, InfluencedMean Aipw)? weighted;

    public Valuation(Solution solution, Sandwich sandwich, ICollection<Note> notes)
    {
        (this.solution, this.sandwich) = (solution, sandwich);
        observed = sandwich.Mean(Cohort.Outcome, []);
        if (!solution.Nuisance.HasEveryPropensity)
        {
            return;
        }

        var terms = new ValueTerms(solution);
        weighted = Weighted(terms, sandwich);
        if (terms.Followers == 0)
        {
            notes.Add(
                Note.Warning(
                    "No patient followed the regime at every stage. It has no IPW or AIPW value, and its plug-in value rests on the models alone."
                )
            );
        }
        else if (terms.EffectiveFollowers < FewFollowers)
        {
            notes.Add(
                Note.Warning(
                    $"The IPW and AIPW values rest on {Numerals.Count(terms.Followers, "patient")} who followed the regime at every stage, "
                        + $"worth {Numerals.Rounded(terms.EffectiveFollowers, 2)} once weighted. They and their intervals are unreliable."
                )
            );
        }
    }

    private Cohort Cohort => solution.Cohort;

    private FitOptions Options => solution.Induction.Options;

    public RegimeValue Value()
    {
        InfluencedMean plugin = sandwich.Mean(
            solution.Value,
            sandwich.Stacked.ValueSlopes(0).Select(slope => (sandwich.Stacked.Start(slope.Stage), slope.Slope))
        );
        var value = new RegimeValue(sandwich.Covers(0) ? Bounded(plugin) : Wald.Point(plugin.Value), Bounded(observed));
        return weighted is var (ipw, aipw) ? value with { Ipw = Bounded(ipw), Aipw = Bounded(aipw) } : value;
    }

    /// <summary>Adds the values in which each fold judges a regime, and working models, that were fitted without it.</summary>
    public RegimeValue CrossFitted(RegimeValue value)
    {
        int[] folds = Folds.Deal(Cohort, Options, 0);
        (double[] ipw, double[] aipw) = (new double[Cohort.Size], new double[Cohort.Size]);
        for (int fold = 0; fold < Options.Folds; fold++)
        {
            double[] heldOut = Array.ConvertAll(folds, own => own == fold ? 1.0 : 0.0);
            ValueTerms terms = ProblemException.At($"Cross-fitting without fold {fold + 1} of {Options.Folds}", () =>
                new ValueTerms(
                    (
                        solution.Induction with
                        {
                            Nuisance = Nuisance
                                .Weigh(Cohort, Array.ConvertAll(heldOut, held => 1 - held))
                                .WithPropensities(Options),
                        }
                    ).Solve()
                )
            );
            ipw = [.. ipw.Select((term, row) => heldOut[row] == 0 ? term : terms.Ipw[row])];
            aipw = [.. aipw.Select((term, row) => heldOut[row] == 0 ? term : terms.Aipw[row])];
        }

        return double.IsFinite(ipw.Total() + aipw.Total())
            ? value with
            {
                CrossFittedIpw = Bounded(sandwich.Mean(ipw, [])),
                CrossFittedAipw = Bounded(sandwich.Mean(aipw, [])),
            }
            : throw ProblemException.Estimation(
                FailureCause.Separation,
                "Cross-fitting gave some held-out patient a chance of 0. Use fewer propensity terms, or more folds."
            );
    }

    public ValueList<Comparison> Comparisons(ICollection<Note> notes, bool forReport = false)
    {
        if (weighted is not var (ipw, aipw))
        {
            return [];
        }

        List<Comparison> comparisons = [Compare([], observed, observed)];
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
            if (Weighted(new ValueTerms(fixedCare), itsSandwich) is var (fixedIpw, fixedAipw))
            {
                comparisons.Add(Compare(labels, fixedIpw, fixedAipw));
            }
            else
            {
                notes.Add(Note.Info($"Nobody followed the sequence {string.Join(", ", labels)}, so it is not compared."));
            }
        }

        return [.. comparisons];

        Comparison Compare(ValueList<string> sequence, InfluencedMean otherIpw, InfluencedMean otherAipw) =>
            new(sequence, Bounded(otherIpw), Bounded(otherAipw), Tested(ipw.Minus(otherIpw)), Tested(aipw.Minus(otherAipw)));
    }

    private static (InfluencedMean Ipw, InfluencedMean Aipw)? Weighted(ValueTerms terms, Sandwich sandwich) =>
        terms.Followers > 0 ? (terms.IpwMean(sandwich), terms.AipwMean(sandwich)) : null;

    private Estimate Bounded(InfluencedMean mean) => Wald.Bounded(mean.Value, mean.StandardError, Options.Intervals.Level);

    private Estimate Tested(InfluencedMean mean) => Wald.Tested(mean.Value, mean.StandardError, Options.Intervals.Level);
}
