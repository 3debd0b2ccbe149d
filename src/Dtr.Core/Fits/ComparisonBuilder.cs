namespace Dtr.Core;

/// <summary>Estimates some regimes, and puts their comparison together.</summary>
/// <param name="model">The model as the analyst wrote it.</param>
/// <param name="options">How to fit it.</param>
/// <param name="notes">Takes what is noticed.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ComparisonBuilder(Model model, FitOptions options, List<Note> notes, CancellationToken cancellation)
{
    public RegimeComparison Build(Cohort cohort, List<Candidate> candidates)
    {
        List<Followed> regimes = Estimable(cohort, candidates);
        RegimeMeans[] sets = [Estimate(cohort, regimes, notes)];
        var weighted = new JointMeans(sets, mean => mean.Weighted);
        var aipw = new JointMeans(sets, mean => mean.Aipw);
        ValueList<ComparedRegime> compared =
        [
            .. regimes.Select(
                (each, place) =>
                    new ComparedRegime(
                        each.Regime.Name,
                        each.Regime.Sequence,
                        each.Regime.Words,
                        each.Adherence.Followers,
                        weighted.Mean(place),
                        aipw.Mean(place)
                    )
            ),
        ];
        JointInference[] inferences = [weighted.Inference(compared), aipw.Inference(compared)];
        if (Array.Exists(inferences, inference => !inference.Omnibus.HasValue))
        {
            notes.Add(
                Note.Warning(
                    "There is no omnibus test where the regimes do not differ, or where the clusters are too few for so many regimes.",
                    Doubt.Intervals
                )
            );
        }

        return new RegimeComparison(model, options, cohort.Sample, inferences[0], inferences[1])
        {
            Regimes = compared,
            Differences =
            [
                .. from first in compared.Index()
                from second in compared.Index().Skip(first.Index + 1)
                select new RegimeDifference(
                    first.Item,
                    second.Item,
                    weighted.Difference(first.Index, second.Index),
                    aipw.Difference(first.Index, second.Index)
                ),
            ],
            Design = TrialDesign.Of(cohort),
            Codebook = cohort.Codebook,
            Notes = Note.Ranked(notes),
        };
    }

    private List<Followed> Estimable(Cohort cohort, List<Candidate> candidates)
    {
        List<Followed> kept = [];
        List<(string, string)> leftOut = [];
        foreach (Candidate regime in candidates)
        {
            cancellation.ThrowIfCancellationRequested();
            Adherence adherence = ProblemException.At(regime.Name, () => new Adherence(cohort, regime.Arms(cohort)));
            if (ComparisonChecks.Unestimable(adherence) is { } why)
            {
                leftOut.Add((regime.Name, why));
            }
            else
            {
                kept.Add(new Followed(regime, adherence));
            }
        }

        notes.AddRange(ComparisonChecks.OnLeftOut(leftOut));
        return kept.Count >= 2
            ? kept
            : throw ProblemException.Estimation(FailureCause.EmptyArm, "Fewer than two regimes can be estimated, so there is nothing to compare.");
    }

    private RegimeMeans Estimate(Cohort cohort, List<Followed> regimes, List<Note> found)
    {
        var groups = new SeparateGroups(cohort, found);
        Nuisance nuisance = Nuisance.Weigh(groups.Cohort).WithPropensities(options);
        var outcomeModels = new Induction(nuisance, options.Method.Estimator(), options, cancellation);

        // Regimes that part only for patients who have left them are one, and noise in their Q-functions must not tell them apart.
        List<Followed> standIns = regimes.ConvertAll(regime => regimes.First(other => other.Adherence.IsAlike(regime.Adherence)));
        found.AddRange(
            from pair in regimes.Zip(standIns)
            where pair.First != pair.Second
            select Note.Info($"'{pair.Second.Regime.Name}' and '{pair.First.Regime.Name}' treat all these patients alike, so they have the same estimates.")
        );
        var means = RegimeMeans.Of(standIns.Select(each => groups.Arms(each.Regime.Arms(cohort))), outcomeModels);
        found.AddRange(FitChecks.OnPositivity(means.Solution));
        found.AddRange(ModelAdvice.OnUnusedDropout(cohort.Model));
        found.AddRange(ComparisonChecks.OnFewFollowers(regimes.Zip(means.Means, (each, mean) => (each.Regime.Name, each.Adherence, mean))));
        return means;
    }

    private sealed record Followed(Candidate Regime, Adherence Adherence);
}
