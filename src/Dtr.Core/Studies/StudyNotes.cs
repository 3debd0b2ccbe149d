namespace Dtr.Core;

/// <summary>What the analyst should know about a finished study: what was left out, and which figures are absent and why.</summary>
internal static class StudyNotes
{
    /// <summary>Leaving out more than this share of the replicates may bias the figures by more than their Monte Carlo error.</summary>
    private const double DoubtfulShare = 0.01;

    public static List<Note> Of(StudyPlan plan, PartialStudy whole, ValueList<StudyCell> cells)
    {
        List<Note> notes = [.. plan.Cells[0].Notes.Select(note => note with { Message = $"In a pilot data set: {note.Message}" })];
        if (whole.Backends.Count > 1)
        {
            notes.Add(Note.Info($"The replicates ran on {string.Join(" and ", whole.Backends)}, so the last digits may differ from a run on one of them."));
        }

        for (int method = 0; method < plan.Options.Methods.Count; method++)
        {
            AddFailures(notes, plan, cells, method);
        }

        if (plan.Options.ValuePatients > 0 && !plan.Cells[0].HasTruth)
        {
            notes.Add(Note.Info("Without a 'truth' for every stage there is no optimal regime, so efficiency and regret are left out."));
        }

        if (cells.Any(cell => cell.Methods.Any(method => method.Regret.HasValue && !method.Efficiency.HasValue)))
        {
            notes.Add(Note.Info("Efficiency is left out where the optimal value cannot be told from zero. Read the regret instead."));
        }
        else if (cells.Any(cell => cell.OptimalValue is { HasValue: true, Value.Value: < 0 }) || IsMinimized(plan, cells))
        {
            notes.Add(Note.Info("Efficiency is the value over the optimal value, so it may exceed 1 for a worse regime here. The regret reads the same always."));
        }

        if (plan.Options.Replicates >= ReplicateBlock.Size && cells.Any(cell => cell.Methods.Any(BeatsTheTruth)))
        {
            notes.Add(Note.Warning("An estimated regime does clearly better than the one that 'truth' defines, so that is not the optimal regime. Check 'truth' and 'goal'."));
        }

        return notes;
    }

    private static bool IsMinimized(StudyPlan plan, ValueList<StudyCell> cells) => plan.Scenario.Model.Goal == Goal.Minimize && cells[0].OptimalValue.HasValue;

    private static bool BeatsTheTruth(MethodSummary method) =>
        method.Regret is { HasValue: true, Value: { Mcse: { HasValue: true, Value: > 0 and var error }, Value: var regret } } && regret < -6 * error;

    private static void AddFailures(List<Note> notes, StudyPlan plan, ValueList<StudyCell> cells, int method)
    {
        int worst = 0;
        for (int cell = 1; cell < cells.Count; cell++)
        {
            worst = cells[cell].Methods[method].Failed > cells[worst].Methods[method].Failed ? cell : worst;
        }

        MethodSummary summary = cells[worst].Methods[method];
        if (summary.Failed == 0)
        {
            return;
        }

        string where = cells.Count == 1 ? "" : $" at worst ({SweepGrid.Describe(plan.Cells[worst].Scenario, plan.Options.Sweeps)})";
        notes.Add(new Note(
            summary.Failed > DoubtfulShare * plan.Options.Replicates ? NoteLevel.Warning : NoteLevel.Info,
            $"{summary.Method.Title()} failed in {summary.Failed} of {Numerals.Count(plan.Options.Replicates, "replicate")}{where}, which are left "
            + $"out of its figures. To see why, fit the data of 'dtr generate --replicate {summary.FirstFailed.Value}' with the same seed and settings."));
    }
}
