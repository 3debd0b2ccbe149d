using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dtr.Core;

/// <summary>
/// A lasso's solution, moved from one penalty to the next by an active-set method (Osborne, Presnell and Turlach 2000). With the
/// active columns and their signs fixed the objective is smooth, so Newton steps minimise it. A column leaves when its coefficient
/// reaches 0, and joins when its score exceeds its penalty.
/// </summary>
internal sealed class LassoPath
{
    /// <summary>The tolerance on the Newton decrement, which is about the squared error of the linear predictor before the last step.</summary>
    private const double Converged = 1e-15;

    /// <summary>A score must exceed its penalty by this to join, so that rounding admits no column.</summary>
    private const double Slack = 1e-10;

    /// <summary>A logistic Hessian is kept for as long as each step cuts the decrement to this share.</summary>
    private const double GoodProgress = 0.05;

    /// <summary>A coefficient above this share of its penalty is released from it by <see cref="MoveReleasing"/>.</summary>
    private const double Large = 0.2;

    /// <summary>What is released depends on the way down, so no step cuts the penalty below this share.</summary>
    private const double LongestStep = 0.9;

    private const int MostStages = 5;
    private const int MostJoiningAtOnce = 20;
    private const int MostSteps = 100_000;

    private readonly LassoProblem problem;
    private readonly LassoLoss loss;
    private readonly UpdatedCholesky hessian = new();
    private readonly List<int> active = [];
    private readonly int[] penalised;

    // An element for each of the problem's columns. A sign is 0 for a column that is unpenalised or not active.
    private readonly double[] coefficients;
    private readonly double[] signs;
    private readonly double[] scores;

    // What multiplies each column's penalty: its factor, or 0 while it is released.
    private readonly double[] factors;

    // In the units of the standardised response.
    private double penalty;
    private int steps;

    /// <summary>Starts at the fit of the unpenalised columns.</summary>
    /// <param name="problem">The regression.</param>
    /// <param name="weights">Weights in place of the problem's, which also sum to 1, as for a training fold.</param>
    public LassoPath(LassoProblem problem, double[]? weights = null)
    {
        this.problem = problem;
        loss = LassoLoss.Of(problem, weights ?? problem.Weights);
        int width = problem.Columns.Length;
        (coefficients, signs, scores) = (new double[width], new double[width], new double[width]);
        factors = [.. problem.Factors];
        int[] varying = [.. Enumerable.Range(0, width).Where(problem.Varies)];
        penalised = Array.FindAll(varying, column => problem.Factors[column] > 0);
        foreach (int column in varying.Where(column => problem.Factors[column] == 0))
        {
            Join(column, 0);
        }

        Minimise();
        UpdateScores(penalised);
        penalty = penalised.Select(Pull).DefaultIfEmpty().Max();
        LargestPenalty = penalty * problem.Scale;
    }

    /// <summary>The least penalty at which no penalised column is kept.</summary>
    public double LargestPenalty { get; }

    /// <summary>The intercept, and then the design's coefficients in their own units.</summary>
    public double[] Coefficients => problem.InOwnUnits(coefficients);

    /// <summary>The places in the design of the penalised columns that are kept, in order.</summary>
    public int[] Kept => [.. active.Where(column => signs[column] != 0).Select(column => column - 1).Order()];

    private ReadOnlySpan<int> Active => CollectionsMarshal.AsSpan(active);

    private bool IsQuadratic => problem.Family == LassoFamily.Gaussian;

    /// <summary>Solves at a penalty, which is quickest when it is a little below the last.</summary>
    public void MoveTo(double newPenalty)
    {
        double previous = penalty;
        penalty = problem.Scale == 0 ? 0 : newPenalty / problem.Scale;
        steps = 0;

        // The strong rule of Tibshirani et al. (2012): the other columns seldom join, so they are checked last.
        int[] likely = Outside(penalised, above: (2 * penalty) - previous);
        Admit(likely);
        do
        {
            Minimise();
        } while (AdmitsAny(likely) || AdmitsAny(penalised));
    }

    /// <summary>
    /// Solves at a penalty by the multi-stage lasso of Zhang (2010): columns with large coefficients are released from the penalty, and the
    /// lasso is solved again. Shrinking them would leave part of their effect in the residuals, to hide a column that is correlated with them.
    /// A logistic lasso releases nothing, since a column that separates would then have no finite coefficient.
    /// </summary>
    /// <param name="newPenalty">The penalty, which is approached by steps.</param>
    /// <param name="enough">The steps stop short once this many penalised columns are kept.</param>
    public void MoveReleasing(double newPenalty, int enough = int.MaxValue)
    {
        double next;
        do
        {
            next = penalty > Slack ? Math.Max(newPenalty, LongestStep * penalty * problem.Scale) : newPenalty;
            MoveTo(next);
            for (int stage = 0; IsQuadratic && stage < MostStages && Release(); stage++)
            {
                MoveTo(next);
            }
        } while (next > newPenalty && Kept.Length < enough);
    }

    /// <summary>
    /// Each row's linear predictor once the kept columns are refitted with no penalty, by one Newton step. That is exact for least
    /// squares, and for a logistic model it stays finite under separation.
    /// </summary>
    public double[] RefittedPredictor()
    {
        if (!IsQuadratic)
        {
            Refactor();
        }

        double[] step = hessian.Solve(loss.Scores(Active));
        double[] refitted = [.. coefficients];
        for (int place = 0; place < step.Length; place++)
        {
            refitted[active[place]] += step[place];
        }

        return problem.Predictor(refitted);
    }

    /// <summary>Releases the large coefficients, and penalises again any that no longer are. False if nothing changed.</summary>
    private bool Release()
    {
        bool changed = false;
        foreach (int column in active.Where(column => signs[column] != 0))
        {
            bool isLarge = Math.Abs(coefficients[column]) > Large * penalty * problem.Factors[column];
            changed |= isLarge != (factors[column] == 0);
            factors[column] = isLarge ? 0 : problem.Factors[column];
        }

        return changed;
    }

    /// <summary>The penalty below which a column would join, going by its last known score.</summary>
    private double Pull(int column) => Math.Abs(scores[column]) / problem.Factors[column];

    /// <summary>Those of some penalised columns that are not active and pull more than some amount.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Outside(int[] columns, double above)
    {
        List<int> found = [];
        foreach (int column in columns)
        {
            if (signs[column] == 0 && Math.Abs(scores[column]) > above * problem.Factors[column])
            {
                found.Add(column);
            }
        }

        return [.. found];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateScores(int[] columns)
    {
        double[] fresh = loss.Scores(columns);
        for (int place = 0; place < columns.Length; place++)
        {
            scores[columns[place]] = fresh[place];
        }
    }

    private bool AdmitsAny(int[] columns)
    {
        UpdateScores(columns);
        return Admit(columns);
    }

    /// <summary>Adds the columns whose scores exceed their penalties most. False if there are none.</summary>
    private bool Admit(int[] columns)
    {
        int[] joining = Outside(columns, above: penalty + Slack);
        foreach (int column in joining.OrderByDescending(Pull).Take(MostJoiningAtOnce))
        {
            Join(column, Math.Sign(scores[column]));
        }

        return joining.Length > 0;
    }

    private void Join(int column, int sign)
    {
        active.Add(column);
        signs[column] = sign;
        hessian.Append(loss.Curvatures(Active));
    }

    private void Leave(int place)
    {
        int column = active[place];
        (coefficients[column], signs[column], scores[column]) = (0, 0, 0);
        factors[column] = problem.Factors[column];
        active.RemoveAt(place);
        hessian.RemoveAt(place);
    }

    private void Refactor()
    {
        loss.UpdateCurvature();
        hessian.Clear();
        for (int count = 1; count <= active.Count; count++)
        {
            hessian.Append(loss.Curvatures(Active[..count]));
        }
    }

    /// <summary>Minimises over the active columns, of which some may leave.</summary>
    private void Minimise()
    {
        double last = double.PositiveInfinity;
        while (steps++ < MostSteps)
        {
            double[] descent = Descent();
            double[] step = hessian.Solve(descent);
            double decrement = Vectors.Dot(step, descent);
            if (!IsQuadratic && decrement > Math.Max(Converged, GoodProgress * last))
            {
                Refactor();
                step = hessian.Solve(descent);
                decrement = Vectors.Dot(step, descent);
            }

            bool keptAll = Take(step);
            if (keptAll && (IsQuadratic || decrement < Converged))
            {
                return;
            }

            last = keptAll ? decrement : double.PositiveInfinity;
        }

        throw ProblemException.Estimation(FailureCause.NoConvergence, "The lasso did not converge. Give a larger penalty.");
    }

    /// <summary>Minus the derivative of the objective with respect to the active coefficients.</summary>
    private double[] Descent()
    {
        double[] descent = loss.Scores(Active);
        for (int place = 0; place < descent.Length; place++)
        {
            descent[place] -= penalty * factors[active[place]] * signs[active[place]];
        }

        return descent;
    }

    /// <summary>Takes a step, but only as far as the first coefficient that reaches 0. False if one did, and left.</summary>
    private bool Take(double[] step)
    {
        (int first, double reach) = (-1, 1);
        for (int place = 0; place < step.Length; place++)
        {
            int column = active[place];
            if (step[place] * signs[column] < 0 && -coefficients[column] / step[place] <= reach)
            {
                (first, reach) = (place, -coefficients[column] / step[place]);
            }
        }

        double share = reach > 0 ? loss.Move(Active, step, reach) : 0;
        for (int place = 0; place < step.Length; place++)
        {
            coefficients[active[place]] += share * step[place];
        }

        if (first < 0 || share < reach)
        {
            return true;
        }

        Leave(first);
        return false;
    }
}
