using Dtr.Core;
using static Dtr.Core.ModelFeature;

namespace Dtr.Gpu;

/// <summary>Records the passes that give a replicate's <see cref="EmbeddedMeans"/>: Σ W Y / Σ W for each regime, and its error.</summary>
internal sealed class LaneEmbeddedMeans(BackwardInduction induction, GeneratedRows generated, ValueList<EmbeddedRegime> regimes)
{
    /// <summary>The features that these passes allow for. The engine's own list may be longer.</summary>
    private static readonly ModelFeature[] Features =
    [
        ManyOptions,
        Offset,
        Eligibility,
        Feasibility,
        DropoutWeights,
        Clusters,
        Variance,
    ];

    private readonly Workspace space = induction.Algebra.Space;
    private readonly LaneAdherence[] adherence = [.. regimes.Select(regime => new LaneAdherence(generated, regime))];
    private readonly Scratch totals = induction.Algebra.Space.Reserve(regimes.Count);
    private readonly Scratch centredMeans = induction.Algebra.Space.Reserve(regimes.Count);
    private readonly FittedProbabilities[] propensities =
    [
        .. Enumerable.Range(0, induction.Rows.Stages.Length).Select(induction.Nuisance.Probabilities),
    ];

    public Verdict Verdict { get; } = new(induction.Algebra.Space);

    private ModelRows Rows => induction.Rows;

    /// <summary>The first of a model's features that these passes do not allow for.</summary>
    public static ModelFeature? Unlisted(BoundModel model) =>
        model.Stages.SelectMany(stage => Of(model.Source, stage)).Except(Features).FirstOrDefault();

    /// <summary>Writes the means; and with <paramref name="errors"/>, each pair's difference and all their standard errors.</summary>
    public void Record(Scratch estimates, Scratch? errors)
    {
        space.Pass("Means", () => WriteMeans(estimates));
        if (errors is { } slots)
        {
            space.Pass("Errors", () => WriteErrors(estimates, slots));
        }
    }

    /// <summary>Each regime's W: the dropout weight over the probability of the treatments received, or 0 for one who does not follow it.</summary>
    private Real[] Weights(Row row)
    {
        Real probability = 1;
        foreach ((StageRows stage, FittedProbabilities fitted) in Rows.Stages.Zip(propensities))
        {
            Real own = row[fitted.Probabilities[0]];
            for (int arm = 1; arm < stage.Arms; arm++)
            {
                own = Real.Select(LaneAdherence.Received(stage, arm, row), row[fitted.Probabilities[arm]], own);
            }

            probability *= Real.Select(row[stage.Active] > 0, own, 1);
        }

        Real weight = row[induction.Nuisance.Weight] / probability;
        return Array.ConvertAll(adherence, own => Real.Select(own.Follows(row), weight, 0));
    }

    /// <summary>
    /// Asks for the counts that show whether every regime has an estimate, and gives what reads them once they are summed. A lane with a
    /// choice that nobody took, or with a randomisation that is new, is rare and goes to Core, which weighs how much is missing.
    /// </summary>
    private Func<Mask> RequestCounts(CrossProducts sums, Product[] weights)
    {
        Product Count(Func<Row, Mask> holds) => space.Computed(row => holds(row).Indicator, isBinary: true);

        Product[] takers =
        [
            .. regimes
                .Zip(adherence, (regime, own) => regime.Choices.Select(choice => (Choice: choice, Adherence: own)))
                .SelectMany(choices => choices)
                .DistinctBy(each => each.Choice)
                .Select(each => Count(row => each.Adherence.Takes(each.Choice, row))),
        ];
        Product[] followers = Array.ConvertAll(weights, weight => Count(row => row[weight] > 0));
        Product strays = Count(row => adherence.Aggregate((Mask)false, (any, own) => any | own.Strays(row)));
        CrossProducts.Request counts = sums.Add(Product.One, [strays, .. takers, .. followers]);
        return () =>
        {
            Mask isThin = counts[0] > 0;
            for (int place = 0; place < takers.Length + followers.Length; place++)
            {
                isThin |= counts[1 + place] < (place < takers.Length ? 1 : ComparisonChecks.FewestFollowers);
            }

            return isThin;
        };
    }

    /// <summary>A tile for each regime, and the step that fills them from the patient's W.</summary>
    private (Product[] Tiles, Routine Step) Tiles(string name, Func<Row, int, Real, Real> value)
    {
        StoredFactor[] tiles = [.. regimes.Select(_ => space.Tile())];
        Routine step = Workspace.Step(name, 1, row =>
        {
            foreach ((int regime, Real weight) in Weights(row).Index())
            {
                tiles[regime].Write(row, value(row, regime, weight));
            }
        });
        return (Array.ConvertAll(tiles, tile => (Product)tile), step);
    }

    private void WriteMeans(Scratch estimates)
    {
        (Product[] weights, Routine step) = Tiles("Followers", (_, _, weight) => weight);
        CrossProducts sums = induction.Algebra.Sums("Means");
        CrossProducts.Request moments = sums.Add(Product.One, weights, [Product.One, Rows.Outcome]);
        Func<Mask> isThin = RequestCounts(sums, weights);
        sums.Sweep(step);
        Verdict.Clear();
        Verdict.Fail(isThin(), Verdict.Referred);
        for (int regime = 0; regime < regimes.Count; regime++)
        {
            Real mean = moments[regime, 1] / moments[regime, 0];
            totals[regime] = moments[regime, 0];
            centredMeans[regime] = mean;
            estimates[regime] = mean + generated.OutcomeCentre;
        }
    }

    private void WriteErrors(Scratch estimates, Scratch errors)
    {
        int count = regimes.Count;
        (Product[] terms, Routine step) = Tiles("Deviations", (row, regime, weight) =>
            weight * (row[Rows.Outcome] - centredMeans[regime])
        );
        new StackedSandwich(induction, terms, step, totals).WriteErrors(count * (count + 1) / 2, Describe, errors);
        EachPair((place, first, second) => estimates[place] = centredMeans[first] - centredMeans[second]);

        void Describe(LaneMatrix combinations)
        {
            Flow.For(count, regime => combinations[regime, regime] = 1);
            EachPair(
                (place, first, second) =>
                {
                    combinations[first, place] = 1;
                    combinations[second, place] = -1;
                }
            );
        }
    }

    /// <summary>Visits <see cref="EmbeddedMeans.Pairs"/>, each with its place among the estimates.</summary>
    private void EachPair(Action<Integer, Integer, Integer> visit)
    {
        int start = regimes.Count;
        for (int first = 0; first < regimes.Count - 1; first++)
        {
            (int own, int offset) = (first, start - first - 1);
            Flow.For(own + 1, regimes.Count, second => visit(second + offset, own, second));
            start += regimes.Count - first - 1;
        }
    }
}
