namespace Dtr.Core;

/// <summary>
/// Gives working models of their own to the groups of a stage that have no option in common, as if each had its own column and stage.
/// One regression could not serve them: the options would be confounded with the groups, and a propensity would have no reference.
/// </summary>
internal sealed class SeparateGroups
{
    private readonly Cohort whole;

    public SeparateGroups(Cohort cohort)
    {
        whole = cohort;
        Cohort = cohort with { Stages = [.. cohort.Stages.SelectMany(Split)] };
    }

    /// <summary>The cohort with a stage for each group. Those of one decision have the same number.</summary>
    public Cohort Cohort { get; }

    /// <summary>Says which stages were divided.</summary>
    public List<Note> Notes { get; } = [];

    /// <summary>Binding's advice to the analyst to do what is done here.</summary>
    public List<Note> Superseded { get; } = [];

    /// <summary>Each patient's arm at each group's stage, from their arms at the whole cohort's.</summary>
    public IReadOnlyList<int[]> Arms(IReadOnlyList<int[]> arms) =>
        [
            .. from part in Cohort.Stages
            let index = whole.IndexOf(part.Stage)
            let own = whole.Stages[index].Stage.Arms.Select(option => Math.Max(0, part.Stage.Arms.IndexOf(option))).ToArray()
            select Array.ConvertAll(arms[index], arm => own[arm]),
        ];

    /// <summary>The sets of arms that are linked by being open to the same patient.</summary>
    private static List<int[]> LinkedArms(StageData stage)
    {
        List<int[]> linked = [];
        foreach (Randomisation group in Randomisation.Among(stage, stage.Rows))
        {
            List<int[]> joined = linked.FindAll(arms => arms.Intersect(group.Open).Any());
            linked.RemoveAll(joined.Contains);
            linked.Add([.. joined.SelectMany(arms => arms).Union(group.Open).Order()]);
        }

        return [.. linked.OrderBy(arms => arms[0])];
    }

    private static Formula Estimable(Formula formula, FormulaReader reader, double[] active)
    {
        if (formula.Coding.Terms.Count == 0)
        {
            return formula;
        }

        bool[] isNew = ColumnSpan.Extends(Design.Of(active.Length), reader.Terms(formula), active);
        return formula with { Coding = formula.Coding with { Terms = [.. formula.Coding.Terms.Where((_, term) => isNew[term])] } };
    }

    private IEnumerable<StageData> Split(StageData stage)
    {
        bool isPlain = stage.Stage.Source is { Start.Count: 0, Shared.Count: 0, Flexible: FlexibleParts.None };
        if (!isPlain || LinkedArms(stage) is not { Count: > 1 } groups || groups.Exists(arms => arms.Length < 2))
        {
            return [stage];
        }

        ModelAdvice.OnFeasibility(stage.Stage, new Screening(whole.Model, whole.Table).Stages[stage.Stage.Number - 1], Superseded);
        Notes.Add(
            Note.Info(
                $"{stage.Stage.Title}: {groups.Count} groups of patients have no option in common, so each has its own working models, "
                    + "without any term that its other terms determine."
            )
        );
        return ProblemException.At(stage.Stage.Title, () => groups.ConvertAll(arms => Part(stage, arms)));
    }

    private StageData Part(StageData stage, int[] arms)
    {
        double[][] received = Array.ConvertAll(arms, arm => stage.Treatment.Received[arm]);
        double[] active = received.Aggregate((some, others) => some.Plus(others));
        var reader = new FormulaReader(whole.Reader, active);
        BoundStage bound = stage.Stage with
        {
            Arms = [.. arms.Select(arm => stage.Stage.Arms[arm])],
            Main = Estimable(stage.Stage.Main, reader, active),
            Contrast = Estimable(stage.Stage.Contrast, reader, active),
            Propensity = stage.Stage.Propensity is { } terms ? Estimable(terms, reader, active) : null,
        };
        return stage with
        {
            Stage = bound,
            Active = active,
            Treatment = stage.Treatment with { Active = active, Received = received, Feasible = Own(stage.Treatment.Feasible) },
            Main = reader.Basis(bound.Main, conditioned: true),
            Contrast = reader.Basis(bound.Contrast, conditioned: true),
            Precision = stage.Precision.Times(active),
            Propensity = bound.Propensity is null ? null : reader.Basis(bound.Propensity, conditioned: true),
            KnownProbabilities = stage.KnownProbabilities is { } known ? Own(known) : null,
        };

        double[][] Own(double[][] byArm) => Array.ConvertAll(arms, arm => byArm[arm].Times(active));
    }
}
