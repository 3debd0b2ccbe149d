using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Solves one stage's estimating equations by QR: in one step for a linear model, and by Gauss-Newton steps otherwise.</summary>
internal static class StageSolver
{
    private const int MostIterations = 200;
    private const int MostHalvings = 30;

    /// <summary>Converged when the residuals' projection on the instruments is this fraction of their norm: about 1e-9 standard errors.</summary>
    private const double Converged = 1e-11;

    /// <summary>Near the solution, Newton steps take over, since Gauss-Newton is slow or cycles when residuals are large.</summary>
    private const double NearSolution = 1e-3;

    /// <summary>Rounding error relative to the response, which is the only residual in noise-free data.</summary>
    private const double Rounding = 1e-14;

    public static FittedModel Solve(StageProblem problem, WorkingModel model)
    {
        FittedModel start = model.At(model.Start);
        return model.IsLinear ? model.At(Step(problem, start).Change) : Iterate(problem, start);
    }

    /// <summary>Solves Z'W (r - D change) = 0 through an orthonormal basis of Z, which never squares a condition number.</summary>
    private static (double[] Change, double Explained) Step(StageProblem problem, FittedModel fitted)
    {
        int count = fitted.Model.Count;
        Design instruments = fitted.PredictorDerivative(problem.EstimatingFunction.Instruments);
        Design derivatives = fitted.MeanDerivative(problem.EstimatingFunction.Fitted);
        List<Regressor> columns =
        [
            .. instruments.Columns,
            .. derivatives.Columns.Except(instruments.Columns),
            new(problem.Residuals(fitted)),
        ];
        Matrix<double> rotated = Weighted(problem, columns).Triangle(count);
        if (!rotated.ForAll(double.IsFinite))
        {
            throw NoConvergence("The model's derivative is not finite for some patient");
        }

        double patients = problem.Data.Active.Total();
        Matrix<double> system = Matrix<double>.Build.Dense(count, count, (row, column) =>
            rotated[row, columns.IndexOf(derivatives.Columns[column])]
        );
        var factors = new PivotedQr(system);
        Basis.RequireFullRank(factors, fitted.Model.Descriptions, patients);
        Basis.RequireFullRank(new PivotedQr(rotated.Block(0, count, 0, count)), fitted.Model.Descriptions, patients);
        double[] explained = [.. Enumerable.Range(0, count).Select(row => rotated[row, columns.Count - 1])];
        return (factors.Solve(explained), Vectors.Norm(explained));
    }

    private static Design Weighted(StageProblem problem, IReadOnlyList<Regressor> columns) =>
        new Design(problem.Data.Size, columns).Scaled(Array.ConvertAll(problem.Weights, Math.Sqrt));

    private static FittedModel Iterate(StageProblem problem, FittedModel fitted)
    {
        RequireProportions(problem, fitted.Model);
        double floor = Rounding * Length(problem, problem.Response);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (double[] change, double explained) = GuardedStep(problem, fitted, iteration);
            double residual = Length(problem, problem.Residuals(fitted));
            if (explained <= (Converged * residual) + floor)
            {
                return Finish(problem, fitted, change);
            }

            FittedModel? newton = explained < NearSolution * residual ? NewtonStep(problem, fitted, explained) : null;
            fitted = newton ?? Shorten(problem, fitted, change);
        }

        throw NoConvergence($"The estimates were still moving after {MostIterations} steps");
    }

    private static (double[] Change, double Explained) GuardedStep(StageProblem problem, FittedModel fitted, int iteration)
    {
        try
        {
            return Step(problem, fitted);
        }
        catch (ProblemException singular)
            when (singular.Problem.Cause == FailureCause.SingularDesign
                && (iteration > 0 || problem.Data.Stage.Nonlinear is not null)
            )
        {
            throw problem.Data.Stage.Nonlinear is null
                ? Separation()
                : NoConvergence(
                    $"The parameters cannot be told apart {(iteration == 0 ? "at the starting values" : "where the steps led")} ({singular.Message})"
                );
        }
    }

    private static FittedModel? NewtonStep(StageProblem problem, FittedModel fitted, double explained)
    {
        double[]? change = problem.Information(fitted).TrySolve(problem.Scores(fitted, problem.Residuals(fitted)).Totals());
        FittedModel? next = change is null ? null : fitted.Model.At(fitted.Coefficients.Plus(change));
        return next is not null && Explained(problem, next, next) < explained / 2 ? next : null;
    }

    /// <summary>Step halving, on the sum of squares for least squares and otherwise on the residuals' projection on the instruments.</summary>
    private static FittedModel Shorten(StageProblem problem, FittedModel fitted, double[] change)
    {
        bool squares = problem.EstimatingFunction.IsLeastSquares && fitted.Model.Link == Link.Identity;
        double before = Merit(fitted);
        for (int halvings = 0; halvings <= MostHalvings; halvings++)
        {
            FittedModel trial = fitted.Model.At(fitted.Coefficients.Plus(change, Math.ScaleB(1, -halvings)));
            if (Merit(trial) <= before * (1 + Rounding))
            {
                return trial;
            }
        }

        throw NoConvergence("No step improves the fit");

        double Merit(FittedModel trial) =>
            squares ? Length(problem, problem.Residuals(trial)) : Explained(problem, fitted, trial);
    }

    private static double Explained(StageProblem problem, FittedModel instrumentsAt, FittedModel residualsAt)
    {
        int count = instrumentsAt.Model.Count;
        Design columns = Weighted(
            problem,
            [
                .. instrumentsAt.PredictorDerivative(problem.EstimatingFunction.Instruments).Columns,
                new(problem.Residuals(residualsAt)),
            ]
        );
        return Vectors.Norm(columns.Triangle(count).Block(0, count, count, 1).ToColumnMajorArray());
    }

    private static double Length(StageProblem problem, double[] values) =>
        Math.Sqrt(Vectors.Dot(values, values.Times(problem.Weights)));

    /// <summary>Under separation the equations approach 0 while the log odds keep growing by about 1 a step.</summary>
    private static FittedModel Finish(StageProblem problem, FittedModel fitted, double[] change) =>
        fitted.Model.Link == Link.Logit
        && fitted
            .PredictorDerivative(problem.EstimatingFunction.Fitted)
            .Times(change)
            .Any(move => Math.Abs(move) > Logistic.StillMoving)
            ? throw Separation()
            : fitted;

    private static void RequireProportions(StageProblem problem, WorkingModel model)
    {
        if (model.Link == Link.Logit && problem.Data.Rows.Any(row => problem.Response[row] is < 0 or > 1))
        {
            throw ProblemException.Data(
                "A logit link needs an outcome between 0 and 1, and a logit link at every later stage too."
            );
        }
    }

    private static ProblemException Separation() =>
        ProblemException.Estimation(
            FailureCause.Separation,
            "The Q-function separates: it predicts some patients' outcomes perfectly, so its log odds have no finite estimate. Use fewer terms."
        );

    private static ProblemException NoConvergence(string why) =>
        ProblemException.Estimation(
            FailureCause.NoConvergence,
            $"The model did not converge. {why}. Try other starting values, or fewer parameters."
        );
}
