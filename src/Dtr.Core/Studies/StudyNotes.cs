namespace Dtr.Core;

/// <summary>What the analyst should know about a finished study: what was left out, and which figures are absent and why.</summary>
internal static class StudyNotes
{
    /// <summary>Leaving out more than this share of the replicates may bias the figures by more than their Monte Carlo error.</summary>
    private const double DoubtfulShare = 0.01;

    /// <summary>A regret this many standard errors below zero is not Monte Carlo error, even among thousands of cells.</summary>
    private const double ClearlyNegative = 6;

    /// <summary>A failed replicate up to this size is fitted again for its message, which takes a moment.</summary>
    private const int MostPatientsRefitted = 100_000;

    public static Note BetterThanOptimal { get; } =
        Note.Warning(
            "An estimated regime does clearly better than the one that is meant to be optimal. Check 'truth' or 'optimal', and 'goal'."
        );

    public static bool IsClearlyNegative(MonteCarloFigure regret) =>
        regret.Mcse.Or(0) is > 0 and var error && regret.Value < -ClearlyNegative * error;

    public static List<Note> Of(StudyPlan plan, PartialStudy whole, ValueList<StudyCell> cells)
    {
        List<Note> notes =
        [
            .. plan.Cells[0]
                .Notes.Concat(OnMethods(plan, whole))
                .Select(note => note with { Message = $"In a pilot data set: {note.Message}" }),
            .. SearchNotes.OnShortcuts(plan.Options.PolicyTree),
            .. SearchNotes.OnSelection(plan.Scenario.Model, plan.Options),
        ];
        if (whole.Backends.Count > 1)
        {
            notes.Add(Note.Info($"The replicates ran on {string.Join(" and ", whole.Backends)}, whose last digits may differ."));
        }

        for (int method = 0; method < plan.Options.Methods.Count; method++)
        {
            AddFailures(notes, plan, cells, method);
        }

        if (plan.Options.ValuePatients > 0)
        {
            AddValues(notes, plan, cells);
        }

        return notes;
    }

    /// <summary>Each cause that left methods with no replicate at all, in the first cell where it did.</summary>
    public static IEnumerable<TotalFailure> TotalFailures(StudyPlan plan, ValueList<StudyCell> cells, Replay replay)
    {
        List<(int Cell, int Others, string Cause, MethodSummary Summary)> failures = [];
        for (int method = 0; method < plan.Options.Methods.Count; method++)
        {
            bool AllFailed(int cell) => cells[cell].Methods[method].Failed == cells[cell].Replicates;

            if (Enumerable.Range(0, cells.Count).Where(AllFailed).ToArray() is [var first, .. var others])
            {
                MethodSummary summary = cells[first].Methods[method];
                string causes = Listing.Of(summary.Failures.Select(failure => failure.Cause.Phrase()));
                string explanation = Explain(plan.Cells[first], plan.Options, summary);
                failures.Add((first, others.Length, $"Cause: {causes}.{explanation}", summary));
            }
        }

        foreach (var alike in failures.GroupBy(each => (each.Cell, each.Others, each.Cause), each => each.Summary))
        {
            (int cell, int others, string cause) = alike.Key;
            MethodSummary first = alike.First();
            string methods = Listing.Of(alike.Select(summary => summary.Method.Title()));
            string where =
                (cells.Count == 1 ? "" : $" with {SweepGrid.Describe(plan.Cells[cell].Scenario, plan.Options.Sweeps)}")
                + (others == 0 ? "" : $", and in {Numerals.Count(others, "other cell")}");
            yield return new TotalFailure(
                $"Every replicate failed{where}: {methods} failed in {first.Failed} of {Numerals.Count(first.Failed, "replicate")}, "
                    + $"which leaves no figures. {cause} To replay it:",
                replay.Commands(plan.Scenario.Model, plan.Options, cells[cell], first.Method, first.FirstFailed.Value)
            );
        }
    }

    private static List<Note> OnMethods(StudyPlan plan, PartialStudy whole)
    {
        Cohort pilot = plan.Cells[0].Bind().Pilot;
        List<Note> notes = [];
        foreach (Estimator estimator in plan.Options.Methods.Select(Methods.Estimator))
        {
            Cohort completed = Corrections.CompletesMain(whole.Software) ? estimator.Complete(pilot, notes) : pilot;
            notes.AddRange(estimator.Check(completed, null, (_, _) => false));
        }

        return notes;
    }

    private static void AddValues(List<Note> notes, StudyPlan plan, ValueList<StudyCell> cells)
    {
        if (!plan.Cells[0].HasTruth)
        {
            notes.Add(
                Note.Info(
                    "Without a 'truth' for every stage, or its 'optimal' rule, there is no optimal regime, so efficiency and regret are left out."
                )
            );
        }
        else if (plan.Scenario.Model.IsAcceleratedFailureTime)
        {
            notes.Add(
                Note.Info("Efficiency is left out, since a share of a log time depends on the unit. Read the regret instead.")
            );
        }
        else if (cells.Any(cell => cell.Methods.Any(method => method.Regret.HasValue && !method.Efficiency.HasValue)))
        {
            notes.Add(
                Note.Info("Efficiency is left out where the optimal value cannot be told from zero. Read the regret instead.")
            );
        }
        else if (
            cells.Any(cell =>
                cell.OptimalValue.HasValue && (cell.OptimalValue.Value.Value < 0) != (plan.Scenario.Model.Goal == Goal.Minimize)
            )
        )
        {
            notes.Add(
                Note.Info(
                    "Efficiency is the value over the optimal value, so here a worse regime's is above 1. Its regret is positive."
                )
            );
        }

        if (plan.Options.Replicates >= ReplicateBlock.Size && cells.Any(cell => cell.Methods.Any(BeatsTheTruth)))
        {
            notes.Add(BetterThanOptimal);
        }
    }

    private static bool BeatsTheTruth(MethodSummary method) =>
        method.Regret is { HasValue: true, Value: var regret } && IsClearlyNegative(regret);

    private static void AddFailures(List<Note> notes, StudyPlan plan, ValueList<StudyCell> cells, int method)
    {
        // Cells in which every replicate failed have a warning of their own.
        int PartlyFailed(int cell) => cells[cell].Methods[method].Failed % plan.Options.Replicates;

        int worst = Enumerable.Range(0, cells.Count).MaxBy(PartlyFailed);
        if (PartlyFailed(worst) == 0)
        {
            return;
        }

        MethodSummary summary = cells[worst].Methods[method];
        bool isDoubtful = summary.Failed > DoubtfulShare * plan.Options.Replicates;
        string where =
            cells.Count == 1 ? "" : $" at worst ({SweepGrid.Describe(plan.Cells[worst].Scenario, plan.Options.Sweeps)})";
        string message =
            $"{summary.Method.Title()} failed in {summary.Failed} of {Numerals.Count(plan.Options.Replicates, "replicate")}{where}, "
            + $"which are left out of its figures. 'dtr generate --replicate {summary.FirstFailed.Value}', with the same seed and settings, "
            + "gives the first of them.";
        notes.Add(isDoubtful ? Note.Warning(message + Explain(plan.Cells[worst], plan.Options, summary)) : Note.Info(message));
    }

    private static string Explain(CellPlan plan, StudyOptions options, MethodSummary summary) =>
        Explain(
            new ReplicateJob(plan.Bind(), [summary.Method], options.Seed, options.ValuePatients, null)
            {
                PolicyTree = options.PolicyTree,
            },
            summary.FirstFailed.Value
        );

    /// <summary>What Core says of a replicate that the job's first method failed in, since the engine gives only a cause.</summary>
    public static string Explain(ReplicateJob job, int replicate)
    {
        ScenarioCell cell = job.Cell;
        bool needsLearner = cell.Scenario.Model.Stages.Any(stage => stage.Flexible != FlexibleParts.None);
        if (needsLearner || cell.Patients > MostPatientsRefitted)
        {
            return "";
        }

        return Results.Catch(Refit).Match(_ => "", problem => $" In replicate {replicate}: {problem.Message}");

        object Refit()
        {
            Cohort cohort = ReplicateFit.Prepare(cell, job.Seed, (uint)replicate);
            FitOptions options = job.OptionsFor(job.Methods[0]) with
            {
                Seed = PlainReplicates.NestedSeed(job.Seed, (uint)replicate),
            };
            if (job.Regimes.Count > 0)
            {
                return EmbeddedMeans.Of(cohort, job.Regimes, options, tested: false, CancellationToken.None);
            }

            Regime regime = ReplicateFit.Solve(cohort, options, CancellationToken.None).ToRegime();
            return cell.Outcomes(regime, Math.Min(job.ValuePatients, MostPatientsRefitted), job.Seed, (uint)replicate);
        }
    }
}
