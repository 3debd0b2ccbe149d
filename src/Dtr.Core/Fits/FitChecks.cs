namespace Dtr.Core;

/// <summary>Notices reasons to doubt a fit that has succeeded.</summary>
internal static class FitChecks
{
    /// <summary>At this probability or below, a patient's inverse probability weight is 100 or more.</summary>
    private const double SmallProbability = 0.01;

    /// <summary>A propensity term with a p-value below this is taken to predict treatment.</summary>
    private const double Predictive = 1e-3;

    public static IEnumerable<Note> OnFit(Solution solution, Sandwich sandwich, ValueList<StageFit> stages) =>
        [
            .. OnSolution(solution, sandwich, stages),
            .. OnResamples(solution.Cohort, stages),
            .. OnRegularity(
                stages,
                solution.Induction.Options.Intervals.Kind,
                "The m-out-of-n bootstrap (--ci m-out-of-n) allows for that."
            ),
        ];

    /// <summary>The doubts about pooled results, beyond those about each imputed data set's solution.</summary>
    public static IEnumerable<Note> OnPooledFit(ValueList<StageFit> stages, int imputations) =>
        [
            .. OnRegularity(stages, IntervalKind.Sandwich, "Pooling over imputations does not allow for that."),
            .. OnImputationCount(stages, imputations),
        ];

    /// <summary>The doubts about the model and the evidence, whatever the kind of interval.</summary>
    public static IEnumerable<Note> OnSolution(Solution solution, Sandwich sandwich, ValueList<StageFit> stages)
    {
        return
        [
            .. ModelAdvice.OnUnusedDropout(solution.Cohort.Model),
            .. solution.Induction.Estimator.Check(solution.Cohort, solution, PredictsTreatment),
            .. solution.Induction.Estimator.Rules is null ? ThinEvidence.Run(solution, sandwich) : [],
            .. DoseChecks.OnRule(solution, sandwich),
            .. ParabolaCheck.Run(solution),
            .. OnPositivity(solution),
        ];

        bool PredictsTreatment(BoundStage stage, string term) =>
            term != Term.Intercept
            && stages[stage.Number - 1].Propensity.Any(row => row.Term == term && row.Estimate.PValue.Or(1) < Predictive);
    }

    public static IEnumerable<Note> OnPositivity(Solution solution)
    {
        IEnumerable<(BoundStage, string)> findings =
            from pair in solution.Cohort.Stages.Zip(solution.Nuisance.Propensities)
            where pair.Second is { Dose: null }
            let extreme = pair.First.Rows.Count(row => IsExtreme(pair.First, pair.Second!.Probabilities, row))
            where extreme > 0
            select (pair.First.Stage, $"Positivity is in doubt for {Numerals.Count(extreme, "patient")}.");
        int heavy = solution.Nuisance.DropoutWeights.Count(weight => weight > 1 / SmallProbability);
        Note staying = Note.Warning(
            $"Positivity is in doubt for {Numerals.Count(heavy, "patient")}, with a probability below 1% of staying in the study. "
                + "Each stands for over a hundred, so try fewer dropout terms.",
            Doubt.Evidence
        );
        return StageFindings
            .Warn(
                findings,
                "They had a propensity of 1% or less for some feasible option, so for patients like them the rule rests on the model more than on "
                    + "the data. If that option was closed to them, say so in feasible or eligible.",
                Doubt.Evidence
            )
            .Concat(heavy > 0 ? [staying] : [])
            .Concat(DoseChecks.OnPositivity(solution))
            .Concat(SurvivalChecks.OnCensoring(solution.Nuisance));
    }

    /// <summary>White, Royston and Wood's (2011) rule of thumb: at least as many imputations as the percentage of missing information.</summary>
    private static IEnumerable<Note> OnImputationCount(ValueList<StageFit> stages, int imputations)
    {
        double most = stages
            .SelectMany(stage => stage.Contrast)
            .Select(row => row.Estimate.Pooling.Select(pooling => pooling.FractionOfMissingInformation).Or(0))
            .DefaultIfEmpty()
            .Max();
        if (100 * most > imputations)
        {
            yield return Note.Info(
                $"Up to {Numerals.Percent(most)} of the information on a contrast coefficient is missing, so another {imputations} imputations "
                    + "could give somewhat different results. As a rule of thumb, make as many imputations as that percentage."
            );
        }
    }

    private static IEnumerable<Note> OnRegularity(ValueList<StageFit> stages, IntervalKind intervals, string remedy)
    {
        List<StageFit> doubtful = [.. stages.Where(stage => stage.NonRegularShare.Or(0) > NonRegularity.Doubtful)];
        if (doubtful.Count == 0 || intervals == IntervalKind.MOutOfN)
        {
            yield break;
        }

        // The share can only grow toward the first stage, so the doubtful stages come first.
        string which = doubtful is [var only]
            ? BoundStage.Name(only.Number, only.Treatment)
            : $"Stages {doubtful[0].Number} to {doubtful[^1].Number}";
        yield return Note.Warning(
            $"{which}: For {(doubtful.Count == 1 ? "" : "up to ")}{Numerals.Percent(doubtful[0].NonRegularShare.Value)} of patients a later contrast "
                + $"cannot be told from zero, so the {(intervals == IntervalKind.Sandwich ? "Wald" : "bootstrap")} intervals are doubtful. "
                + remedy,
            Doubt.Intervals
        );
    }

    private static IEnumerable<Note> OnResamples(Cohort cohort, ValueList<StageFit> stages)
    {
        List<(BoundStage, string)> findings =
        [
            .. from stage in stages
            from resampling in stage.Resampling.AsEnumerable()
            let failed = resampling.Failures.Sum(failure => failure.Count)
            where failed > 0
            select (
                cohort.Model.Stages[stage.Number - 1],
                $"{failed} of {Numerals.Count(resampling.Resamples, "resample")} gave no estimate, and are left out."
            ),
        ];
        string cause = findings.Count == 0 ? "" : Subgroups.Blame(cohort, "resample");
        return StageFindings.Warn(
            findings,
            $"{cause}That narrows the intervals: use fewer terms, or merge rare options and levels.",
            Doubt.Intervals
        );
    }

    private static bool IsExtreme(StageData stage, double[][] propensities, int row)
    {
        for (int arm = 0; arm < propensities.Length; arm++)
        {
            if (stage.Treatment.Feasible[arm][row] != 0 && propensities[arm][row] <= SmallProbability)
            {
                return true;
            }
        }

        return false;
    }
}
