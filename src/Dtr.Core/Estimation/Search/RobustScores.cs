namespace Dtr.Core;

/// <summary>
/// Backward induction by value search. At each stage a patient has the doubly robust score Γ_j = Q_j + 1{A = j} / π_j (U - Q_j) for each
/// option j, and the rule d is the one of its class with the greatest Σ Γ_d. The stage before takes V = Q_d as its response, and U = Γ_d.
/// </summary>
internal sealed class RobustScores
{
    /// <summary>The deal of the folds. It is apart from those of the cross-fitted values and of each stage's learners.</summary>
    private const uint Round = 1_000;

    private readonly Induction induction;
    private readonly RuleClass rules;
    private readonly List<Scorer> scorers;
    private readonly double[] augmented;

    public RobustScores(Induction induction, RuleClass rules)
    {
        (this.induction, this.rules) = (induction, rules);
        augmented = [.. Cohort.Outcome];
        scorers = AreCrossFitted(Cohort, induction.Options) ? [.. Folds()] : [new Scorer(induction, [.. Weighed], "")];
    }

    private Cohort Cohort => induction.Cohort;

    private IEnumerable<int> Weighed => Enumerable.Range(0, Cohort.Size).Where(row => induction.Nuisance.Weights[row] > 0);

    /// <summary>Whether a patient's scores come from models that were fitted without their fold.</summary>
    public static bool AreCrossFitted(Cohort cohort, FitOptions options) =>
        options.CrossFit || cohort.Model.Stages.Any(stage => stage.Source.Flexible != FlexibleParts.None);

    /// <summary>The stage with its working Q-function, following the best rule. It must be called for the last stage first.</summary>
    public StageSolution Search(int stage, StageProblem problem)
    {
        StageSolution fitted = induction.SolveStage(stage, problem);
        double[][][] qFunctions = [.. scorers.Select(scorer => QFunctions(scorer, stage, fitted))];
        double[][] q = OwnOfEachPatient(qFunctions);
        double[][] propensities = OwnOfEachPatient([
            .. scorers.Select(scorer => scorer.Models.Nuisance.Propensities[stage]!.Probabilities),
        ]);
        double[][] scores = Scores(problem.Data, q, propensities);
        double[][]? curved = WithMissedCurvature(problem.Data, q);

        var search = new SearchProblem(Cohort, problem.Data, induction.Nuisance.Weights, induction.Options)
        {
            Scores = Gains(problem.Data.Treatment, curved is null ? scores : Scores(problem.Data, curved, propensities)),
        };
        SearchedRule rule = rules.Find(search, induction.Watch, induction.Cancellation);

        foreach (int row in problem.Data.Rows)
        {
            augmented[row] = scores[rule.Arms[row]][row];
            for (int scorer = 0; scorer < scorers.Count; scorer++)
            {
                scorers[scorer].Response[row] = qFunctions[scorer][rule.Arms[row]][row];
            }
        }

        double[][] chosen = problem.Data.Treatment.Code(rule.Arms);
        return fitted with
        {
            Chosen = chosen,
            PseudoOutcome = induction.Estimator.PseudoOutcome(problem.Data.Treatment, chosen),
            Rule = rule with { AllowsForCurvature = curved is not null },
        };
    }

    /// <summary>Each score less that of the patient's first feasible option, and larger when better. The outcome's origin is then gone.</summary>
    private static double[][] Gains(Treatment treatment, double[][] scores)
    {
        double[] first = Vectors.Of(treatment.Active.Length, row =>
            treatment.Active[row] == 0 ? 0 : scores[treatment.ArmOrFirstOpen(0, row)][row]
        );
        return [.. scores.Select(arm => Vectors.Of(first.Length, row => treatment.Direction * (arm[row] - first[row])))];
    }

    /// <summary>
    /// Holds Q within one range's width of the responses that it was fitted to. Extrapolated to a held-out patient with an extreme
    /// covariate, it would otherwise outweigh everyone else's scores.
    /// </summary>
    private static double[][] NearResponse(double[][] q, Scorer scorer, StageData stage)
    {
        double[] seen = [.. stage.Rows.Where(row => scorer.Models.Nuisance.Weights[row] > 0).Select(row => scorer.Response[row])];
        if (seen.Length == 0)
        {
            return q;
        }

        (double least, double greatest) = (seen.Min(), seen.Max());
        double width = greatest - least;
        return Array.ConvertAll(q, arm => Array.ConvertAll(arm, value => Math.Clamp(value, least - width, greatest + width)));
    }

    private static T Naming<T>(string fold, Func<T> work) => fold.Length == 0 ? work() : ProblemException.At(fold, work);

    private IEnumerable<Scorer> Folds()
    {
        int[] folds = Cohort.Folds(induction.Options, Round);
        foreach (IGrouping<int, int> fold in Weighed.GroupBy(row => folds[row]).OrderBy(fold => fold.Key))
        {
            induction.Cancellation.ThrowIfCancellationRequested();
            string name = $"Cross-fitting the scores without fold {fold.Key + 1} of {induction.Options.Folds}";
            yield return new Scorer(induction with { Nuisance = Naming(name, () => Without(fold.Key, folds)) }, [.. fold], name);
        }
    }

    /// <summary>The dropout and propensity models without a fold. A flexible propensity already comes from other folds.</summary>
    private Nuisance Without(int fold, int[] folds)
    {
        Nuisance all = induction.Nuisance;
        double[] counts = Vectors.Of(Cohort.Size, row =>
            folds[row] == fold || all.SamplingWeights[row] == 0 ? 0 : all.SamplingWeights[row] / Cohort.Sampling.Weights[row]
        );
        Nuisance others = Nuisance.Weigh(Cohort, new Subsample(counts));
        return others with
        {
            Propensities =
            [
                .. Cohort.Stages.Zip(all.Propensities, (stage, known) =>
                    known?.Logistic is null
                        ? known
                        : ProblemException.At($"{stage.Stage.Title}, propensity", () =>
                            others.Propensity(stage, induction.Options)
                        )
                ),
            ],
        };
    }

    /// <summary>For each arm, each patient's Q-function by a scorer's models.</summary>
    private double[][] QFunctions(Scorer scorer, int stage, StageSolution fitted)
    {
        induction.Cancellation.ThrowIfCancellationRequested();
        bool isHeldOut = !ReferenceEquals(scorer.Models, induction);
        FittedModel model = isHeldOut ? Naming(scorer.Fold, Refit) : fitted.FittedModel;
        Treatment treatment = fitted.Data.Treatment;
        double[][] q =
        [
            .. Enumerable
                .Range(0, treatment.Arms)
                .Select(arm => model.Mean(treatment.At(treatment.Code([.. Enumerable.Repeat(arm, Cohort.Size)])))),
        ];
        return isHeldOut ? NearResponse(q, scorer, fitted.Data) : q;

        FittedModel Refit()
        {
            double[] weights = scorer.Models.Nuisance.Weights;
            var problem = new StageProblem(fitted.Data, fitted.Problem.EstimatingFunction, weights, [.. scorer.Response]);
            return scorer.Models.SolveStage(stage, problem).FittedModel;
        }
    }

    /// <summary>For each arm, each patient's number from their own scorer; 0 for a patient of weight 0.</summary>
    private double[][] OwnOfEachPatient(double[][][] byScorer)
    {
        double[][] own = Array.ConvertAll(byScorer[0], _ => new double[Cohort.Size]);
        foreach ((Scorer scorer, double[][] arms) in scorers.Zip(byScorer))
        {
            for (int arm = 0; arm < own.Length; arm++)
            {
                foreach (int row in scorer.Rows)
                {
                    own[arm][row] = arms[arm][row];
                }
            }
        }

        return own;
    }

    private double[][] Scores(StageData stage, double[][] q, double[][] propensities)
    {
        double[][] scores = Array.ConvertAll(q, arm => (double[])[.. arm]);
        for (int arm = 0; arm < scores.Length; arm++)
        {
            foreach (int row in Weighed.Where(row => stage.Treatment.Received[arm][row] != 0))
            {
                scores[arm][row] += (augmented[row] - q[arm][row]) / propensities[arm][row];
            }
        }

        return scores;
    }

    /// <summary>The Q-functions with the curves that they plainly lack, for a class that needs that; otherwise null. A learner lacks none.</summary>
    private double[][]? WithMissedCurvature(StageData stage, double[][] q)
    {
        if (!rules.IsSwayedByNoise || (stage.Stage.Source.Flexible & (FlexibleParts.QFunction | FlexibleParts.Main)) != 0)
        {
            return null;
        }

        double[] weights = induction.Nuisance.Weights;
        double[] atReceived = q.Zip(stage.Treatment.Received, Vectors.Times).Aggregate((a, b) => a.Plus(b));
        double[] residuals = Vectors.Of(Cohort.Size, row =>
            weights[row] * stage.Active[row] > 0 ? augmented[row] - atReceived[row] : 0
        );
        return new MissedCurvature(Cohort, stage, weights).In(residuals) is { } missed
            ? [.. q.Zip(missed, (own, added) => own.Plus(added))]
            : null;
    }

    /// <summary>Working models, and the patients whom they score: those of the fold that they were fitted without, or else everyone.</summary>
    private sealed record Scorer(Induction Models, int[] Rows, string Fold)
    {
        /// <summary>V by these models alone, so that a patient's outcome does not reach their own scores by way of a later stage.</summary>
        public double[] Response { get; } = [.. Models.Cohort.Outcome];
    }
}
