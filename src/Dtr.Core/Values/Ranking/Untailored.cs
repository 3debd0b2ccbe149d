namespace Dtr.Core;

/// <summary>A regime that ignores the history: at each stage one order of the arms, of which a patient has the first that is feasible.</summary>
/// <param name="Orders">For each of the cohort's stages, the arms that some patient has, in order.</param>
internal sealed record Untailored(ValueList<ValueList<int>> Orders)
{
    /// <summary>
    /// The rivals that some fitted regimes must beat. Each one's own commonest choices come first: they are the hardest to beat, and the
    /// fixed sequences may lack them, if there are too many to list or an option needs a better fallback than the first.
    /// </summary>
    public static List<Untailored> Rivals(IReadOnlyList<CrossFitting> fits, ICollection<Note> notes)
    {
        Cohort cohort = fits[0].Solution.Cohort;
        IEnumerable<Untailored> commonest = fits.Select(fit => new Untailored([.. fit.Solution.Stages.Select(Commonest)]));
        IEnumerable<Untailored> listed = new FixedSequences(fits[0].Solution, fits[0].Sandwich)
            .Choose(forReport: false, notes)
            .Select(arms => new Untailored([.. cohort.Stages.Zip(arms, (stage, arm) => Completed(stage, [arm]))]));
        return [.. commonest.Union(listed)];
    }

    /// <summary>For each stage, each patient's arm.</summary>
    public int[][] Arms(Cohort cohort) => [.. cohort.Stages.Zip(Orders, ArmsAt)];

    /// <summary>For each of the model's stages, the options in order.</summary>
    public ValueList<ValueList<string>> Options(Cohort cohort) =>
        [
            .. cohort.Model.Stages.Select(stage =>
                cohort.IndexOf(stage) is >= 0 and int index ? Orders[index].Select(arm => stage.ArmLabels[arm]).ToValueList() : []
            ),
        ];

    public string Words(Cohort cohort) => string.Join(", then ", cohort.Stages.Zip(Orders, (stage, order) =>
            {
                string treatment = stage.Stage.Treatment.Name;
                List<string> options = [.. order.Select(arm => cohort.Codebook.Show(treatment, stage.Stage.ArmLabels[arm]))];
                string fallbacks = options.Count == 1 ? "" : $" (if not feasible, {string.Join(", else ", options.Skip(1))})";
                return $"{treatment} = {options[0]}{fallbacks}";
            }));

    private static int[] ArmsAt(StageData stage, ValueList<int> order)
    {
        int[] arms = new int[stage.Size];
        foreach (int row in stage.Rows)
        {
            arms[row] = order.First(arm => stage.Treatment.Feasible[arm][row] != 0);
        }

        return arms;
    }

    /// <summary>Each arm in turn is the one most often chosen where it is feasible, among the patients whom the earlier ones did not serve.</summary>
    private static ValueList<int> Commonest(StageSolution stage)
    {
        double[][] feasible = stage.Data.Treatment.Feasible;
        double[] unserved = stage.Data.Active;
        List<int> order = [];
        while (unserved.Total() > 0)
        {
            int next = Enumerable
                .Range(0, feasible.Length)
                .Where(arm => Vectors.Dot(feasible[arm], unserved) > 0)
                .MaxBy(arm => Vectors.Dot(stage.Chosen[arm], unserved) / Vectors.Dot(feasible[arm], unserved));
            order.Add(next);
            unserved = unserved.Minus(unserved.Times(feasible[next]));
        }

        return Completed(stage.Data, order);
    }

    /// <summary>Some leading arms and then the rest in their order, without any that no patient would have.</summary>
    private static ValueList<int> Completed(StageData stage, List<int> leading)
    {
        ValueList<int> all = [.. leading.Union(Enumerable.Range(0, stage.Arms))];
        int[] arms = ArmsAt(stage, all);
        HashSet<int> given = [.. stage.Rows.Select(row => arms[row])];
        return [.. all.Where(given.Contains)];
    }
}
