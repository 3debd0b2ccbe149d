namespace Dtr.Core;

/// <summary>The B-splines of R's <c>bs</c>, without the first. Beyond a boundary knot the end piece goes on, as in R.</summary>
internal sealed record BSplineVariable : Variable
{
    private readonly ValueList<double> sequence;

    /// <summary>Takes knots in order, the two boundary ones included. Inner knots may repeat.</summary>
    public BSplineVariable(string source, int degree, ValueList<double> knots)
        : base(source)
    {
        if (!AreInOrder(knots))
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"The knots of bs({source}) lie on or outside its boundary. Use fewer degrees of freedom, or give knots inside the range."
            );
        }

        (Degree, Knots) = (degree, knots);
        sequence = [.. Enumerable.Repeat(knots[0], degree), .. knots, .. Enumerable.Repeat(knots[^1], degree)];
    }

    public int Degree { get; }

    public ValueList<double> Knots { get; }

    public override int Width => Knots.Count - 2 + Degree;

    public static bool AreInOrder(ValueList<double> knots) =>
        knots.Count >= 2 && knots[0] < knots[1] && knots[^2] < knots[^1] && knots.SequenceEqual(knots.Order());

    public override bool TryEncode(Cell value, Span<double> columns)
    {
        At(value.Number, derivative: 0).AsSpan(1).CopyTo(columns);
        return true;
    }

    /// <summary>Every B-spline at a point, the first included, by the Cox-de Boor recurrence.</summary>
    public double[] At(double x, int derivative)
    {
        int count = sequence.Count - Degree - 1;
        double[] values = new double[sequence.Count - 1];
        int interval = Degree;
        while (interval < count - 1 && x >= sequence[interval + 1])
        {
            interval++;
        }

        values[interval] = 1;
        for (int degree = 1; degree <= Degree; degree++)
        {
            bool differentiate = degree > Degree - derivative;
            for (int i = interval - degree; i <= interval; i++)
            {
                double rising = values[i] == 0 ? 0 : values[i] / (sequence[i + degree] - sequence[i]);
                double falling = values[i + 1] == 0 ? 0 : values[i + 1] / (sequence[i + degree + 1] - sequence[i + 1]);
                values[i] = differentiate
                    ? degree * (rising - falling)
                    : (rising * (x - sequence[i])) + (falling * (sequence[i + degree + 1] - x));
            }
        }

        return values[..count];
    }
}
