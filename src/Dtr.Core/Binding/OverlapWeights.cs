namespace Dtr.Core;

/// <summary>Weights under which each of a patient's feasible arms is equally likely, whatever their history. For two arms they are |A - π|.</summary>
internal static class OverlapWeights
{
    /// <summary>(1 / π_j) / Σ (1 / π) over the feasible arms, which makes π_j w_j the same for every arm.</summary>
    public static double[][] OfArms(Treatment treatment, double[][] propensities)
    {
        const double LeastPropensity = 1e-300;
        int size = treatment.Active.Length;
        double[][] inverses =
        [
            .. propensities.Zip(treatment.Feasible, (own, open) =>
                Vectors.Of(size, row => open[row] / Math.Max(own[row], LeastPropensity))
            ),
        ];
        double[] totals = inverses.Aggregate((a, b) => a.Plus(b));
        return
        [
            .. inverses.Select(inverse => Vectors.Of(size, row => treatment.Active[row] == 0 ? 0 : inverse[row] / totals[row])),
        ];
    }

    /// <summary>Each patient's weight for the arm that they received.</summary>
    public static double[] Received(Treatment treatment, double[][] ofArms) =>
        ofArms.Zip(treatment.Received, Vectors.Times).Aggregate((a, b) => a.Plus(b));
}
