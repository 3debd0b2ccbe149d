namespace Dtr.Core;

/// <summary>Notices reasons to doubt a fit that has succeeded.</summary>
internal static class FitChecks
{
    /// <summary>A probability this near 0 lets one patient stand for a hundred.</summary>
    private const double SmallProbability = 0.01;

    /// <summary>A propensity term with a p-value below this plainly predicts treatment.</summary>
    private const double Plain = 1e-3;

    public static IEnumerable<Note> OnFit(Solution solution, Sandwich sandwich, ValueList<StageFit> stages)
    {
        FitOptions options = solution.Induction.Options;
        return
        [
            .. ModelAdvice.OnUnusedDropout(solution.Cohort.Model),
            .. solution.Induction.Estimator.Check(solution.Cohort, solution, PredictsTreatment),
            .. ThinEvidence.Run(solution, sandwich),
            .. OnPositivity(solution),
            .. OnResamples(solution.Cohort, stages),
            .. OnRegularity(stages, options),
        ];

        bool PredictsTreatment(BoundStage stage, string term) =>
            term != Term.Intercept
            && stages[stage.Number - 1].Propensity.Any(row => row.Term == term && row.Estimate.PValue.Or(1) < Plain);
    }

    public static IEnumerable<Note> OnPositivity(Solution solution)
    {
        IEnumerable<(BoundStage, string)> findings =
            from pair in solution.Cohort.Stages.Zip(solution.Nuisance.Propensities)
            where pair.Second is not null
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
            .Concat(heavy > 0 ? [staying] : []);
    }

    private static IEnumerable<Note> OnRegularity(ValueList<StageFit> stages, FitOptions options)
    {
        List<StageFit> doubtful = [.. stages.Where(stage => stage.NonRegularShare.Or(0) > NonRegularity.Doubtful)];
        if (doubtful.Count == 0 || options.Intervals.Kind == IntervalKind.MOutOfN)
        {
            yield break;
        }

        // The share can only grow toward the first stage, so the doubtful stages come first.
        string which = doubtful is [var only]
            ? BoundStage.Name(only.Number, only.Treatment)
            : $"Stages {doubtful[0].Number} to {doubtful[^1].Number}";
        yield return Note.Warning(
            $"{which}: For {(doubtful.Count == 1 ? "" : "up to ")}{Numerals.Percent(doubtful[0].NonRegularShare.Value)} of patients a later contrast "
                + $"cannot be told from zero, so the {(options.Intervals.Kind == IntervalKind.Sandwich ? "Wald" : "bootstrap")} intervals are doubtful. "
                + "The m-out-of-n bootstrap (--ci m-out-of-n) allows for that.",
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
