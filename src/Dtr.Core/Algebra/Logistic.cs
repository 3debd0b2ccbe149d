using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>A fitted logistic model. The coefficients run class by class, the first left out, and belong to the centred basis.</summary>
internal sealed record LogisticFit(Logistic Model, double[] Coefficients, double[][] Probabilities)
{
    /// <summary>Each patient's score: the derivative of their log likelihood with respect to the coefficients.</summary>
    public Design UnweightedScores => Model.UnweightedScores(Probabilities);

    public Design Scores => UnweightedScores.Scaled(Model.Weights);

    // Kept, since it costs the square of the classes and every sandwich needs it.
    public Matrix<double> Information => field ??= Model.Information(Probabilities);

    public Matrix<double> ToTerms => Matrices.BlockDiagonal([.. Enumerable.Repeat(Model.Terms.ToTerms, Probabilities.Length - 1)]);
}

/// <summary>Multinomial logistic regression over the classes open to each patient, by Newton's method.</summary>
/// <param name="Terms">The columns.</param>
/// <param name="Observed">For each class, 1 where it is the patient's.</param>
/// <param name="Open">For each class, 1 where it is open to the patient. A patient outside the model has none.</param>
/// <param name="Weights">Each patient's weight.</param>
internal sealed record Logistic(Basis Terms, double[][] Observed, double[][] Open, double[] Weights)
{
    /// <summary>Once the likelihood has stopped rising, a step that changes any log odds by this much shows separation.</summary>
    public const double StillMoving = 1e-2;

    private const int MostIterations = 100;

    /// <summary>The tolerance on the Newton decrement. Convergence is quadratic, so only rounding error is left after that step.</summary>
    private const double Converged = 1e-12;

    /// <summary>Below this decrement a step is not checked against the likelihood, whose gain is then near its rounding error.</summary>
    private const double SafeStep = 1e-3;

    private int Size => Weights.Length;

    public LogisticFit Fit()
    {
        double[] coefficients = new double[Terms.Width * (Observed.Length - 1)];
        double[][] probabilities = Probabilities(coefficients);
        double likelihood = double.NaN;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] score = UnweightedScores(probabilities).Scaled(Weights).Totals();
            double[] step = Information(probabilities).TrySolve(score) ?? throw (iteration == 0 ? Singular() : Separation());
            double decrement = Vectors.Dot(step, score);
            double least =
                decrement < SafeStep ? double.NaN
                : double.IsNaN(likelihood) ? LogLikelihood(probabilities)
                : likelihood;
            (coefficients, probabilities, likelihood) = Advance(coefficients, step, least);
            if (decrement < Converged)
            {
                return Moves(step) ? throw Separation() : new LogisticFit(this, coefficients, probabilities);
            }
        }

        throw ProblemException.Estimation(
            FailureCause.NoConvergence,
            $"The logistic model did not converge in {MostIterations} steps. Use fewer terms."
        );
    }

    public Design UnweightedScores(double[][] probabilities) =>
        Design.Join(
            Size,
            Enumerable.Range(1, Observed.Length - 1).Select(j => Terms.Columns.Scaled(Observed[j].Minus(probabilities[j])))
        );

    public Matrix<double> Information(double[][] probabilities)
    {
        int width = Terms.Width;
        Matrix<double> information = Matrices.Zero(width * (probabilities.Length - 1), width * (probabilities.Length - 1));
        for (int j = 1; j < probabilities.Length; j++)
        {
            for (int k = 1; k <= j; k++)
            {
                (double[] one, double[] other, bool same) = (probabilities[j], probabilities[k], j == k);
                Design rooted = Terms.Columns.Scaled(
                    Vectors.Of(Size, row => Math.Sqrt(Weights[row] * one[row] * (same ? 1 - one[row] : other[row])))
                );
                Matrix<double> block = rooted.Cross(rooted);
                information.AddBlock((j - 1) * width, (k - 1) * width, block, j == k ? 1 : -1);
                information.AddBlock((k - 1) * width, (j - 1) * width, block, j == k ? 0 : -1);
            }
        }

        return information;
    }

    /// <summary>Halves a step until the log likelihood is no less than <paramref name="least"/>; with NaN, the full step is taken.</summary>
    private (double[] Coefficients, double[][] Probabilities, double Likelihood) Advance(
        double[] coefficients,
        double[] step,
        double least
    )
    {
        const double Shortest = 1e-9;
        for (double share = 1; share > Shortest; share /= 2)
        {
            double[] next = coefficients.Plus(step, share);
            double[][] probabilities = Probabilities(next);
            double likelihood = double.IsNaN(least) ? double.NaN : LogLikelihood(probabilities);
            if (double.IsNaN(least) || likelihood >= least)
            {
                return (next, probabilities, likelihood);
            }
        }

        throw Separation();
    }

    private double[][] LogOdds(double[] coefficients) =>
        [
            new double[Size],
            .. Enumerable.Range(0, Observed.Length - 1).Select(j => Terms.Columns.Times(coefficients[(j * Terms.Width)..])),
        ];

    private double[][] Probabilities(double[] coefficients)
    {
        double[][] values = LogOdds(coefficients);
        for (int row = 0; row < Size; row++)
        {
            double largest = double.NegativeInfinity;
            for (int j = 0; j < values.Length; j++)
            {
                largest = Open[j][row] != 0 && values[j][row] > largest ? values[j][row] : largest;
            }

            double total = 0;
            for (int j = 0; j < values.Length; j++)
            {
                total += values[j][row] =
                    Open[j][row] == 0 ? 0
                    : values[j][row] == largest ? 1
                    : Math.Exp(values[j][row] - largest);
            }

            for (int j = 0; j < values.Length && total > 0; j++)
            {
                values[j][row] /= total;
            }
        }

        return values;
    }

    private double LogLikelihood(double[][] probabilities)
    {
        double sum = 0;
        for (int j = 0; j < probabilities.Length; j++)
        {
            for (int row = 0; row < Size; row++)
            {
                sum += Observed[j][row] * Weights[row] == 0 ? 0 : Weights[row] * Math.Log(probabilities[j][row]);
            }
        }

        return sum;
    }

    private bool Moves(double[] step) =>
        LogOdds(step)
            .Where(
                (moves, j) => moves.Where((move, row) => Open[j][row] * Weights[row] != 0 && Math.Abs(move) > StillMoving).Any()
            )
            .Any();

    private ProblemException Singular() =>
        ProblemException.Estimation(
            FailureCause.SingularDesign,
            $"The terms {Listing.Of(Terms.Names)} are collinear among the patients to whom some option is open. Use fewer terms."
        );

    private ProblemException Separation() =>
        ProblemException.Estimation(
            FailureCause.Separation,
            $"The model separates: its terms ({Listing.Of(Terms.Names)}) predict some patients perfectly, with a probability of 0 or 1, so positivity fails. "
                + "Use fewer terms, or say with eligible or feasible who had no choice."
        );
}
