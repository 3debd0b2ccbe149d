namespace Dtr.Core;

/// <summary>The weighted means of a scenario's embedded regimes in one replicate, as <c>dtr compare</c> estimates them.</summary>
internal static class EmbeddedMeans
{
    /// <summary>What fits the model beside them. No regression enters a weighted mean, but a trial that cannot be fitted is not compared.</summary>
    public const Method Method = Core.Method.QLearning;

    /// <summary>The regimes that the pilot embeds. Every replicate is held to these, so that a regime means one thing throughout.</summary>
    public static List<EmbeddedRegime> RegimesOf(ScenarioCell cell)
    {
        Model model = cell.Scenario.Model;
        ModelRules.Require(
            model.HasWeightedValues,
            $"Embedded regimes are compared by their weighted values. {ModelRules.WhyUnweighted(model)} Aim at --coefficient or --regret."
        );
        ModelRules.Require(!ModelRules.Selects(model), "select does not combine with comparing embedded regimes. Remove it.");
        if (cell.Pilot.Stages.FirstOrDefault(data => !data.Stage.Source.Propensity.HasValue) is { } lacking)
        {
            throw ProblemException.Model(
                $"{lacking.Stage.Title}: The means of embedded regimes need a propensity, such as the trial's own: propensity = 0.5."
            );
        }

        return Results
            .Catch(() => EmbeddedRegimes.Of(cell.Pilot))
            .Match(
                regimes => regimes,
                _ =>
                    throw ProblemException.Usage(
                        $"This design embeds more than {EmbeddedRegimes.Most} regimes, which is too many to size it for."
                    )
            );
    }

    public static string Name(ValueList<string> sequence) => $"'{string.Join(',', sequence)}'";

    /// <summary>Each pair of regimes, in the order in which their differences follow the means.</summary>
    public static IEnumerable<(int First, int Second)> Pairs(int regimes) =>
        from first in Enumerable.Range(0, regimes)
        from second in Enumerable.Range(first + 1, regimes - first - 1)
        select (first, second);

    /// <summary>The means; and where <paramref name="tested"/>, their errors and then each pair's difference.</summary>
    public static (Estimate[] Estimates, double DegreesOfFreedom) Of(
        Cohort cohort,
        ValueList<EmbeddedRegime> regimes,
        FitOptions options,
        bool tested,
        CancellationToken cancellation
    )
    {
        Nuisance nuisance = Nuisance.Weigh(cohort).WithPropensities(options);
        Solution solution = new Induction(nuisance, Method.Estimator(), options, cancellation).Solve();
        Followers[] followers = [.. regimes.Select(regime => FollowersOf(regime, nuisance))];
        if (!tested)
        {
            return (Array.ConvertAll(followers, own => Wald.Point(Followers.Normalise(own.Weights, nuisance).Mean)), double.NaN);
        }

        var sandwich = new Sandwich(solution);
        MeanEstimate[] means = Array.ConvertAll(followers, own => own.Normalised(sandwich));
        IEnumerable<MeanEstimate> differences = Pairs(means.Length).Select(pair => means[pair.First].Minus(means[pair.Second]));
        return ([.. means.Select(sandwich.Bounded), .. differences.Select(sandwich.Tested)], sandwich.DegreesOfFreedom);
    }

    private static Followers FollowersOf(EmbeddedRegime regime, Nuisance nuisance)
    {
        Cohort cohort = nuisance.Cohort;
        IReadOnlyList<int[]> arms = regime.Arms(cohort);
        return ComparisonChecks.Unestimable(new Adherence(cohort, arms)) is { } why
            ? throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                $"There is no estimate for {Name(regime.Sequence)}: {why}."
            )
            : new Followers(nuisance, cohort.Stages.Zip(arms, (stage, given) => stage.Treatment.Code(given)));
    }
}
