namespace Dtr.Core;

/// <summary>A tree is saved as expressions, which are read again here: they must give every patient the option that the search did.</summary>
internal static class TreeCheck
{
    public static void RequireFaithful(Regime regime, Solution solution)
    {
        foreach (StageSolution stage in solution.Stages.Where(stage => stage.Rule?.Definition is TreeRule))
        {
            Func<int, Cell[]> history = regime.Layout.Reader(solution.Cohort.Table);
            Decider decider = regime.Deciders[stage.Data.Stage.Number - 1];
            bool Agrees(int row) =>
                decider.Contrast!.Contrasts(history(row)) is { } ranks
                && decider.Best(ranks, arm => stage.Data.Treatment.Feasible[arm][row] != 0) == stage.Rule!.Arms[row];

            if (!stage.Data.Rows.All(Agrees))
            {
                throw ProblemException.Model(
                    $"{stage.Data.Stage.Title}: The tree cannot be written down exactly in the data's columns. "
                        + "Put plain columns in contrast, computing any others beforehand."
                );
            }
        }
    }
}
