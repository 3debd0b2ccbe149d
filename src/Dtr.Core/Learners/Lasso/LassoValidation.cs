using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>A penalty, and the places in the design of the penalised columns that the lasso keeps there.</summary>
internal sealed record LassoChoice(double Penalty, int[] Kept);

/// <summary>One penalty of a cross-validation.</summary>
/// <param name="Choice">What all the rows keep there.</param>
/// <param name="Deviances">Each fold's part of the weighted mean deviance of the held-out rows.</param>
internal sealed record ValidatedPenalty(LassoChoice Choice, double[] Deviances)
{
    public double Deviance { get; } = Deviances.Total();
}

/// <summary>
/// Chooses a lasso's penalty by cross-validation. The kept columns are refitted without the penalty before they predict, as they are
/// when they are used. Judged by its shrunken coefficients, a lasso would keep many idle columns just to shrink the others less.
/// </summary>
internal sealed class LassoValidation
{
    /// <summary>The penalties fall evenly on a log scale, as glmnet's do.</summary>
    private const int Penalties = 100;

    private const double LeastShare = 1e-4;

    /// <summary>The path stops once it keeps this many columns more than twice those of the best penalty so far.</summary>
    private const int Patience = 12;

    /// <summary>The path also stops before it keeps a column for so few rows.</summary>
    private const int RowsForColumn = 4;

    /// <summary>The chosen penalty is at most this many times that at which the next column joins, which is about the level of the noise.</summary>
    private const double Margin = 1.25;

    /// <summary>Deviances of the standardised response that are this close are equal, as when it is fitted exactly.</summary>
    private const double Tie = 1e-12;

    private readonly List<ValidatedPenalty> curve = [];
    private int best;

    /// <param name="problem">The regression.</param>
    /// <param name="folds">A fold for each of the design's rows. At least two must have some weight.</param>
    /// <param name="cancellation">Stops the work.</param>
    public LassoValidation(LassoProblem problem, int[] folds, CancellationToken cancellation = default)
    {
        var whole = new LassoPath(problem);
        Fold[] parts =
        [
            .. Enumerable
                .Range(0, problem.Rows.Length)
                .GroupBy(row => folds[problem.Rows[row]])
                .Select(heldOut => new Fold(problem, [.. heldOut])),
        ];

        // The folds' own largest penalties differ, so the fit with no penalised column is judged before any of them moves.
        curve.Add(new(new LassoChoice(whole.LargestPenalty, []), Array.ConvertAll(parts, part => part.Deviance())));
        for (int step = 1; step < Penalties && whole.LargestPenalty > 0; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double penalty = whole.LargestPenalty * Math.Pow(LeastShare, step / (Penalties - 1.0));
            whole.MoveReleasing(penalty);
            int[] kept = whole.Kept;
            if (kept.Length > Math.Min((2 * curve[best].Choice.Kept.Length) + Patience, problem.Rows.Length / RowsForColumn))
            {
                break;
            }

            curve.Add(new(new LassoChoice(penalty, kept), Array.ConvertAll(parts, part => part.DevianceAt(penalty))));
            best = curve[^1].Deviance < curve[best].Deviance - Tie ? curve.Count - 1 : best;
        }
    }

    /// <summary>The penalties that were tried, the largest first.</summary>
    public IReadOnlyList<ValidatedPenalty> Curve => curve;

    /// <summary>The choice that predicts best.</summary>
    public LassoChoice Best => Inside(best);

    /// <summary>No column unless the best choice beats that by a standard error; and then the sparsest choice within half of one of the best.</summary>
    public LassoChoice Sparsest => Inside(IsNearBest(curve[0], 1) ? 0 : curve.FindIndex(other => IsNearBest(other, 0.5)));

    /// <summary>The standard error is that of the difference, fold by fold, in which the noise that no column explains cancels.</summary>
    private bool IsNearBest(ValidatedPenalty other, double errors)
    {
        double[] excess = other.Deviances.Minus(curve[best].Deviances);
        return excess.Total() <= (errors * Math.Sqrt(excess.Length) * ArrayStatistics.StandardDeviation(excess)) + Tie;
    }

    /// <summary>A penalty inside the run that keeps the same columns, at whose ends some column is on the brink.</summary>
    private LassoChoice Inside(int index)
    {
        int[] kept = curve[index].Choice.Kept;
        bool KeepsSame(ValidatedPenalty other) => other.Choice.Kept.AsSpan().SequenceEqual(kept);

        double largest = curve.Take(index + 1).Reverse().TakeWhile(KeepsSame).Last().Choice.Penalty;
        double least = curve.Skip(index).TakeWhile(KeepsSame).Last().Choice.Penalty;
        return new LassoChoice(least * Math.Min(Margin, Math.Sqrt(largest / least)), kept);
    }

    /// <summary>The path without some rows, which judge it.</summary>
    private sealed class Fold(LassoProblem problem, int[] heldOut)
    {
        private readonly LassoPath path = new(problem, Without(problem.Weights, heldOut));
        private (int[] Kept, double Deviance)? last;

        public double Deviance()
        {
            double[] predictor = path.RefittedPredictor();
            return heldOut.Sum(row => problem.Weights[row] * problem.Deviance(row, predictor[row]));
        }

        public double DevianceAt(double penalty)
        {
            path.MoveReleasing(penalty);
            int[] kept = path.Kept;

            // A least-squares refit depends on nothing but its columns.
            if (problem.Family != LassoFamily.Gaussian || last is null || !last.Value.Kept.AsSpan().SequenceEqual(kept))
            {
                last = (kept, Deviance());
            }

            return last.Value.Deviance;
        }

        private static double[] Without(double[] weights, int[] rows)
        {
            double[] rest = [.. weights];
            Array.ForEach(rows, row => rest[row] = 0);
            return LassoProblem.SummingToOne(rest);
        }
    }
}
