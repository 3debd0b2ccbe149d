namespace Dtr.Core;

/// <summary>Picks among feasible arms. Fitting, recommending and simulating all choose through here.</summary>
internal static class Choice
{
    /// <summary>The arm with the highest score, the earliest of any that tie; -1 when there is none. NaN marks an arm that is not open.</summary>
    public static int Best(ReadOnlySpan<double> scores, double tie, int except = -1)
    {
        int best = -1;
        for (int arm = 0; arm < scores.Length; arm++)
        {
            if (arm != except && !double.IsNaN(scores[arm]) && (best < 0 || scores[arm] > scores[best] + tie))
            {
                best = arm;
            }
        }

        return best;
    }

    /// <summary>Each active patient's best feasible arm, or the best but the one in <paramref name="except"/>.</summary>
    public static int[] Best(StageData stage, double[][] contrasts, double direction, int[]? except = null)
    {
        int[] arms = new int[stage.Size];
        double[] scores = new double[stage.Arms];
        for (int row = 0; row < arms.Length; row++)
        {
            for (int arm = 0; arm < scores.Length; arm++)
            {
                scores[arm] = stage.Feasible[arm][row] == 0 ? double.NaN : direction * contrasts[arm][row];
            }

            arms[row] = Math.Max(0, Best(scores, stage.Tie, except?[row] ?? -1));
        }

        return arms;
    }
}
