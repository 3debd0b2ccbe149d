namespace Dtr.Core;

/// <summary>
/// A stage's treatment: how its effect is coded, and how the best is chosen. An arm is coded by an indicator for each arm, the
/// reference first, and a dose by its powers. The coding is 0 for a patient who faced no choice.
/// </summary>
/// <param name="Active">1 for the patients who faced the choice.</param>
/// <param name="Received">The arm that each received, coded.</param>
/// <param name="Feasible">For each arm, 1 where it is feasible for an active patient.</param>
/// <param name="Direction">+1 when the largest contrast is best, and -1 when the smallest is.</param>
/// <param name="Tie">The largest difference between two contrasts that counts as none, so that rounding never breaks a tie.</param>
internal sealed record Treatment(double[] Active, double[][] Received, double[][] Feasible, double Direction, double Tie)
{
    public int Arms => Received.Length;

    /// <summary>Null for a choice among options.</summary>
    public Dosing? Dosing { get; init; }

    /// <summary>A shared array of zeros, to save allocations.</summary>
    public double[] Zeros { get; } = new double[Active.Length];

    /// <summary>The arm with the highest utility, the earliest of any that tie; -1 when there is none. NaN marks an infeasible arm.</summary>
    public static int Best(ReadOnlySpan<double> utilities, double tie, int except = -1)
    {
        int best = -1;
        for (int arm = 0; arm < utilities.Length; arm++)
        {
            if (arm != except && !double.IsNaN(utilities[arm]) && (best < 0 || utilities[arm] > utilities[best] + tie))
            {
                best = arm;
            }
        }

        return best;
    }

    /// <summary>Each patient's best treatment under some contrasts, coded.</summary>
    public double[][] Choose(double[][] contrasts) =>
        Dosing is null
            ? Code(Best(contrasts))
            : Dosing.Code(Vectors.Of(Active.Length, row => Curve(contrasts, row).Best(Tie)), Active);

    public DoseCurve Curve(double[][] contrasts, int row) =>
        new(
            Direction * contrasts[Dosing.Linear][row],
            Direction * contrasts[Dosing.Quadratic][row],
            Dosing!.Least[row],
            Dosing.Greatest[row]
        );

    /// <summary>Each active patient's best feasible arm, or the best but the one in <paramref name="except"/>.</summary>
    public int[] Best(double[][] contrasts, int[]? except = null)
    {
        int[] arms = new int[Active.Length];
        double[] utilities = new double[Arms];
        for (int row = 0; row < arms.Length; row++)
        {
            for (int arm = 0; arm < utilities.Length; arm++)
            {
                utilities[arm] = Feasible[arm][row] == 0 ? double.NaN : Direction * contrasts[arm][row];
            }

            arms[row] = Math.Max(0, Best(utilities, Tie, except?[row] ?? -1));
        }

        return arms;
    }

    public double[][] Code(int[] arms) =>
        [.. Enumerable.Range(0, Arms).Select(arm => Vectors.Of(arms.Length, row => arms[row] == arm ? Active[row] : 0))];

    /// <summary>Each patient's arm from its coding; -1 for one who faced no choice. All doses count as arm 0.</summary>
    public int[] ArmsOf(double[][] coded) =>
        [.. Enumerable.Range(0, Active.Length).Select(row => Array.FindIndex(coded, arm => arm[row] != 0))];

    /// <summary>The Q-function at some treatments: the main part plus their contrast.</summary>
    public Multipliers At(double[][] coded) => new(Active, coded);

    /// <summary>The effect of some treatments against others, in which the main part cancels.</summary>
    public Multipliers Effect(double[][] coded, double[][] others) =>
        Multipliers.Of(Zeros, Arms, arm => coded[arm].Minus(others[arm]));

    /// <summary>The given arm if it is feasible for the patient, and otherwise their first feasible arm.</summary>
    public int ArmOrFirstOpen(int arm, int row) =>
        Feasible[arm][row] != 0 ? arm : Array.FindIndex(Feasible, open => open[row] != 0);
}
