namespace Dtr.Core;

/// <summary>A stage's weights 1 / P(event seen | history) in the accelerated failure time form, as in Simoneau et al. (2020).</summary>
internal sealed class LogisticCensoring : CensoringFit
{
    private readonly LogisticFit? fit;

    public LogisticCensoring(StageTime stage, double[] events, double[] sampling)
    {
        double[] seen = events.Times(stage.Reached);
        double[] censored = stage.Reached.Minus(seen);
        if (Vectors.Dot(censored, sampling) > 0)
        {
            fit = new Logistic(stage.Terms, [censored, seen], [stage.Reached, stage.Reached], sampling).Fit();
        }

        Weights = Vectors.Of(seen.Length, row => seen[row] * sampling[row] == 0 ? 0 : 1 / (fit?.Probabilities[1][row] ?? 1));
    }

    public override double[] Weights { get; }

    /// <summary>A weight is one over the probability of what happened, so the derivative of its log is minus the score.</summary>
    public override CensoringRegression? Regression =>
        fit is null
            ? null
            : field ??= new CensoringRegression(
                fit.Model.Terms.Names,
                fit.ToTerms,
                fit.Coefficients,
                fit.Scores,
                fit.Information.ScaledInverse(),
                fit.UnweightedScores.Scaled(Vectors.Filled(Weights.Length, -1))
            );
}
