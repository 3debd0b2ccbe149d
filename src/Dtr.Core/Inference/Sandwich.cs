using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// The sandwich J⁻¹ (Σ s s') J⁻ᵀ of every estimating equation at once: the stages', the propensity models' and the dropout
/// models', in that order. s is a patient's estimating function, and J is minus the Jacobian of Σ s. A model for censoring
/// enters through its influence on each s.
/// </summary>
internal sealed class Sandwich
{
    /// <summary>Caps HC3's 1 / (1 - h): a patient who alone determines a coefficient has leverage 1 and residual 0.</summary>
    private const double MostLeverage = 0.99;

    private readonly Solution solution;
    private readonly int[] starts;
    private readonly Design scores;
    private readonly Design dropoutScores;
    private readonly Matrix<double> bread;
    private readonly HeavyWeights? heavyWeights;

    // The scores behind the standard errors that are reported, where those are not the ones behind the intervals.
    private readonly Design? plainScores;
    private Matrix<double>? covariance;

    /// <param name="solution">The fit.</param>
    /// <param name="isPooled">Whether its errors will be pooled, and so must themselves carry any correction for heavy weights.</param>
    public Sandwich(Solution solution, bool isPooled = false)
    {
        this.solution = solution;
        Stacked = new StackedEquations(solution);
        int size = solution.Cohort.Size;
        Design[] stages =
        [
            .. solution.Stages.Select(stage =>
                stage.Problem.Scores(stage.FittedModel, stage.Problem.Residuals(stage.FittedModel))
            ),
        ];
        Design[] propensities = [.. Nuisance.Propensities.Select(propensity => propensity?.Scores ?? Design.Of(size))];
        Design[] dropouts = [.. Nuisance.Dropouts.Select(dropout => dropout.Scores)];
        starts = Vectors.Starts(stages.Concat(propensities).Concat(dropouts).Select(block => block.Width));
        dropoutScores = Design.Join(size, Nuisance.Dropouts.Select(dropout => dropout.UnweightedScores));

        var sharing = new Sharing(solution.Stages, Count - Stacked.Count);
        bread = sharing.Spread(sharing.Pool(Information(Design.Join(size, [.. stages, .. propensities]))).ScaledInverse());
        scores = Stack(Intervals.SmallSample ? stages.Select(Inflated) : stages.Select(Unbiased));
        if (solution.Stages.Any(HeavyWeights.In))
        {
            heavyWeights = new HeavyWeights(solution, this);
            plainScores = Intervals.SmallSample || isPooled ? null : Stack(stages.Select(Sampling.Totals));
        }

        Design Stack(IEnumerable<Design> own) =>
            Design.Join(Sampling.Units, [.. own.Select(WithCensoring), .. propensities.Concat(dropouts).Select(Sampling.Totals)]);

        Design WithCensoring(Design own, int stage) =>
            Nuisance.Censoring.Stages[stage] is { } censoring
                ? own.Plus(
                    Design.Of(Sampling.Units, stages[stage].Columns.Select(terms => Influence(censoring, terms.ToArray())))
                )
                : own;
    }

    public StackedEquations Stacked { get; }

    public int Count => starts[^1];

    /// <summary>Of the t distribution behind its intervals and tests.</summary>
    public double DegreesOfFreedom => Sampling.DegreesOfFreedom(Intervals);

    private IntervalOptions Intervals => solution.Induction.Options.Intervals;

    private SamplingDesign Sampling => solution.Cohort.Sampling;

    private Nuisance Nuisance => solution.Nuisance;

    private int Stages => solution.Stages.Count;

    private Matrix<double> Covariance => covariance ??= CovarianceOf(scores);

    private Matrix<double> ReportedCovariance => field ??= plainScores is null ? Covariance : CovarianceOf(plainScores);

    /// <summary>Whether the sandwich is valid for a stage: not if it, or a later stage, has a flexible Q-function or selected terms.</summary>
    public bool Covers(int stage) =>
        solution.Stages.Skip(stage).All(later => later.QFunctions.Count == 0 && !later.Data.Stage.IsSelected);

    public int PropensityStart(int stage) => starts[Stages + stage];

    /// <summary>The covariance of a stage's coefficients, before <see cref="WorkingModel.ToTerms"/> is applied.</summary>
    public Matrix<double> OfStage(int stage) => Block(stage);

    /// <summary>That of all the stages' coefficients, as their standard errors are reported.</summary>
    public Matrix<double> OfStages() => ReportedCovariance.Block(0, Stacked.Count, 0, Stacked.Count);

    /// <summary>A stage's coefficients in its formulas' own terms, with Wald intervals and tests.</summary>
    public IEnumerable<Estimate> Coefficients(int stage)
    {
        Matrix<double> toTerms = solution.Stages[stage].FittedModel.Model.ToTerms;
        double[] errors = Errors(OfStage(stage), toTerms);
        double[] reported = Errors(ReportedCovariance.Block(starts[stage], errors.Length, starts[stage], errors.Length), toTerms);
        return solution
            .Stages[stage]
            .Estimates.Zip(Degrees(stage))
            .Select(
                (each, term) =>
                    Wald.Tested(each.First, errors[term], Intervals.Level, each.Second) is var wald && plainScores is null
                        ? wald
                        : wald with
                        {
                            StandardError = reported[term],
                        }
            );
    }

    /// <summary>The fewest degrees of freedom of a contrast's coefficient, for where one t distribution must serve them all.</summary>
    public double ContrastDegrees(int stage) =>
        Degrees(stage).Skip(solution.Stages[stage].FittedModel.Model.MainCount).Append(DegreesOfFreedom).Min();

    public Matrix<double> OfPropensity(int stage) => Block(Stages + stage);

    public Matrix<double> OfDropout(int index) => Block((2 * Stages) + index);

    public Matrix<double> OfCensoring(CensoringRegression regression)
    {
        Design totals = Sampling.Totals(regression.Scores);
        return (regression.Bread * totals.Cross(totals)).TransposeAndMultiply(regression.Bread);
    }

    /// <summary>A stage's own block of J⁻¹.</summary>
    public Matrix<double> Bread(int stage)
    {
        int width = starts[stage + 1] - starts[stage];
        return bread.Block(starts[stage], width, starts[stage], width);
    }

    /// <summary>The derivative of each patient's fitted value with respect to their own response.</summary>
    public double[] Leverages(int stage) => Derivatives(stage).RowForms(Bread(stage), WeightedInstruments(stage));

    public Design WeightedInstruments(int stage)
    {
        (StageProblem problem, FittedModel fitted, _, _) = solution.Stages[stage];
        return fitted.PredictorDerivative(problem.EstimatingFunction.Instruments).Scaled(problem.Weights);
    }

    /// <summary>The standard errors of the terms' own coefficients.</summary>
    public static double[] Errors(Matrix<double> covariance, Matrix<double> toTerms)
    {
        Matrix<double> half = covariance.RowCount == 0 ? covariance : toTerms * covariance;
        return Vectors.Of(half.RowCount, term => Math.Sqrt(Math.Max(0, half.Row(term).DotProduct(toTerms.Row(term)))));
    }

    public Estimate Bounded(MeanEstimate mean) => Wald.Bounded(mean.Value, mean.StandardError, Intervals.Level, DegreesOf(mean));

    public Estimate Tested(MeanEstimate mean) => Wald.Tested(mean.Value, mean.StandardError, Intervals.Level, DegreesOf(mean));

    public Estimate Tested(double value, double standardError) =>
        Wald.Tested(value, standardError, Intervals.Level, DegreesOfFreedom);

    /// <summary>The weighted mean of some values, with an influence function that allows for the estimated coefficients.</summary>
    /// <param name="values">A value for each patient.</param>
    /// <param name="derivatives">Their derivatives, each with the place of its first coefficient.</param>
    /// <param name="following">The inverse probability weights in the values, if any, which say what clusters the mean rests on.</param>
    public MeanEstimate Mean(double[] values, IEnumerable<(int Start, Design Derivative)> derivatives, double[]? following = null)
    {
        double[] shares = Nuisance.Weights.Times(Vectors.Filled(values.Length, 1 / Nuisance.Weights.Total()));
        double mean = Vectors.Dot(shares, values);
        double[] direct = Vectors.Of(values.Length, row => shares[row] * (values[row] - mean));
        double[] meanDerivative = new double[Count];
        foreach ((int start, Design derivative) in derivatives)
        {
            Vectors.AddScaled(meanDerivative.AsSpan(start, derivative.Width), 1, derivative.Scaled(shares).Totals());
        }

        Vectors.AddScaled(meanDerivative.AsSpan(Count - dropoutScores.Width), -1, dropoutScores.Scaled(direct).Totals());
        double[] own = Sampling.Totals(direct);
        double degrees = DegreesOfFreedom;
        if (double.IsFinite(degrees))
        {
            // A cluster's leverage in a weighted mean is its share of the weight.
            double[] held = Sampling.Totals(following?.Times(shares) ?? shares);
            double total = held.Total();
            own = own.Times(Array.ConvertAll(held, part => Inflation(part / total)));
            degrees = Math.Max(1, held.Count(part => part > 0) - 1);
        }

        own = Nuisance.Censoring.Overall is { } censoring ? own.Plus(Influence(censoring, direct)) : own;
        double[] ofScores = bread.Transpose().Times(meanDerivative);
        return new MeanEstimate(mean, own.Plus(scores.Times(ofScores)))
        {
            DegreesOfFreedom = Math.Min(degrees, heavyWeights?.Degrees(ofScores, Vectors.Dot(own, own)) ?? degrees),
        };
    }

    private Matrix<double> CovarianceOf(Design stacked) =>
        Count == 0 ? bread : (bread * stacked.Cross(stacked)).TransposeAndMultiply(bread);

    /// <summary>Each of a stage's coefficients' degrees of freedom.</summary>
    private IEnumerable<double> Degrees(int stage)
    {
        WorkingModel model = solution.Stages[stage].FittedModel.Model;
        return heavyWeights is null || !solution.Stages.Skip(stage).Any(HeavyWeights.In)
            ? Enumerable.Repeat(DegreesOfFreedom, model.Count)
            : (model.ToTerms * bread.Block(starts[stage], model.Count, 0, Count))
                .ToRowArrays()
                .Select(ofScores => Math.Min(DegreesOfFreedom, heavyWeights.Degrees(ofScores)));
    }

    private double[] Influence(CensoringFit censoring, double[] terms) => Sampling.Totals(censoring.Influence(terms));

    private double DegreesOf(MeanEstimate mean) => Math.Min(DegreesOfFreedom, mean.DegreesOfFreedom);

    private Matrix<double> Block(int block) =>
        Covariance.Block(starts[block], starts[block + 1] - starts[block], starts[block], starts[block + 1] - starts[block]);

    private Matrix<double> Information(Design weightedScores)
    {
        Matrix<double> information = Matrices.Zero(Count, Count);
        information.AddBlock(0, 0, Stacked.Information());
        for (int stage = 0; stage < Stages; stage++)
        {
            if (Nuisance.Propensities[stage] is { Information: { } own } propensity)
            {
                information.AddBlock(PropensityStart(stage), PropensityStart(stage), own);
                AddDerivativesInPropensity(information, stage, propensity);
            }
        }

        // A weight is one over a probability of staying, so the derivative of its log is minus the dropout model's score.
        if (dropoutScores.Width > 0)
        {
            information.AddBlock(0, weightedScores.Width, weightedScores.Cross(dropoutScores));
            information.AddBlock(
                weightedScores.Width,
                weightedScores.Width,
                Matrices.BlockDiagonal([.. Nuisance.Dropouts.Select(dropout => dropout.Information)])
            );
        }

        return information;
    }

    /// <summary>The Jacobian's block for the propensity coefficients, by the product rule on weight * instruments * residual.</summary>
    private void AddDerivativesInPropensity(Matrix<double> information, int stage, PropensityFit propensity)
    {
        (StageProblem problem, FittedModel fitted) = (solution.Stages[stage].Problem, solution.Stages[stage].FittedModel);
        int start = PropensityStart(stage);
        foreach ((EstimatingFunction derivatives, Design terms) in DerivativesInPredictors(problem.Data, propensity))
        {
            double[] residuals = problem.Residuals(fitted);
            double[] ofWeightedResidual = derivatives
                .Weight.Times(residuals)
                .Minus(problem.EstimatingFunction.Weight.Times(fitted.Predictor(derivatives.Fitted)));
            Multipliers change = problem
                .EstimatingFunction.Instruments.Times(ofWeightedResidual)
                .Plus(derivatives.Instruments.Times(problem.EstimatingFunction.Weight.Times(residuals)));
            information.AddBlock(
                starts[stage],
                start,
                fitted.PredictorDerivative(change.Times(problem.PatientWeights)).Cross(terms),
                -1
            );
            start += terms.Width;
        }
    }

    /// <summary>For each of a propensity model's linear predictors in turn, the estimating function's derivative in it, and its terms.</summary>
    private IEnumerable<(EstimatingFunction, Design)> DerivativesInPredictors(StageData stage, PropensityFit propensity)
    {
        Estimator estimator = solution.Induction.Estimator;
        if (propensity.Dose is { } dose)
        {
            return estimator.DerivativesInDoseModel(stage, dose) is var (inMean, inVariance)
                ? [(inMean, dose.Terms.Columns), (inVariance, Design.Of(stage.Size, stage.Active))]
                : [];
        }

        return Enumerable
            .Range(1, stage.Arms - 1)
            .Select(arm => estimator.DerivativeInLogOdds(stage, propensity.Probabilities, arm))
            .OfType<EstimatingFunction>()
            .Select(derivatives => (derivatives, propensity.Logistic!.Model.Terms.Columns));
    }

    /// <summary>A stage's scores with each residual divided by one minus its leverage, as in HC3.</summary>
    private Design Inflated(Design stageScores, int stage) =>
        Sampling.Clusters is null
            ? stageScores.Scaled(Array.ConvertAll(Leverages(stage), Inflation))
            : ClusterLeverage.Inflate(
                Sampling.Totals(stageScores),
                Sampling.Members,
                WeightedInstruments(stage),
                Derivatives(stage),
                Bread(stage)
            );

    /// <summary>Heavy weights pull the fit to their own patients, so those residuals are divided by the root of one minus their leverage, as in HC2.</summary>
    private Design Unbiased(Design stageScores, int stage) =>
        Sampling.Totals(
            HeavyWeights.In(solution.Stages[stage])
                ? stageScores.Scaled(Array.ConvertAll(Leverages(stage), leverage => Math.Sqrt(Inflation(leverage))))
                : stageScores
        );

    private static double Inflation(double leverage) => 1 / (1 - Math.Min(leverage, MostLeverage));

    private Design Derivatives(int stage) =>
        solution.Stages[stage].FittedModel.MeanDerivative(solution.Stages[stage].Problem.EstimatingFunction.Fitted);
}
