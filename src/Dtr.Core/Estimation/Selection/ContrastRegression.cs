namespace Dtr.Core;

/// <summary>The weighted regression in which a contrast's terms compete, each times a centred indicator of an arm.</summary>
/// <param name="Weights">The patients' weights.</param>
/// <param name="Indicators">For each arm, its indicator less its expectation under those weights.</param>
internal sealed record ContrastRegression(double[] Weights, double[][] Indicators)
{
    /// <summary>Q-learning's own regression, which relies on main. An arm is centred on its share of the patients to whom it is open.</summary>
    public static ContrastRegression Plain(Treatment treatment, double[] weights) =>
        new(
            weights,
            [
                .. treatment.Received.Zip(treatment.Feasible, (received, open) =>
                    received.Plus(open, -Vectors.Dot(received, weights) / Vectors.Dot(open, weights))
                ),
            ]
        );

    /// <summary>
    /// Under overlap weights a patient's feasible arms are equally likely, so the indicators are unrelated to whatever main gets wrong.
    /// For two arms a term's score is Σ (A - π) C r / 2, as in A-learning: it has mean 0 if either main or the propensity is right.
    /// </summary>
    public static ContrastRegression Balanced(Treatment treatment, double[] weights, double[][] propensities)
    {
        double[] overlap = OverlapWeights.Received(treatment, OverlapWeights.OfArms(treatment, propensities));
        double[] choices = treatment.Feasible.Aggregate((a, b) => a.Plus(b));
        double[] even = Array.ConvertAll(choices, count => count == 0 ? 0 : 1 / count);
        return new(
            weights.Times(overlap),
            [.. treatment.Received.Zip(treatment.Feasible, (received, open) => received.Minus(open.Times(even)))]
        );
    }

    /// <summary>Some terms times each of some arms' indicators, arm by arm.</summary>
    public Design Crossed(Design terms, int[] arms) => Design.Join(terms.Rows, arms.Select(arm => terms.Scaled(Indicators[arm])));
}
