namespace Dtr.Core;

/// <summary>The patients on one path through a trial, and the paths into which it divides.</summary>
/// <param name="Label">The option that they received, or what sets them apart.</param>
/// <param name="Patients">How many they are.</param>
/// <param name="Next">The groups that they fall into, or the options that they are randomised among.</param>
internal sealed record TrialPath(string Label, int Patients, ValueList<TrialPath> Next)
{
    /// <summary>For the patients who received an option: its stage, from 1, and its place among that stage's arms.</summary>
    public (int Stage, int Arm)? Received { get; init; }

    public int Ends => Next.Count == 0 ? 1 : Next.Sum(path => path.Ends);
}

/// <summary>Reads a trial's design from its patients: who was randomised among what, and how many took each path.</summary>
internal sealed class TrialDesign
{
    /// <summary>A design with more paths than this is too large to draw.</summary>
    public const int MostPaths = 48;

    private readonly Cohort cohort;
    private readonly int sets;
    private int randomisations;

    private TrialDesign(Cohort cohort, int sets) => (this.cohort, this.sets) = (cohort, sets);

    /// <summary>The tree of the analysed patients' paths; null if it has too many.</summary>
    /// <param name="cohort">The patients.</param>
    /// <param name="sets">How many imputed data sets it stacks. The counts are means over them.</param>
    public static TrialPath? Of(Cohort cohort, int sets)
    {
        int[] rows = [.. Enumerable.Range(0, cohort.Size).Where(row => cohort.Complete[row] != 0)];
        var design = new TrialDesign(cohort, sets);
        var root = new TrialPath("All analysed", design.Count(rows), design.After(0, rows));
        return design.randomisations <= MostPaths && root.Ends <= MostPaths ? root : null;
    }

    /// <summary>The condition, in the model's own terms, that tells a group from the others at its stage; empty for everyone.</summary>
    public static string Condition(Randomisation group, IReadOnlyCollection<Randomisation> all)
    {
        BoundStage stage = group.Stage.Stage;
        List<string> holding = Restrictions(group);
        List<Randomisation> others = [.. all.Where(other => !other.Open.Equals(group.Open))];

        // Only a group that meets all of this one's conditions needs telling apart by one that fails here.
        List<string> failing =
        [
            .. others
                .Select(Restrictions)
                .Where(theirs => !holding.Except(theirs).Any())
                .SelectMany(theirs => theirs.Except(holding))
                .Distinct(),
        ];
        List<string> parts = [.. stage.Eligible is { } eligible ? [eligible.Text] : Array.Empty<string>(), .. holding];
        parts = [.. parts.Distinct(), .. failing.Select(condition => $"not ({condition})")];
        if (others.Exists(other => Restrictions(other).ToHashSet().SetEquals(holding)))
        {
            parts.Add($"the choice is among {Listing.Of(group.Open.Select(arm => stage.ArmLabels[arm]))}");
        }

        return string.Join(
            " and ",
            parts.Select(part => parts.Count > 1 && part.Contains('|', StringComparison.Ordinal) ? $"({part})" : part)
        );
    }

    private static List<string> Restrictions(Randomisation group) =>
        [.. group.Open.Select(arm => group.Stage.Stage.Feasible[group.Stage.Stage.Arms[arm]]?.Text).OfType<string>().Distinct()];

    private int Count(int[] rows) => (int)Math.Round((double)rows.Length / sets, MidpointRounding.AwayFromZero);

    /// <summary>Groups that face different stages, as responders and non-responders may, branch at the same point.</summary>
    private ValueList<TrialPath> After(int first, int[] rows)
    {
        List<TrialPath> groups = [];
        for (int stage = first; stage < cohort.Stages.Count && randomisations <= MostPaths; stage++)
        {
            StageData data = cohort.Stages[stage];
            List<Randomisation> reached = Randomisation.Among(data, rows);
            randomisations += reached.Count;
            groups.AddRange(
                reached.Select(group => new TrialPath(Condition(group, reached), Count(group.Rows), Options(group, stage)))
            );
            rows = Array.FindAll(rows, row => data.Active[row] == 0);
        }

        if (groups.Count > 0 && rows.Length > 0)
        {
            groups.Add(new TrialPath(first == 0 ? "Not randomised" : "Not randomised again", Count(rows), []));
        }

        return groups is [{ Label.Length: 0 } everyone] ? everyone.Next : [.. groups];
    }

    private ValueList<TrialPath> Options(Randomisation among, int stage)
    {
        BoundStage bound = among.Stage.Stage;
        return
        [
            .. from arm in among.Open
            let rows = among.Receiving(arm)
            select new TrialPath(
                cohort.Codebook.Show(bound.Treatment.Name, bound.ArmLabels[arm]),
                Count(rows),
                After(stage + 1, rows)
            )
            {
                Received = (bound.Number, arm),
            },
        ];
    }
}
