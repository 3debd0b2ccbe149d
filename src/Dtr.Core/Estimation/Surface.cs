namespace Dtr.Core;

/// <summary>A working model at given coefficients.</summary>
/// <param name="Model">The model.</param>
/// <param name="Coefficients">Its coefficients.</param>
/// <param name="Main">Each patient's treatment-free part, the offset included.</param>
/// <param name="Contrasts">For each arm, each patient's contrast with the reference.</param>
internal sealed record Surface(WorkingModel Model, double[] Coefficients, double[] Main, double[][] Contrasts)
{
    /// <summary>A loading's value on the scale of the link.</summary>
    public double[] Predictor(Loading loading)
    {
        double[] sum = Main.Times(loading.Main);
        for (int arm = 1; arm < Contrasts.Length; arm++)
        {
            (double[] contrast, double[] share) = (Contrasts[arm], loading.Arms[arm]);
            for (int row = 0; row < sum.Length; row++)
            {
                sum[row] += contrast[row] * share[row];
            }
        }

        return sum;
    }

    /// <summary>A loading's value on the outcome's scale. Under a logit link its main part must be 0 or 1.</summary>
    public double[] Mean(Loading loading) =>
        Model.Link == Link.Identity
            ? Predictor(loading)
            : Array.ConvertAll(Predictor(loading), Evaluator.Expit).Times(loading.Main);

    /// <summary>The derivative of <see cref="Predictor"/> with respect to the coefficients.</summary>
    public Design Gradient(Loading loading) => Model.Gradient(loading, Coefficients);

    /// <summary>The derivative of <see cref="Mean"/> with respect to the coefficients.</summary>
    public Design Slope(Loading loading) =>
        Model.Link == Link.Identity
            ? Gradient(loading)
            : Gradient(loading)
                .Scaled(Array.ConvertAll(Predictor(loading), logOdds => Evaluator.Expit(logOdds) * Evaluator.Expit(-logOdds)));
}
