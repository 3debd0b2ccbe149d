using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Each arm's propensity at a stage, with the logistic model behind it where there is one. For a dose, the means of its powers.</summary>
internal sealed record PropensityFit(double[][] Probabilities, LogisticFit? Logistic)
{
    public DoseModel? Dose { get; init; }

    /// <summary>Each patient's estimating function; null where the propensity is known or learnt.</summary>
    public Design? Scores => Logistic?.Scores ?? Dose?.Scores;

    public Matrix<double>? Information => Logistic?.Information ?? Dose?.Information;
}

/// <summary>The models that do not involve the outcome: who stays in the study, who is censored, and who gets which treatment.</summary>
/// <param name="Cohort">The patients.</param>
/// <param name="Dropouts">A fit for each of the cohort's dropout models.</param>
/// <param name="SamplingWeights">Each patient's design weight in the subsample that is fitted.</param>
/// <param name="DropoutWeights">One over a complete patient's probability of staying; 0 for a dropout.</param>
/// <param name="Censoring">The models for censoring.</param>
/// <param name="Propensities">One for each of the cohort's stages; null where it is not given or not wanted.</param>
internal sealed record Nuisance(
    Cohort Cohort,
    IReadOnlyList<LogisticFit> Dropouts,
    double[] SamplingWeights,
    double[] DropoutWeights,
    CensoringModels Censoring,
    IReadOnlyList<PropensityFit?> Propensities
)
{
    /// <summary>Each patient's weight in the propensity models, in which the censored count too.</summary>
    public double[] PropensityWeights { get; } =
        Vectors.Of(Cohort.Size, row => SamplingWeights[row] == 0 ? 0 : SamplingWeights[row] * DropoutWeights[row]);

    /// <summary>Each patient's weight in every mean, and in every stage's equations unless <see cref="WeightsAt"/> gives others.</summary>
    public double[] Weights => field ??= Censoring.Overall?.Weights.Times(PropensityWeights) ?? PropensityWeights;

    /// <summary>Whether the weighted and AIPW values apply, and every stage has the propensity that they need.</summary>
    public bool HasEveryPropensity =>
        Cohort.Model.Source.HasWeightedValues && Propensities.All(propensity => propensity is not null);

    /// <summary>In the accelerated failure time form, each stage has censoring weights of its own.</summary>
    public double[] WeightsAt(int stage) =>
        Censoring.Stages[stage] is { } own && own != Censoring.Overall ? own.Weights.Times(PropensityWeights) : Weights;

    /// <summary>Fits the dropout and censoring models to a subsample, or to the whole cohort.</summary>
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

        var nuisance = new Nuisance(
            cohort,
            dropouts,
            sampling,
            inverses,
            CensoringModels.Fit(cohort, sampling),
            new PropensityFit?[cohort.Stages.Count]
        );
        foreach ((int index, StageData stage) in cohort.Stages.Index().Where(stage => stage.Item.Treatment.Dosing is null))
        {
            RequireEveryArm(stage, nuisance.WeightsAt(index), cohort.Uncensored);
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

    private static void RequireEveryArm(StageData stage, double[] weights, double[] uncensored)
    {
        int empty = Array.FindIndex(stage.Treatment.Received, arm => Vectors.Dot(arm, weights) == 0);
        if (empty >= 0)
        {
            long known = (long)Vectors.Dot(stage.Active, uncensored);
            throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                $"{stage.Stage.Title}: None of the {Numerals.Count(known, known < stage.Active.Total() ? "uncensored patient" : "patient")} analysed here received "
                    + $"'{stage.Stage.ArmLabels[empty]}', so its contrast cannot be estimated. Take it out of options, or check eligible and the missing values."
            );
        }
    }

    public PropensityFit? Propensity(StageData stage, FitOptions options)
    {
        if (stage.Propensity is not { } terms)
        {
            return stage.KnownProbabilities is { } known ? new PropensityFit(known, null) : null;
        }

        if (stage.Treatment.Dosing is not null)
        {
            double patients = stage.Rows.Sum(row => SamplingWeights[row] / Cohort.Sampling.Weights[row]);
            var dose = new DoseModel(stage, PropensityWeights, patients);
            return new PropensityFit(dose.Moments, null) { Dose = dose };
        }

        if (stage.Stage.Source.Flexible.HasFlag(FlexibleParts.Propensity))
        {
            return new PropensityFit(new FlexibleStage(Cohort, stage, PropensityWeights, options).Propensities(), null);
        }

        LogisticFit fit = new Logistic(terms, stage.Treatment.Received, stage.Treatment.Feasible, PropensityWeights).Fit();
        return new PropensityFit(fit.Probabilities, fit);
    }
}
