namespace Dtr.Core;

/// <summary>Selects terms going backward through the stages, each on the pseudo-outcome of the stages after it as they were selected.</summary>
internal sealed record Selecting(Estimator Estimator, FitOptions Options, CancellationToken Cancellation)
{
    /// <summary>A selection whose penalties are used again, in place of cross-validation.</summary>
    public CohortSelection? PenaltiesOf { get; init; }

    public static Selecting As(Induction induction) => new(induction.Estimator, induction.Options, induction.Cancellation);

    /// <summary>The cohort with the terms that a subsample selects afresh from all the candidates; the same object if no stage selects.</summary>
    public Cohort Narrow(Cohort cohort, Subsample? subsample = null)
    {
        Cohort candidates = cohort.Selection?.Candidates ?? cohort;
        return candidates.Stages.Any(stage => stage.Stage.HasCandidates) ? Select(candidates, subsample).Narrow() : cohort;
    }

    public CohortSelection Select(Cohort candidates, Subsample? subsample)
    {
        Nuisance nuisance = Nuisance.Weigh(candidates, subsample);
        var kept = new KeptTerms?[candidates.Stages.Count];
        int first = candidates.Stages.TakeWhile(stage => !stage.Stage.HasCandidates).Count();
        double[] response = candidates.Outcome;
        for (int index = kept.Length - 1; index >= first; index--)
        {
            StageData stage = candidates.Stages[index];
            if (stage.Stage.HasCandidates)
            {
                var lassos = new StageLassos(nuisance, stage, response, Options, Cancellation)
                {
                    Earlier = PenaltiesOf?.Stages[index],
                };
                var selector = new StageSelector(nuisance, stage, lassos, Estimator.UsesPropensity, Options);
                KeptTerms own = kept[index] = selector.Select();
                stage = index > first ? own.Narrow(stage) : stage;
            }

            response = index > first ? PseudoOutcome(nuisance, stage, response) : response;
        }

        return new CohortSelection(candidates, kept);
    }

    /// <summary>The same weights in a study of one decision.</summary>
    public static Nuisance Alone(Nuisance nuisance, StageData stage) =>
        nuisance with
        {
            Cohort = nuisance.Cohort with { Stages = [stage] },
            Propensities = [null],
        };

    private double[] PseudoOutcome(Nuisance nuisance, StageData stage, double[] response)
    {
        Nuisance alone = Alone(nuisance with { Cohort = nuisance.Cohort with { Outcome = response } }, stage);
        alone = Estimator.UsesPropensity ? alone.WithPropensities(Options) : alone;
        return new Induction(alone, Estimator, Options, Cancellation).Solve().Value;
    }
}
