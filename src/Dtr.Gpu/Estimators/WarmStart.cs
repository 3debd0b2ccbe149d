using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>The numbers behind <see cref="LogisticTerms"/>, one of each for every coefficient.</summary>
internal sealed record WarmStart(double[] Coefficients, double[] Reach)
{
    public static Logistic ModelOf(StageData stage) => new(stage.Propensity!, stage.Received, stage.Feasible, stage.Active);

    public static Logistic ModelOf(DropoutData dropout) =>
        new(dropout.Terms, [dropout.AtRisk.Minus(dropout.Stayed), dropout.Stayed], [dropout.AtRisk, dropout.AtRisk], dropout.AtRisk);

    /// <summary>Starts from zero.</summary>
    public static WarmStart Cold(Logistic model)
    {
        double[] values = new double[model.Weights.Length];
        double[] reach = new double[model.Terms.Width * (model.Observed.Length - 1)];
        for (int term = 0; term < model.Terms.Width; term++)
        {
            model.Terms.Columns.Columns[term].Fill(0, values);
            double largest = 0;
            for (int row = 0; row < values.Length; row++)
            {
                largest = Math.Max(largest, Math.Abs(values[row]) * model.Weights[row]);
            }

            for (int i = term; i < reach.Length; i += model.Terms.Width)
            {
                reach[i] = largest > 0 ? Math.ScaleB(1, Math.ILogB(largest * 1.1) + 1) : 1;
            }
        }

        return new WarmStart(new double[reach.Length], reach);
    }

    /// <summary>Starts from the model's own fit, or from zero if it has none.</summary>
    public static WarmStart Fit(Logistic model)
    {
        try
        {
            return Cold(model).At(model.Fit().Coefficients);
        }
        catch (ProblemException)
        {
            return Cold(model);
        }
    }

    /// <summary>
    /// The start decides the last bits of a result, and Core's fit differs in its own last bits between machines.
    /// Rounding each term's share of the log odds to 1/128 makes them all start alike.
    /// </summary>
    public WarmStart At(double[] coefficients) =>
        this with { Coefficients = Vectors.Of(Reach.Length, i => Math.Round(coefficients[i] * Reach[i] * 128) / (Reach[i] * 128)) };
}
