namespace Dtr.Core;

/// <summary>What to know of a study whose methods search for their rules, or whose stages select their terms.</summary>
internal static class SearchNotes
{
    private const double Hour = 3600;

    /// <summary>The flags that ask for these trees.</summary>
    public static string Flags(PolicyTreeOptions trees) =>
        FormattableString.Invariant($"--depth {trees.Depth}")
        + (trees.MinLeaf > 1 ? FormattableString.Invariant($" --min-leaf {trees.MinLeaf}") : "")
        + trees.SplitPoints.Select(points => FormattableString.Invariant($" --split-points {points}")).Or("")
        + trees.Lookahead.Select(depth => FormattableString.Invariant($" --lookahead {depth}")).Or("");

    public static IEnumerable<Note> OnShortcuts(PolicyTreeOptions trees) =>
        trees.SplitPoints.HasValue || trees.Lookahead.Or(trees.Depth) < trees.Depth
            ? [Note.Info($"The tree search was approximate ({Flags(trees)}), so an exact one may do otherwise.")]
            : [];

    public static IEnumerable<Note> OnSelection(Model model, StudyOptions options)
    {
        int last = model.Stages.ToList().FindLastIndex(stage => stage.Select != Selector.None) + 1;
        if (last == 0)
        {
            yield break;
        }

        yield return Note.Info("A term that the lasso leaves out counts as an estimate of 0.");
        if (options.Intervals.HasValue)
        {
            string stages = last == 1 ? "Stage 1 has" : $"Stages 1 to {last} have";
            yield return Note.Info($"{stages} no intervals here, since the usual ones would ignore the selection of terms.");
        }
    }

    /// <summary>A warning for before a run whose searches would take hours, judged from one replicate of its largest cell.</summary>
    /// <param name="plan">The study.</param>
    /// <param name="workers">The threads that share its replicates, over all shards.</param>
    public static IEnumerable<Note> OnWait(StudyPlan plan, double workers)
    {
        if (!plan.Options.Methods.Contains(Method.PolicyTree))
        {
            return [];
        }

        ReplicateJob job = plan.Job(plan.Cells.Index().MaxBy(cell => cell.Item.Scenario.Patients).Index);
        job.Check(plan.Options.Learner);
        double seconds = Results.Catch(() => SecondsOfTrees(job)).Match(stages => stages.Total(), _ => 0);
        double hours = seconds * plan.Options.Replicates * plan.Cells.Count / workers / Hour;
        string advice =
            "Fewer --replicates or a smaller --depth is quicker; --split-points and --lookahead make the search approximate.";
        return hours < 1
            ? []
            : [Note.Warning($"The tree searches may take {Numerals.Count((long)Math.Min(hours, 1e15), "hour")}. {advice}")];
    }

    private static double[] SecondsOfTrees(ReplicateJob job)
    {
        Cohort cohort = ReplicateFit.Prepare(job.Cell, job.Seed, 1);
        FitOptions options = job.OptionsFor(Method.PolicyTree);
        RuleClass trees = Method.PolicyTree.Estimator().Rules!;
        return [.. cohort.Stages.Select(stage => trees.Seconds(new SearchProblem(cohort, stage, cohort.Uncensored, options)))];
    }
}
