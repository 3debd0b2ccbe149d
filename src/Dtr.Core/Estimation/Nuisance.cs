namespace Dtr.Core;

/// <summary>Each arm's propensity at a stage, with the logistic model behind it where there is one.</summary>
internal sealed record PropensityFit(double[][] Probabilities, LogisticFit? Logistic);

/// <summary>The models that do not involve the outcome: who stays in the study, and who gets which treatment.</summary>
/// <param name="Cohort">The patients.</param>
/// <param name="Dropouts">A fit for each of the cohort's dropout models.</param>
/// <param name="SamplingWeights">Each patient's design weight in the subsample that is fitted.</param>
/// <param name="DropoutWeights">One over a complete patient's probability of staying; 0 for a dropout.</param>
/// <param name="Propensities">One for each of the cohort's stages; null where it is not given or not wanted.</param>
internal sealed record Nuisance(
    Cohort Cohort,
    IReadOnlyList<LogisticFit> Dropouts,
    double[] SamplingWeights,
    double[] DropoutWeights,
    IReadOnlyList<PropensityFit?> Propensities
)
{
    /// <summary>Each patient's weight in every estimating equation and mean.</summary>
    public double[] Weights { get; } =
        Vectors.Of(Cohort.Size, row => SamplingWeights[row] == 0 ? 0 : SamplingWeights[row] * DropoutWeights[row]);

    public bool HasEveryPropensity => Propensities.All(propensity => propensity is not null);

    /// <summary>Fits the dropout models to a subsample, or to the whole cohort.</summary>
    public static Nuisance Weigh(Cohort cohort, Subsample? subsample = null)
    {
        double[] sampling = cohort.Sampling.WeightsIn(subsample);
        double[] inverses = cohort.Complete;
        List<LogisticFit> dropouts = [];

        // A resample may contain none of the dropouts, and then needs no dropout model.
        foreach (DropoutData dropout in cohort.Dropouts.Where(each => Vectors.Dot(each.AtRisk.Minus(each.Stayed), sampling) > 0))
        {
            dropouts.Add(ProblemException.At($"{dropout.Stage.Title}, dropout", dropout.Regression(sampling).Fit));
            double[] staying = dropouts[^1].Probabilities[1];
            inverses = [.. inverses.Select((weight, row) => weight * dropout.AtRisk[row] == 0 ? weight : weight / staying[row])];
        }

        var nuisance = new Nuisance(cohort, dropouts, sampling, inverses, new PropensityFit?[cohort.Stages.Count]);
        foreach (StageData stage in cohort.Stages)
        {
            RequireEveryArm(stage, nuisance.Weights);
        }

        return nuisance;
    }

    public Nuisance WithPropensities(FitOptions options) =>
        this with
        {
            Propensities =
            [
                .. Cohort.Stages.Select(stage =>
                    ProblemException.At($"{stage.Stage.Title}, propensity", () => Propensity(stage, options))
                ),
            ],
        };

    private static void RequireEveryArm(StageData stage, double[] weights)
    {
        int empty = Array.FindIndex(stage.Treatment.Received, arm => Vectors.Dot(arm, weights) == 0);
        if (empty >= 0)
        {
            throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                $"{stage.Stage.Title}: None of the {Numerals.Count((long)stage.Active.Total(), "patient")} analysed here received "
                    + $"'{stage.Stage.ArmLabels[empty]}', so its contrast cannot be estimated. Take it out of options, or check eligible and the missing values."
            );
        }
    }

    private PropensityFit? Propensity(StageData stage, FitOptions options)
    {
        if (stage.Propensity is not { } terms)
        {
            return stage.KnownProbabilities is { } known ? new PropensityFit(known, null) : null;
        }

        if (stage.Stage.Source.Flexible.HasFlag(FlexibleParts.Propensity))
        {
            return new PropensityFit(new FlexibleStage(Cohort, stage, Weights, options).Propensities(), null);
        }

        LogisticFit fit = new Logistic(terms, stage.Treatment.Received, stage.Treatment.Feasible, Weights).Fit();
        return new PropensityFit(fit.Probabilities, fit);
    }
}
