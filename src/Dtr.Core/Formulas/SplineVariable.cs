namespace Dtr.Core;

/// <summary>A natural cubic spline in the basis of R's <c>ns</c>: B-splines, constrained to a zero second derivative at both ends.</summary>
internal sealed record SplineVariable : Variable
{
    private readonly BSplineVariable cubic;

    // Lists rather than arrays, so that equal knots make equal records.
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

        cubic = new BSplineVariable(source, 3, knots);
        double[] lower = cubic.At(knots[0], derivative: 2)[1..];
        double[] upper = cubic.At(knots[^1], derivative: 2)[1..];
        ValueList<double> first = Reflection(lower, 0);
        Reflect(first, 0, upper);
        reflections = [first, Reflection(upper, 1)];
    }

    public ValueList<double> Knots => cubic.Knots;

    public override int Width => Knots.Count - 1;

    public override bool TryEncode(Cell value, Span<double> columns)
    {
        double inside = Math.Clamp(value.Number, Knots[0], Knots[^1]);
        double[] basis = cubic.At(inside, derivative: 0);
        if (inside != value.Number)
        {
            basis = basis.Plus(cubic.At(inside, derivative: 1), value.Number - inside);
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
}
