namespace Dtr.Core;

/// <summary>Some patients who are randomised at a stage among the same options.</summary>
/// <param name="Stage">The stage.</param>
/// <param name="Open">Those options, as arms: the ones that are feasible and have a positive probability.</param>
/// <param name="Rows">The patients.</param>
internal sealed record Randomisation(StageData Stage, ValueList<int> Open, int[] Rows)
{
    /// <summary>Those of some patients who face a stage, grouped by the options that are open to them, in the order of the options.</summary>
    public static List<Randomisation> Among(StageData stage, IEnumerable<int> rows) =>
        [
            .. rows.Where(row => stage.Active[row] != 0)
                .GroupBy(row => OpenArms(stage, row))
                .OrderByDescending(group => group.Key)
                .Select(group => new Randomisation(
                    stage,
                    [.. Enumerable.Range(0, stage.Arms).Where(arm => (group.Key & Bit(arm)) != 0)],
                    [.. group]
                )),
        ];

    public int[] Receiving(int arm) => Array.FindAll(Rows, row => Stage.Treatment.Received[arm][row] != 0);

    /// <summary>The first arm has the highest bit, so that groups sort in the order of their options.</summary>
    private static long Bit(int arm) => 1L << (Limits.Options - arm);

    private static long OpenArms(StageData stage, int row)
    {
        double[][] open = stage.KnownProbabilities ?? stage.Treatment.Feasible;
        long bits = 0;
        for (int arm = 0; arm < open.Length; arm++)
        {
            bits |= open[arm][row] > 0 ? Bit(arm) : 0;
        }

        return bits;
    }
}
