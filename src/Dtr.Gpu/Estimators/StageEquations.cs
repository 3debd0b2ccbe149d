using System.Diagnostics;

namespace Dtr.Gpu;

/// <summary>A stage's Σ Weight * Instruments * (V - offset - Design ξ) = 0: equation (27) or (31) of Schulte et al. (2014).</summary>
internal sealed class StageEquations
{
    /// <param name="space">Numbers the factors.</param>
    /// <param name="stage">The stage.</param>
    /// <param name="method">The estimator.</param>
    /// <param name="patientWeight">An active patient's weight.</param>
    /// <param name="propensities">Each arm's propensity; Q-learning needs none.</param>
    public StageEquations(
        Workspace space,
        StageRows stage,
        LaneMethod method,
        Product patientWeight,
        FittedProbabilities propensities
    )
    {
        (Stage, Propensities) = (stage, propensities.Probabilities);
        Design = stage.Design(Product.One, stage.Received);
        Weight = patientWeight * stage.Active;
        Instruments = method.CentresInstruments ? stage.Design(Product.One, propensities.Residuals) : Design;
        Weight *= method.Weight switch
        {
            LaneWeight.None => Product.One,
            LaneWeight.Precision => stage.Precision,
            LaneWeight.Overlap => space.Weight(row =>
                stage.Arms == 2 ? Real.Abs(row[propensities.Residuals[0]]) : OverlapReceived(row)
            ),
            _ => throw new UnreachableException(),
        };
    }

    public StageRows Stage { get; }

    public Product[] Propensities { get; }

    public Product Weight { get; }

    /// <summary>For least squares, the same array as <see cref="Design"/>.</summary>
    public Product[] Instruments { get; }

    public Product[] Design { get; }

    /// <summary>The best fitted Q for Q-learning, and otherwise the stage's response plus the estimated regret.</summary>
    public static Real PseudoOutcome(
        StageRows stage,
        LaneMethod method,
        double direction,
        Row row,
        Scratch coefficients,
        Real value
    )
    {
        Real[] contrasts = stage.Contrasts(row, coefficients);
        Real best = Choices.Chosen(Choices.Takeovers(stage, row, contrasts, direction), 0, contrasts);
        if (method.ReplacesResponse)
        {
            return Real.Select(row[stage.Active] > 0, row.Dot(stage.Main, coefficients, best + row[stage.Offset]), value);
        }

        for (int arm = 0; arm < contrasts.Length; arm++)
        {
            best = Real.Fma(-row[stage.Received[arm]], contrasts[arm], best);
        }

        return Real.Fma(row[stage.Active], best, value);
    }

    /// <summary>dWOLS's weight for each arm: (1 / π_j) / Σ (1 / π) over the feasible arms; with two, the other arm's propensity.</summary>
    public Real[] Overlap(Row row)
    {
        if (Stage.Arms == 2)
        {
            return [row[Propensities[1]], row[Propensities[0]]];
        }

        const double Least = 1e-300;
        var inverses = new Real[Stage.Arms];
        Real total = 0;
        for (int arm = 0; arm < inverses.Length; arm++)
        {
            total += inverses[arm] = row[Stage.Feasible[arm]] / Real.Max(row[Propensities[arm]], Least);
        }

        Real share = 1 / Real.Max(total, Least);
        return Array.ConvertAll(inverses, inverse => inverse * share);
    }

    private Real OverlapReceived(Row row)
    {
        Real[] overlap = Overlap(row);
        return Choices.Chosen(Array.ConvertAll(Stage.Received, arm => row[arm] > 0), overlap[0], overlap[1..]);
    }
}
