namespace Dtr.Core;

/// <summary>Orthogonal polynomials as R's <c>poly</c> makes them, kept as their three-term recurrence.</summary>
/// <param name="Source">The expression.</param>
/// <param name="Centres">For each degree, the shift of the recurrence (R's <c>alpha</c>).</param>
/// <param name="Norms">The length of each polynomial over the data, from degree 0 up.</param>
internal sealed record PolynomialVariable(string Source, ValueList<double> Centres, ValueList<double> Norms) : Variable(Source)
{
    public override int Width => Centres.Count;

    public static PolynomialVariable Learn(string source, int degree, double[] values)
    {
        var centres = new List<double>();
        var norms = new List<double> { Math.Sqrt(values.Length) };
        double[] before = new double[values.Length];
        double[] current = Array.ConvertAll(values, _ => 1 / norms[0]);
        double mean = values.Average();
        for (int power = 0; power < degree; power++)
        {
            double centre = mean + values.Select((x, i) => (x - mean) * current[i] * current[i]).Sum();
            double ratio = power == 0 ? 0 : norms[power] / norms[power - 1];
            double[] next = [.. values.Select((x, i) => ((x - centre) * current[i]) - (ratio * before[i]))];
            double growth = Math.Sqrt(next.Sum(value => value * value));
            centres.Add(centre);
            norms.Add(norms[power] * growth);
            (before, current) = (current, Array.ConvertAll(next, value => value / growth));
        }

        return new PolynomialVariable(source, [.. centres], [.. norms]);
    }

    /// <summary>The polynomial of one degree as coefficients of the powers of x - <paramref name="centre"/>, from 0 up.</summary>
    public double[] InPowers(int degree, double centre)
    {
        double[] before = new double[degree + 1];
        double[] current = [1 / Norms[0], .. new double[degree]];
        for (int power = 0; power < degree; power++)
        {
            double ratio = power == 0 ? 0 : Norms[power] / Norms[power - 1];
            double[] raised = [0, .. current[..^1]];
            double[] next = raised.Plus(current, centre - Centres[power]).Plus(before, -ratio);
            double growth = Norms[power + 1] / Norms[power];
            (before, current) = (current, Array.ConvertAll(next, coefficient => coefficient / growth));
        }

        return current;
    }

    public override bool TryEncode(Cell value, Span<double> columns)
    {
        double before = 0;
        double current = 1 / Norms[0];
        for (int power = 0; power < Width; power++)
        {
            double ratio = power == 0 ? 0 : Norms[power] / Norms[power - 1];
            double next = ((value.Number - Centres[power]) * current) - (ratio * before);
            (before, current) = (current, next / (Norms[power + 1] / Norms[power]));
            columns[power] = current;
        }

        return true;
    }
}
