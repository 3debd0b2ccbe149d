namespace Dtr.Core;

/// <summary>Estimates some regimes, and puts their comparison together.</summary>
/// <param name="whole">The patients; or with imputations, all the sets' rows.</param>
/// <param name="imputed">The imputed data sets, if there are any.</param>
/// <param name="options">How to fit the working models.</param>
/// <param name="notes">Takes what is noticed.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ComparisonBuilder(
    Cohort whole,
    ImputedCohorts? imputed,
    FitOptions options,
    List<Note> notes,
    CancellationToken cancellation
)
{
    private IReadOnlyList<Cohort> Cohorts => imputed?.Cohorts ?? [whole];

    public RegimeComparison Build(Model written, List<Candidate> candidates)
    {
        List<Followed> followed = Estimable(candidates);
        RegimeMeans[] sets = imputed?.Each(notes, (set, own) => Estimate(set, followed, own)) ?? [Estimate(0, followed, notes)];
        var weighted = new JointMeans(sets, mean => mean.Weighted);
        var aipw = new JointMeans(sets, mean => mean.Aipw);
        ValueList<ComparedRegime> regimes =
        [
            .. followed.Select((each, place) => each.With(weighted.Mean(place), aipw.Mean(place))),
        ];
        return new RegimeComparison(
            written,
            options,
            imputed?.Sample ?? whole.Sample,
            Infer(weighted, regimes),
            Infer(aipw, regimes)
        )
        {
            Regimes = regimes,
            Differences =
            [
                .. from first in regimes.Index()
                from second in regimes.Index().Skip(first.Index + 1)
                select new RegimeDifference(
                    first.Item,
                    second.Item,
                    weighted.Difference(first.Index, second.Index),
                    aipw.Difference(first.Index, second.Index)
                ),
            ],
            Design = TrialDesign.Of(whole, Cohorts.Count),
            Curves = Curves(sets[0].Solution.Nuisance, followed),
            Codebook = whole.Codebook,
            Notes = Note.Ranked(notes),
        };
    }

    /// <summary>With imputations, those of the first set.</summary>
    private SurvivalCurves? Curves(Nuisance nuisance, List<Followed> regimes)
    {
        if (whole.FollowUp is null)
        {
            return null;
        }

        var groups = new SeparateGroups(Cohorts[0]);
        return SurvivalCurves.Of(nuisance, regimes.Select(Treatments), sequences: []);

        IEnumerable<double[][]> Treatments(Followed each) =>
            nuisance.Cohort.Stages.Zip(groups.Arms(each.Regime.Arms(Cohorts[0])), (stage, arms) => stage.Treatment.Code(arms));
    }

    private JointInference Infer(JointMeans means, ValueList<ComparedRegime> regimes)
    {
        JointInference inference = means.Inference(regimes);
        if (!inference.Omnibus.HasValue)
        {
            notes.Add(
                Note.Warning(
                    "There is no test that all the means are equal: a regime has too few followers, the clusters are too few for so "
                        + "many regimes, or the regimes are all one.",
                    Doubt.Intervals
                )
            );
        }

        return inference;
    }

    /// <summary>The regimes that have an estimate in every data set.</summary>
    private List<Followed> Estimable(List<Candidate> candidates)
    {
        List<Followed> kept = [];
        List<(string, string)> leftOut = [];
        foreach (Candidate regime in candidates)
        {
            cancellation.ThrowIfCancellationRequested();
            Adherence[] sets =
            [
                .. Cohorts.Select(cohort => ProblemException.At(regime.Name, () => new Adherence(cohort, regime.Arms(cohort)))),
            ];
            if (sets.Select(ComparisonChecks.Unestimable).OfType<string>().FirstOrDefault() is { } why)
            {
                leftOut.Add((regime.Name, imputed is null ? why : $"in at least one imputation, {why}"));
            }
            else
            {
                kept.Add(new Followed(regime, sets));
            }
        }

        notes.AddRange(ComparisonChecks.OnLeftOut(leftOut));
        return kept.Count >= 2
            ? kept
            : throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                "Fewer than two regimes can be estimated, so there is nothing to compare."
            );
    }

    private RegimeMeans Estimate(int set, List<Followed> regimes, List<Note> found)
    {
        Cohort cohort = Cohorts[set];
        var groups = new SeparateGroups(cohort);
        notes.RemoveAll(groups.Superseded.Contains);
        found.AddRange(groups.Notes);

        Nuisance nuisance = Nuisance.Weigh(groups.Cohort).WithPropensities(options);
        var outcomeModels = new Induction(nuisance, options.Method.Estimator(), options, cancellation);
        List<Candidate> standIns = regimes.ConvertAll(regime => FirstAlike(regime, regimes, set, found));
        var means = RegimeMeans.Of(standIns.Select(regime => groups.Arms(regime.Arms(cohort))), outcomeModels);
        found.AddRange(FitChecks.OnPositivity(means.Solution));
        found.AddRange(ModelAdvice.OnUnusedDropout(cohort.Model));
        found.AddRange(
            ComparisonChecks.OnFewFollowers(regimes.Zip(means.Means, (each, mean) => (each.Regime.Name, each.Sets[set], mean)))
        );
        return means;
    }

    /// <summary>Regimes that differ only for patients who have left them are one, and noise in their Q-functions must not tell them apart.</summary>
    private static Candidate FirstAlike(Followed own, List<Followed> all, int set, List<Note> found)
    {
        Candidate first = all.First(other => other.Sets[set].IsAlike(own.Sets[set])).Regime;
        if (first != own.Regime)
        {
            found.Add(
                Note.Info(
                    $"'{first.Name}' and '{own.Regime.Name}' treat all these patients alike, so they have the same estimates."
                )
            );
        }

        return first;
    }

    /// <summary>A regime, with its followers in each data set.</summary>
    private sealed record Followed(Candidate Regime, Adherence[] Sets)
    {
        public ComparedRegime With(Estimate weighted, Estimate aipw) =>
            new(
                Regime.Name,
                Regime.Sequence,
                Regime.Words,
                new PooledCounts(Sets.Length).Of(Sets.Sum(set => set.Followers)),
                weighted,
                aipw
            );
    }
}
