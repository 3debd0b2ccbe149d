using System.Diagnostics;

namespace Dtr.Gpu;

/// <summary>One method's equations at one stage: the sum over patients of Weight * Instruments * (V - offset - Design ξ) is 0.</summary>
internal sealed class StageEquations
{
    /// <param name="space">Numbers the factors.</param>
    /// <param name="stage">The stage.</param>
    /// <param name="method">The estimator.</param>
    /// <param name="patientWeight">What an active patient counts for.</param>
    /// <param name="probabilities">Each arm's probability; Q-learning needs none.</param>
    public StageEquations(
        Workspace space,
        StageRows stage,
        LaneMethod method,
        Product patientWeight,
        FittedProbabilities probabilities
    )
    {
        (Stage, Probabilities) = (stage, probabilities.Probabilities);
        Design = stage.Design(Product.One, stage.Received);
        Weight = patientWeight * stage.Active;
        Instruments = method.CentresInstruments ? stage.Design(Product.One, probabilities.Residuals) : Design;
        Weight *= method.Weight switch
        {
            LaneWeight.None => Product.One,
            LaneWeight.Precision => stage.Precision,
            LaneWeight.Overlap => space.Weight(row =>
                stage.Arms == 2 ? Real.Abs(row[probabilities.Residuals[0]]) : OverlapReceived(row)
            ),
            _ => throw new UnreachableException(),
        };
    }

    public StageRows Stage { get; }

    public Product[] Probabilities { get; }

    public Product Weight { get; }

    /// <summary>The very array of <see cref="Design"/> for least squares.</summary>
    public Product[] Instruments { get; }

    public Product[] Design { get; }

    /// <summary>What a stage hands back for the V it was given: the best fitted Q for Q-learning, and otherwise V plus the regret.</summary>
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

    /// <summary>dWOLS's weight for each arm: (1 / π_j) / Σ (1 / π) over the open arms, which for two is the other's probability.</summary>
    public Real[] Overlap(Row row)
    {
        if (Stage.Arms == 2)
        {
            return [row[Probabilities[1]], row[Probabilities[0]]];
        }

        const double Least = 1e-300;
        var inverses = new Real[Stage.Arms];
        Real total = 0;
        for (int arm = 0; arm < inverses.Length; arm++)
        {
            total += inverses[arm] = row[Stage.Feasible[arm]] / Real.Max(row[Probabilities[arm]], Least);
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
