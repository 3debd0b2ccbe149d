using Dtr.Core;
using static Dtr.Gpu.RegressionLayout;

namespace Dtr.Gpu;

/// <summary>
/// Records a repeated Cholesky QR. Normal equations square the condition number, so while that is large each column is replaced by what
/// the earlier ones leave of it, and the products are summed again. This centres the columns that follow an intercept and refines the
/// response's solution. Most data need no second round; the rest end as accurate as with Householder's QR.
/// </summary>
internal sealed class Orthogonaliser(bool weighted)
{
    /// <summary>Up to this variance inflation, the normal equations lose at most three of their sixteen digits.</summary>
    private const double HarmlessInflation = 1e3;

    /// <summary>A column that the others explain to twelve digits is collinear; a timestamp that varies by a second keeps well clear.</summary>
    private const double CollinearInflation = 1e24;

    /// <summary>Residuals with less than this share of the response's sum of squares are below its rounding.</summary>
    private const double ExactFit = 1e-34;

    private const int MostRounds = 10;

    /// <summary>The earlier columns that are taken from a column in one sweep, to save loading and storing it for each.</summary>
    private const int SourcesAtOnce = 4;

    private readonly Routine project = Routine.Define("Project", 4, at => Project(new Scratch(at[0]), at[1], at[2], at[3]));
    private readonly Routine products = ColumnProducts.Define(weighted);

    /// <summary>The first slot of the state that is left for others.</summary>
    public static Scratch FreeState => Part(RegressionPart.State).From(1);

    private static Mask IsUnsettled => Part(RegressionPart.State)[0] > 0;

    /// <summary>A coefficient's variance for a unit variance of the response, after <see cref="Invert"/>.</summary>
    public static Real Variance(Integer term)
    {
        var sum = new Variable(0);
        Flow.For(term, Terms, column =>
        {
            Real entry = SquareColumn(RegressionPart.Inverse, column)[term];
            sum.Add(entry * Part(RegressionPart.InversePivots)[column], entry);
        });

        return sum.Value;
    }

    /// <summary>Whether a test holds for any of the first <paramref name="count"/> positions.</summary>
    public static Mask Any(Integer count, Func<Integer, Mask> test)
    {
        var found = new Variable(0);
        Flow.For(count, position => found.Value = Real.Select(test(position), 1, found.Value));
        return found.Value > 0;
    }

    public static Mask HasWeakPivot() => Any(Terms, term => !(Part(RegressionPart.InversePivots)[term] > 0));

    /// <summary>Sums and factors the products of the present columns.</summary>
    public void Factor(RegressionPart weights) => products.Call(Part(weights).Start);

    /// <summary>Inverts the latest factor L', for the given columns or for the present ones.</summary>
    public void Invert(bool ofGivenColumns)
    {
        Scratch inverse = Part(RegressionPart.Inverse);
        if (ofGivenColumns)
        {
            Flow.For((Terms + 1) * (Terms + 1), slot => inverse[slot] = Part(RegressionPart.Transform)[slot]);
        }
        else
        {
            SetIdentity(RegressionPart.Inverse);
        }

        project.Call(inverse.Start, Terms + 1, 1, 1);
    }

    /// <summary>Conditions the columns, leaves them factored and inverted, and gives the <see cref="FailureCause"/> as a number.</summary>
    public Real Condition()
    {
        SetIdentity(RegressionPart.Transform);
        var rounds = new Variable(0);
        Flow.While(() =>
        {
            Factor(RegressionPart.Weights);
            KeepGivenSquares(rounds.Value.EqualTo(0));
            Invert(ofGivenColumns: false);
            Mask again = NeedsAnotherRound() & ((rounds.Value += 1) < MostRounds);
            Scratch state = Part(RegressionPart.State);
            state[0] = again.Indicator;
            Flow.When(again, () =>
            {
                project.Call(Part(RegressionPart.Columns).Start, Rows, Rows, 0);
                project.Call(Part(RegressionPart.Transform).Start, Terms + 1, 1, 0);
            });

            return again;
        });

        Invert(ofGivenColumns: true);
        Mask singular = HasWeakPivot() | IsInflated(RegressionPart.GivenSquares, CollinearInflation);
        Mask invalid = IsNotFinite() | (weighted ? Any(Rows, row => Part(RegressionPart.Weights)[row] < 0) : false);
        return Real.Select(invalid, (int)FailureCause.InvalidValue, Real.Select(singular, (int)FailureCause.SingularDesign, 0));
    }

    private static void KeepGivenSquares(Mask first)
    {
        Scratch given = Part(RegressionPart.GivenSquares);
        Flow.For(Terms + 1, column => given[column] = Real.Select(first, Part(RegressionPart.Squares)[column], given[column]));
    }

    private static Mask NeedsAnotherRound()
    {
        (Scratch squares, Scratch given) = (Part(RegressionPart.Squares), Part(RegressionPart.GivenSquares));
        Mask hopeless = IsNotFinite() | Any(Terms, term => squares[term] * CollinearInflation <= given[term]);
        Mask unrefined =
            (ProductRow(Terms)[Terms] * HarmlessInflation < squares[Terms]) & (squares[Terms] > given[Terms] * ExactFit);
        return !hopeless & (unrefined | HasWeakPivot() | IsInflated(RegressionPart.Squares, HarmlessInflation));
    }

    private static Mask IsNotFinite() => Any(Terms + 1, column => !Part(RegressionPart.GivenSquares)[column].IsFinite);

    private static Mask IsInflated(RegressionPart squares, double most) =>
        Any(Terms, term => !(Part(squares)[term] * Variance(term) <= most));

    private static void SetIdentity(RegressionPart part) => Flow.For(Terms + 1, index =>
        {
            Scratch column = SquareColumn(part, index);
            Flow.For(Terms + 1, row => column[row] = 0);
            column[index] = 1;
        });

    /// <summary>Takes from each column of a matrix L times the earlier ones. A lane that has settled takes nothing, unless forced.</summary>
    /// <param name="matrix">Stored by columns.</param>
    /// <param name="rows">The length of a column.</param>
    /// <param name="firstZero">The first column is zero from this row on, the second from the next, and so on.</param>
    /// <param name="forced">1 or 0.</param>
    private static void Project(Scratch matrix, Integer rows, Integer firstZero, Integer forced)
    {
        Mask moves = IsUnsettled | (forced.Real > 0);
        Flow.For(1, Terms + 1, column => Flow.For(0, column, SourcesAtOnce, first =>
            {
                Scratch target = matrix.From(column * rows);
                (Scratch Column, Real Factor)[] sources =
                [
                    .. Enumerable.Range(0, SourcesAtOnce).Select(i => Source(column, first + i)),
                ];
                Flow.For(Integer.Min(rows, first + firstZero + (SourcesAtOnce - 1)), row =>
                    target[row] = sources.Aggregate(target[row], (rest, source) =>
                        Real.Fma(source.Factor, source.Column[row], rest)
                    )
                );
            }));

        // The last group may have too few columns; it then repeats one, with a factor of 0.
        (Scratch, Real) Source(Integer column, Integer wanted)
        {
            Integer earlier = Integer.Min(wanted, column - 1);
            return (
                matrix.From(earlier * rows),
                Real.Select(moves & (wanted.Real < column.Real), -ProductRow(column)[earlier], 0)
            );
        }
    }
}
