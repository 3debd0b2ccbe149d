namespace Dtr.Core;

/// <summary>Fits the parts of a stage that are given to a learner (Schulte et al. 2014, section 5.3).</summary>
internal sealed class FlexibleStage(Cohort cohort, StageData stage, double[] weights, FitOptions options)
{
    /// <summary>A learner's predictions are unbounded, so propensities are truncated this far from 0 and 1.</summary>
    private const double LeastPropensity = 0.01;

    /// <summary>The features of a flexible Q-function: the terms of main and of contrast, each once.</summary>
    public static Coding Features(BoundStage stage)
    {
        Coding both = stage.Main.Coding.With(stage.Contrast.Coding, stage.Contrast.Coding.Terms);
        return both with { Terms = [.. both.Terms.Where(term => term.Parts.Count > 0).DistinctBy(term => term.Name)] };
    }

    /// <summary>One regression for each arm, on the patients who received it.</summary>
    public (FittedModel FittedModel, ValueList<IRegressionFunction> Functions) QFunction(double[] response)
    {
        ValueList<double>[] rows = Rows(stage.Stage.Main, stage.Stage.Contrast);
        double[] target = response.Minus(stage.Offset);
        ValueList<IRegressionFunction> functions =
        [
            .. stage.Treatment.Received.Select(arm => Learn(rows, target, row => arm[row] != 0)),
        ];
        double[][] means =
        [
            .. functions.Select(function =>
                Vectors.Of(stage.Size, row => stage.Active[row] == 0 ? 0 : Predict(function, rows[row]))
            ),
        ];

        var none = Basis.Plain([], Design.Of(stage.Size));
        var model = new WorkingModel(stage with { Main = none, Contrast = none }, cohort.Reader)
        {
            Known = [stage.Offset.Plus(means[0]), .. means.Skip(1).Select(mean => mean.Minus(means[0]))],
        };
        return (model.At([]), functions);
    }

    /// <summary>The linear model, with a learner's cross-fitted prediction of its residuals added to the offset.</summary>
    public WorkingModel WithLearntMain(double[] residuals)
    {
        double[] learnt = CrossFit(Rows(stage.Stage.Main), residuals, stage.Active);
        return new WorkingModel(stage with { Offset = stage.Offset.Plus(learnt) }, cohort.Reader);
    }

    public double[][] Propensities()
    {
        ValueList<double>[] rows = Rows(stage.Stage.Propensity!);
        double[][] raw = new double[stage.Arms][];
        for (int arm = stage.Arms - 1; arm >= 0; arm--)
        {
            double[] predicted =
                arm == 0 && stage.Arms == 2
                    ? stage.Active.Minus(raw[1])
                    : CrossFit(rows, stage.Treatment.Received[arm], stage.Treatment.Feasible[arm]);
            raw[arm] = Array
                .ConvertAll(predicted, propensity => Math.Clamp(propensity, LeastPropensity, 1 - LeastPropensity))
                .Times(stage.Treatment.Feasible[arm]);
        }

        double[] totals = raw.Aggregate((a, b) => a.Plus(b));
        return [.. raw.Select(arm => Vectors.Of(stage.Size, row => stage.Active[row] == 0 ? 0 : arm[row] / totals[row]))];
    }

    private static double Predict(IRegressionFunction function, ValueList<double> features) =>
        function.Predict(features) is var mean && double.IsFinite(mean)
            ? mean
            : throw ProblemException.Estimation(
                FailureCause.InvalidValue,
                "The learner gave a prediction that is not a finite number."
            );

    private ValueList<double>[] Rows(params Formula[] formulas)
    {
        var reader = new FormulaReader(cohort.Reader, stage.Active);
        double[][] columns =
        [
            .. formulas
                .SelectMany(formula => formula.Coding.Terms.Zip(reader.Terms(formula).Columns))
                .Where(feature => feature.First.Parts.Count > 0)
                .DistinctBy(feature => feature.First.Name)
                .Select(feature => feature.Second.Values),
        ];
        return columns.Length > 0
            ?
            [
                .. Enumerable
                    .Range(0, stage.Size)
                    .Select(row => new ValueList<double>(Array.ConvertAll(columns, column => column[row]))),
            ]
            : throw ProblemException.Model("A flexible part needs covariates in its formula: they are the learner's features.");
    }

    /// <summary>Predicts each marked patient from a fit to the other folds, so that nobody's own noise enters their prediction.</summary>
    private double[] CrossFit(ValueList<double>[] rows, double[] target, double[] among)
    {
        int[] folds = cohort.Folds(options, (uint)stage.Stage.Number);
        IRegressionFunction[] functions =
        [
            .. Enumerable
                .Range(0, options.Folds)
                .Select(fold => Learn(rows, target, row => among[row] != 0 && folds[row] != fold)),
        ];
        return Vectors.Of(stage.Size, row => among[row] == 0 ? 0 : Predict(functions[folds[row]], rows[row]));
    }

    private IRegressionFunction Learn(ValueList<double>[] rows, double[] target, Func<int, bool> included)
    {
        int[] chosen = [.. stage.Rows.Where(row => weights[row] > 0 && included(row))];
        if (chosen.Length == 0)
        {
            throw ProblemException.Estimation(FailureCause.EmptyArm, "There are too few patients to cross-fit a flexible part.");
        }

        int seed = new RandomStream(options.Seed, Purpose.Folds, (uint)stage.Stage.Number, 1).Below(int.MaxValue, 0);
        return options.Learner.Value.Fit(
            new RegressionData(
                [.. chosen.Select(row => rows[row])],
                [.. chosen.Select(row => target[row])],
                [.. chosen.Select(row => weights[row])],
                seed
            )
        );
    }
}
