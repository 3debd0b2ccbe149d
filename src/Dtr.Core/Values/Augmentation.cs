namespace Dtr.Core;

/// <summary>Each patient's term in a regime's AIPW value: U_k = Q_k(d) + 1{A = d} / π (U_{k+1} - Q_k(d)), from U = Y after the last stage.</summary>
internal sealed class Augmentation
{
    private readonly IReadOnlyList<StageSolution> stages;

    // For each stage, U_{k+1} - Q_k(d).
    private readonly double[][] residuals;

    /// <param name="outcomeModels">Q-functions that were fitted to follow the regime.</param>
    public Augmentation(Solution outcomeModels)
    {
        stages = outcomeModels.Stages;
        Followers = new Followers(outcomeModels.Nuisance, stages.Select(stage => stage.Chosen));
        Terms = outcomeModels.Cohort.Outcome;
        residuals = new double[stages.Count][];
        for (int index = stages.Count - 1; index >= 0; index--)
        {
            StageSolution stage = stages[index];
            double[] q = stage.FittedModel.Mean(AtChoice(stage));
            q = stage.EarlierRegrets is { } regrets ? q.Minus(regrets.Times(stage.Data.Active)) : q;
            residuals[index] = Terms.Minus(q);
            Terms = q.Plus(Followers.Ratios[index].Times(residuals[index]));
        }
    }

    public Followers Followers { get; }

    public double[] Terms { get; }

    public MeanEstimate Mean(Sandwich sandwich)
    {
        List<double[]> weights = Followers.Cumulative;
        IEnumerable<(int, Design)> inQFunctions = stages.Select(
            (stage, k) =>
                (
                    sandwich.Stacked.Start(k),
                    stage.FittedModel.MeanDerivative(AtChoice(stage)).Scaled(weights[k].Minus(weights[k + 1]))
                )
        );
        return sandwich.Mean(
            Terms,
            Followers.DerivativesInPropensities(sandwich, k => weights[k + 1].Times(residuals[k])).Concat(inQFunctions),
            Followers.Weights
        );
    }

    /// <summary>The fitted response with the treatment received swapped for the regime's.</summary>
    private static Multipliers AtChoice(StageSolution stage) =>
        stage.Problem.EstimatingFunction.Fitted.Plus(stage.Data.Treatment.Effect(stage.Chosen, stage.Data.Treatment.Received));
}
