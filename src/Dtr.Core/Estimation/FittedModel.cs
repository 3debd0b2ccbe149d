namespace Dtr.Core;

/// <summary>A working model at given coefficients.</summary>
/// <param name="Model">The model.</param>
/// <param name="Coefficients">Its coefficients.</param>
/// <param name="Main">Each patient's treatment-free part, the offset included.</param>
/// <param name="Contrasts">For each arm, each patient's contrast with the reference.</param>
internal sealed record FittedModel(WorkingModel Model, double[] Coefficients, double[] Main, double[][] Contrasts)
{
    /// <summary>For each arm, values whose differences between arms are effects in the outcome's units.</summary>
    public double[][] Effects =>
        Model.Link == Link.Identity
            ? Contrasts
            : [.. Contrasts.Select(contrast => Array.ConvertAll(Main.Plus(contrast), Evaluator.Expit))];

    /// <summary>Each patient's combination of main part and contrasts, on the scale of the link.</summary>
    public double[] Predictor(Multipliers multipliers)
    {
        double[] sum = Main.Times(multipliers.Main);
        for (int arm = 1; arm < Contrasts.Length; arm++)
        {
            (double[] contrast, double[] share) = (Contrasts[arm], multipliers.Arms[arm]);
            for (int row = 0; row < sum.Length; row++)
            {
                sum[row] += contrast[row] * share[row];
            }
        }

        return sum;
    }

    /// <summary>The same on the outcome's scale. Under a logit link, the main part's multiplier must be 0 or 1.</summary>
    public double[] Mean(Multipliers multipliers) =>
        Model.Link == Link.Identity
            ? Predictor(multipliers)
            : Array.ConvertAll(Predictor(multipliers), Evaluator.Expit).Times(multipliers.Main);

    /// <summary>The derivative of <see cref="Predictor"/> with respect to the coefficients.</summary>
    public Design PredictorDerivative(Multipliers multipliers) => Model.PredictorDerivative(multipliers, Coefficients);

    /// <summary>The derivative of <see cref="Mean"/> with respect to the coefficients.</summary>
    public Design MeanDerivative(Multipliers multipliers) =>
        Model.Link == Link.Identity
            ? PredictorDerivative(multipliers)
            : PredictorDerivative(multipliers)
                .Scaled(
                    Array.ConvertAll(Predictor(multipliers), logOdds => Evaluator.Expit(logOdds) * Evaluator.Expit(-logOdds))
                );
}
