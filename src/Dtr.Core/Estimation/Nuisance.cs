namespace Dtr.Core;

/// <summary>Each arm's chance at a stage, with the logistic model behind it where there is one.</summary>
internal sealed record PropensityFit(double[][] Chances, LogisticFit? Logistic);

/// <summary>The models that do not involve the outcome: who stays in the study, and who gets which treatment.</summary>
/// <param name="Cohort">The patients.</param>
/// <param name="Dropouts">A fit for each of the cohort's dropout models.</param>
/// <param name="Weights">What each patient counts for: their count, over their chance of staying; 0 for a dropout.</param>
/// <param name="Propensities">One for each of the cohort's stages; null where it is not given or not wanted.</param>
internal sealed record Nuisance(
    Cohort Cohort,
    IReadOnlyList<LogisticFit> Dropouts,
    double[] Weights,
    IReadOnlyList<PropensityFit?> Propensities
)
{
    public bool HasEveryPropensity => Propensities.All(propensity => propensity is not null);

    /// <summary>Fits the dropout models, with each patient counted as often as <paramref name="counts"/> says; once when it is null.</summary>
    public static Nuisance Weigh(Cohort cohort, double[]? counts = null)
    {
        counts ??= Vectors.Filled(cohort.Size, 1);
        List<LogisticFit> dropouts = [];
        double[] weights = counts.Times(cohort.Complete);

        // A resample may lose nobody where the data did, and then needs no weight there.
        foreach (
            DropoutData dropout in cohort.Dropouts.Where(dropout => Vectors.Dot(dropout.AtRisk.Minus(dropout.Stayed), counts) > 0)
        )
        {
            dropouts.Add(ProblemException.At($"{dropout.Stage.Title}, dropout", dropout.Regression(counts).Fit));
            double[] staying = dropouts[^1].Chances[1];
            weights = [.. weights.Select((weight, row) => weight * dropout.AtRisk[row] == 0 ? weight : weight / staying[row])];
        }

        foreach (StageData stage in cohort.Stages)
        {
            RequireEveryArm(stage, weights);
        }

        return new Nuisance(cohort, dropouts, weights, new PropensityFit?[cohort.Stages.Count]);
    }

    /// <summary>With the propensities that the method's equations need, which for Q-learning is none.</summary>
    public Nuisance ForMethod(FitOptions options) => options.Method == Method.QLearning ? this : WithPropensities(options);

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
        int empty = Array.FindIndex(stage.Received, arm => Vectors.Dot(arm, weights) == 0);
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
            return stage.KnownChances is { } known ? new PropensityFit(known, null) : null;
        }

        if (stage.Stage.Source.Flexible.HasFlag(FlexibleParts.Propensity))
        {
            return new PropensityFit(new FlexibleStage(Cohort, stage, Weights, options).Chances(), null);
        }

        LogisticFit fit = new Logistic(terms, stage.Received, stage.Feasible, Weights).Fit();
        return new PropensityFit(fit.Chances, fit);
    }
}
