namespace Dtr.Core;

/// <summary>Reasons to doubt a sample size.</summary>
internal static class PowerNotes
{
    /// <summary>Below this many independent units, the uncorrected sandwich is plainly too small.</summary>
    private const int FewUnits = 40;

    private const int FewCorrectedUnits = 12;

    private const double ManyFailures = 0.01;

    /// <summary>A size up to this multiple of the significance level is usual for a Wald test.</summary>
    private const double UsualSize = 1.2;

    public static IEnumerable<Note> Of(SampleSize result, Criterion criterion, Criterion? underNull)
    {
        ScenarioCell cell = criterion.Job.Cell;
        IEnumerable<Note> onPilot = cell.Notes.Concat(
            criterion.Job.Regimes.Count == 0 ? OnMethod(cell, criterion.Job.Methods[0]) : []
        );
        PowerPoint? nearest = result
            .Curve.Where(point => !result.Patients.HasValue || point.Replicates == result.Options.Replicates)
            .MinBy(point => Math.Abs(point.Patients - result.Patients.Or(result.Options.MostPatients)));
        return
        [
            .. onPilot.Select(note => note with { Message = $"In a pilot data set: {note.Message}" }),
            .. criterion.Notes,
            .. nearest is null ? [] : OnFailures(nearest, criterion.Job, "").Concat(OnRegret(nearest)),
            .. OnAnswer(result),
            .. OnSandwich(result, criterion),
            .. underNull is null ? [] : OnSize(result, underNull),
        ];
    }

    private static List<Note> OnMethod(ScenarioCell cell, Method method)
    {
        List<Note> notes = [];
        Cohort completed = method.Estimator().Complete(cell.Pilot, notes);
        return [.. notes, .. method.Estimator().Check(completed, null, (_, _) => false)];
    }

    private static IEnumerable<Note> OnFailures(PowerPoint point, ReplicateJob job, string setting)
    {
        if (point.Failed > 0)
        {
            string causes = Listing.Of(point.Failures.Select(failure => failure.Cause.Phrase()));
            string message =
                $"With n = {point.Patients}{setting}, {point.Failed} of {Numerals.Count(point.Replicates, "replicate")} could not be analysed "
                + $"({causes}), and count as no success. 'dtr generate --set n={point.Patients} --replicate {point.FirstFailed.Value}', "
                + "with the same seed and settings, gives the first of them.";
            yield return point.Failed > ManyFailures * point.Replicates
                ? Note.Warning(
                    message
                        + StudyNotes.Explain(job with { Cell = job.Cell.WithPatients(point.Patients) }, point.FirstFailed.Value)
                )
                : Note.Info(message);
        }
    }

    private static IEnumerable<Note> OnRegret(PowerPoint point)
    {
        if (Math.Abs(point.MeasurementBias) > Math.Max(0.005, 2 * point.Power.Mcse.Or(0)))
        {
            yield return Note.Warning(
                $"Each regret is measured with an error that may shift the power by about {Numerals.Percent(Math.Abs(point.MeasurementBias))}. "
                    + "Raise --value-patients."
            );
        }

        if (point.Regret is { HasValue: true, Value: var regret } && StudyNotes.IsClearlyNegative(regret))
        {
            yield return StudyNotes.BetterThanOptimal;
        }
    }

    private static IEnumerable<Note> OnAnswer(SampleSize result)
    {
        if (result.Patients.HasValue && !result.Upper.HasValue)
        {
            yield return Note.Warning(
                "Even at the limit on n, the power cannot be told from the target, so the interval has no upper end. Raise --replicates or --max-n."
            );
        }
    }

    private static IEnumerable<Note> OnSandwich(SampleSize result, Criterion criterion)
    {
        PowerOptions options = result.Options;
        bool hasClusters = result.Scenario.Model.Cluster.HasValue;
        if (result.Step > 1 && !hasClusters && options.UsesIntervals)
        {
            yield return Note.Warning(
                "The patients are generated in clusters but analysed as independent, so the power and n may be far too favourable. "
                    + "Add cluster = \"cluster\" to the scenario.",
                Doubt.Value
            );
            yield break;
        }

        bool canCorrect = hasClusters || criterion.Job.Regimes.Count == 0;
        if (options.SmallSample && !canCorrect)
        {
            yield return Note.Info("Without clusters, the small-sample correction leaves a weighted mean's error as it is.");
        }

        int few = options.SmallSample && canCorrect ? FewCorrectedUnits : FewUnits;
        if (
            options is { UsesIntervals: true, NullSettings.Count: 0 }
            && result.Patients.HasValue
            && result.Patients.Value / result.Step < few
        )
        {
            yield return Note.Warning(
                $"With so few {(result.Step > 1 ? "clusters" : "patients")} the sandwich's errors may be too small, which would overstate the power."
                    + (options.IsTest ? " Check the test's size with --null." : "")
                    + (canCorrect && !options.SmallSample ? " --small-sample corrects the errors." : ""),
                Doubt.Intervals
            );
        }
    }

    private static IEnumerable<Note> OnSize(SampleSize result, Criterion underNull)
    {
        PowerPoint size = result.Size.Value;
        double nominal = 1 - result.Options.Level;
        double rounding = 1e-9 * Math.Abs(result.TrueEffect.Select(effect => effect.Value).Or(0));
        if (
            !underNull.HasNoEffect
            && underNull.TrueEffect is { HasValue: true, Value.Value: var left }
            && Math.Abs(left) > rounding
        )
        {
            yield return Note.Warning(
                $"Under --null the true effect is {Numerals.Rounded(left, 3)}, not 0, so its rejections are a power rather than the test's size."
            );
        }
        else if (size.Bound(-PowerPoint.Quantile) > UsualSize * nominal)
        {
            yield return Note.Warning(
                $"The test's size is {Numerals.Percent(size.Share)} where it should be {Numerals.Percent(nominal)}, so its power is overstated too.",
                Doubt.Intervals
            );
        }

        foreach (Note note in OnFailures(size, underNull.Job, " under the null"))
        {
            yield return note;
        }
    }
}
