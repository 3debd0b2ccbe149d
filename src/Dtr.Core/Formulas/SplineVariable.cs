using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>A natural cubic spline in the basis of R's <c>ns</c>: B-splines, turned so that the curvature is zero at both ends.</summary>
internal sealed record SplineVariable : Variable
{
    private const int Order = 4;

    // Lists rather than arrays, so that equal knots make equal records.
    private readonly ValueList<double> sequence;
    private readonly ValueList<ValueList<double>> reflections;

    /// <summary>Takes strictly increasing knots, the two boundary ones included.</summary>
    public SplineVariable(string source, ValueList<double> knots)
        : base(source)
    {
        if (knots.Count < 2 || knots.Zip(knots.Skip(1)).Any(pair => !(pair.First < pair.Second)))
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"The knots of ns({source}) coincide or lie outside the data. Use fewer degrees of freedom, or give knots inside the range."
            );
        }

        Knots = knots;
        sequence = [.. Enumerable.Repeat(knots[0], Order - 1), .. knots, .. Enumerable.Repeat(knots[^1], Order - 1)];
        double[] lower = BSplines(knots[0], derivative: 2)[1..];
        double[] upper = BSplines(knots[^1], derivative: 2)[1..];
        ValueList<double> first = Reflection(lower, 0);
        Reflect(first, 0, upper);
        reflections = [first, Reflection(upper, 1)];
    }

    public ValueList<double> Knots { get; }

    public override int Width => Knots.Count - 1;

    public static SplineVariable Learn(string source, int degrees, IEnumerable<double> givenKnots, double[] values)
    {
        double[] sorted = [.. values.Order()];
        IEnumerable<double> quantiles = Enumerable
            .Range(1, degrees - 1)
            .Select(knot => SortedArrayStatistics.QuantileCustom(sorted, (double)knot / degrees, QuantileDefinition.R7));
        return new SplineVariable(source, [sorted[0], .. givenKnots.Any() ? givenKnots : quantiles, sorted[^1]]);
    }

    public override bool TryEncode(Cell value, Span<double> columns)
    {
        double inside = Math.Clamp(value.Number, Knots[0], Knots[^1]);
        double[] basis = BSplines(inside, derivative: 0);
        if (inside != value.Number)
        {
            basis =
            [
                .. basis.Zip(BSplines(inside, derivative: 1), (height, slope) => height + (slope * (value.Number - inside))),
            ];
        }

        Span<double> kept = basis.AsSpan(1);
        Reflect(reflections[0], 0, kept);
        Reflect(reflections[1], 1, kept);
        kept[2..].CopyTo(columns);
        return true;
    }

    /// <summary>The Householder vector that clears a column below <paramref name="pivot"/>, with LINPACK's sign, as R has it.</summary>
    private static ValueList<double> Reflection(double[] column, int pivot)
    {
        double length = Math.Sqrt(column.Skip(pivot).Sum(x => x * x)) * (column[pivot] < 0 ? -1 : 1);
        return [.. column.Select((x, i) => i < pivot ? 0 : (x / length) + (i == pivot ? 1 : 0))];
    }

    private static void Reflect(ValueList<double> reflection, int pivot, Span<double> vector)
    {
        double along = 0;
        for (int i = 0; i < vector.Length; i++)
        {
            along += reflection[i] * vector[i];
        }

        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] -= along / reflection[pivot] * reflection[i];
        }
    }

    /// <summary>Every cubic B-spline at a point within the boundary, by the Cox-de Boor recurrence.</summary>
    private double[] BSplines(double x, int derivative)
    {
        double[] values = new double[sequence.Count - 1];
        int interval = Order - 1;
        while (interval < sequence.Count - Order - 1 && x >= sequence[interval + 1])
        {
            interval++;
        }

        values[interval] = 1;
        for (int degree = 1; degree < Order; degree++)
        {
            bool differentiate = degree >= Order - derivative;
            for (int i = interval - degree; i <= interval; i++)
            {
                double rising = values[i] == 0 ? 0 : values[i] / (sequence[i + degree] - sequence[i]);
                double falling = values[i + 1] == 0 ? 0 : values[i + 1] / (sequence[i + degree + 1] - sequence[i + 1]);
                values[i] = differentiate
                    ? degree * (rising - falling)
                    : (rising * (x - sequence[i])) + (falling * (sequence[i + degree + 1] - x));
            }
        }

        return values[..(sequence.Count - Order)];
    }
}
