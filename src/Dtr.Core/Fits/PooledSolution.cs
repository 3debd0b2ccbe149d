using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>The solutions of imputed data sets, and the working models at their pooled coefficients.</summary>
internal sealed class PooledSolution
{
    public PooledSolution(ImputedCohorts imputed, IReadOnlyList<Valuation> sets, Policy? policy = null)
    {
        (Imputed, Sets) = (imputed, sets);
        (FittedModel Fitted, Matrix<double> Covariance)[] stages = [.. imputed.Stack.Stages.Select(Pool)];
        Covariances = [.. stages.Select(stage => stage.Covariance)];

        // Nothing is solved on the stack. Every method picks the same options at given coefficients, and this one needs no propensity.
        Induction induction = Solutions.First().Induction with
        {
            Nuisance = Nuisance.Weigh(imputed.Stack),
            Estimator = Method.QLearning.Estimator(),
            Policy = policy is null ? null : [.. imputed.Stack.Stages.Select(stage => policy.Arms(imputed.Stack, stage))],
            PolicyDoses = [.. imputed.Stack.Stages.Select(stage => policy?.Doses(imputed.Stack, stage))],
        };
        Stacked = induction.At([.. stages.Select(stage => stage.Fitted)]);
    }

    public ImputedCohorts Imputed { get; }

    public IReadOnlyList<Valuation> Sets { get; }

    /// <summary>The pooled working models, and the options that they choose, for every row of every set.</summary>
    public Solution Stacked { get; }

    /// <summary>Each stage's total covariance, in the conditioned bases of <see cref="Stacked"/>.</summary>
    public IReadOnlyList<Matrix<double>> Covariances { get; }

    public double Level => Stacked.Induction.Options.Intervals.Level;

    public PooledValues Values => new(CompleteDegrees(cohort => cohort.Complete, 1), Level);

    private IEnumerable<Solution> Solutions => Sets.Select(set => set.OutcomeModels);

    /// <summary>The complete-data degrees of freedom of a regression on the patients marked 1: the least in any set.</summary>
    public double CompleteDegrees(Func<Cohort, double[]> patients, int coefficients) =>
        Sets.Zip(Imputed.Cohorts, (set, cohort) =>
                RubinsRules.CompleteDegrees(set.Sandwich, cohort, patients(cohort).Total(), coefficients)
            )
            .Min();

    /// <summary>Of the patients who face a stage in some set, the share to whom two sets give different options. None for a dose.</summary>
    public Maybe<double> Disagreement(int stage)
    {
        if (Imputed.Stack.Stages[stage].Stage.Dose is not null)
        {
            return default;
        }

        int[][] given = [.. Solutions.Select(set => set.Stages[stage].Data.Treatment.ArmsOf(set.Stages[stage].Chosen))];
        int[] options =
        [
            .. Enumerable
                .Range(0, given[0].Length)
                .Select(patient => given.Select(set => set[patient]).Where(arm => arm >= 0).Distinct().Count()),
        ];
        return (double)options.Count(count => count > 1) / options.Count(count => count > 0);
    }

    /// <summary>
    /// Each set centres its columns for itself, so its coefficients are first moved to the stack's basis. Pooling those of the
    /// raw terms would be the same but for rounding, which ruins the covariance when a covariate is far from 0.
    /// </summary>
    private (FittedModel, Matrix<double>) Pool(StageData stacked, int stage)
    {
        var model = new WorkingModel(stacked, Imputed.Stack.Reader);
        Matrix<double> toTerms = model.ToTerms;
        List<double[]> estimates = [];
        List<Matrix<double>> covariances = [];
        foreach (Valuation set in Sets)
        {
            FittedModel own = set.OutcomeModels.Stages[stage].FittedModel;
            Matrix<double> toStack = toTerms.Solve(own.Model.ToTerms);
            estimates.Add(toStack.Times(own.Coefficients));
            covariances.Add((toStack * set.Sandwich.OfStage(stage)).TransposeAndMultiply(toStack));
        }

        (double[] mean, Matrix<double> covariance) = RubinsRules.Pool(estimates, covariances);
        return (model.At(mean), covariance);
    }
}
