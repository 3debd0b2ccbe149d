namespace Dtr.Core;

/// <summary>Dynamic weighted ordinary least squares (Wallace and Moodie 2015). It hands back V plus the regret.</summary>
internal sealed class Dwols : Estimator
{
    /// <summary>Σ w D (V - offset - Dξ) = 0, with w = |A - π| for two options and the overlap weight for more.</summary>
    public override Equations Equations(StageData stage, double[][] chances)
    {
        Loading observed = Observed(stage);
        return new Equations(Weight(stage, Overlap(stage, chances)), Instruments: observed, Fitted: observed);
    }

    public override Equations Slopes(StageData stage, double[][] chances, int arm)
    {
        double[][] overlap = Overlap(stage, chances);
        return new Equations(
            Weight(stage, overlap).Times(overlap[arm].Minus(stage.Received[arm])),
            Instruments: Flat(stage),
            Fitted: Flat(stage)
        );
    }

    private static double[] Weight(StageData stage, double[][] overlap) =>
        overlap.Zip(stage.Received, Vectors.Times).Aggregate((a, b) => a.Plus(b));

    /// <summary>(1 / π_j) / Σ (1 / π) over the feasible arms, which makes π_j w_j the same for every arm: the balance that dWOLS needs.</summary>
    private static double[][] Overlap(StageData stage, double[][] chances)
    {
        const double LeastChance = 1e-300;
        double[][] inverses =
        [
            .. chances.Select(
                (chance, arm) => Vectors.Of(stage.Size, row => stage.Feasible[arm][row] / Math.Max(chance[row], LeastChance))
            ),
        ];
        double[] totals = inverses.Aggregate((a, b) => a.Plus(b));
        return
        [
            .. inverses.Select(inverse => Vectors.Of(stage.Size, row => stage.Active[row] == 0 ? 0 : inverse[row] / totals[row])),
        ];
    }
}
