using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>One method's equations at one stage: the sum over patients of Weight * Instruments * (V - offset - Design ξ) is 0.</summary>
internal sealed class StageEquations
{
    /// <param name="space">Numbers the factors.</param>
    /// <param name="stage">The stage.</param>
    /// <param name="method">Q-learning, A-learning or dWOLS.</param>
    /// <param name="patientWeight">What an active patient counts for.</param>
    /// <param name="chances">Each arm's chance; Q-learning needs none.</param>
    public StageEquations(Workspace space, StageRows stage, Method method, Product patientWeight, FittedChances chances)
    {
        (Stage, Chances) = (stage, chances.Chances);
        Instruments = Design = stage.Design(Product.One, stage.Received);
        Weight = patientWeight * stage.Active;
        if (method == Method.ALearning)
        {
            Instruments = stage.Design(Product.One, chances.Residuals);
        }
        else
        {
            Weight *=
                method == Method.QLearning
                    ? stage.Precision
                    : space.Weight(row => stage.Arms == 2 ? Real.Abs(row[chances.Residuals[0]]) : OverlapReceived(row));
        }
    }

    public StageRows Stage { get; }

    public Product[] Chances { get; }

    public Product Weight { get; }

    /// <summary>The very array of <see cref="Design"/> for least squares.</summary>
    public Product[] Instruments { get; }

    public Product[] Design { get; }

    /// <summary>What a stage hands back for the V it was given: the best fitted Q for Q-learning, and otherwise V plus the regret.</summary>
    public static Real HandBack(StageRows stage, Method method, double direction, Row row, Scratch coefficients, Real value)
    {
        Real[] contrasts = stage.Contrasts(row, coefficients);
        Real best = Choices.Chosen(Choices.Takeovers(stage, row, contrasts, direction), 0, contrasts);
        if (method == Method.QLearning)
        {
            return Real.Select(row[stage.Active] > 0, row.Dot(stage.Main, coefficients, best + row[stage.Offset]), value);
        }

        for (int arm = 0; arm < contrasts.Length; arm++)
        {
            best = Real.Fma(-row[stage.Received[arm]], contrasts[arm], best);
        }

        return Real.Fma(row[stage.Active], best, value);
    }

    /// <summary>dWOLS's weight for each arm: (1 / π_j) / Σ (1 / π) over the open arms, which for two is the other's chance.</summary>
    public Real[] Overlap(Row row)
    {
        if (Stage.Arms == 2)
        {
            return [row[Chances[1]], row[Chances[0]]];
        }

        const double Least = 1e-300;
        var inverses = new Real[Stage.Arms];
        Real total = 0;
        for (int arm = 0; arm < inverses.Length; arm++)
        {
            total += inverses[arm] = row[Stage.Feasible[arm]] / Real.Max(row[Chances[arm]], Least);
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
