using MathNet.Numerics.Distributions;

namespace Dtr.Core;

/// <summary>
/// Simulated powers, joined by straight lines in the probit of the power against √n. A z test's power is such a line, and any
/// other smooth curve is close to one between near points.
/// </summary>
/// <param name="target">The power wanted.</param>
/// <param name="step">n moves in multiples of this.</param>
internal sealed class PowerCurve(double target, int step)
{
    private readonly SortedList<int, PowerPoint> points = [];

    public IList<PowerPoint> Points => points.Values;

    /// <summary>A share of 0 or 1 is moved in by half a replicate, to keep its probit finite.</summary>
    public static double Probit(double share, int replicates) =>
        Normal.InvCDF(0, 1, Math.Clamp(share, 0.5 / replicates, 1 - (0.5 / replicates)));

    public void Add(PowerPoint point) => points[point.Patients] = point;

    /// <summary>The last point whose power, moved by <paramref name="z"/> standard errors, misses the target; and the point after it.</summary>
    public (PowerPoint? Below, PowerPoint? Above) Bracket(double z = 0)
    {
        PowerPoint? below = Points.LastOrDefault(point => point.Bound(z) < target);
        return (below, Points.FirstOrDefault(point => below is null || point.Patients > below.Patients));
    }

    /// <summary>The least n from which the curve, moved by <paramref name="z"/> standard errors, stays at or above the target.</summary>
    public int? Crossing(double z = 0)
    {
        (PowerPoint? below, PowerPoint? above) = Bracket(z);
        if (below is null || above is null)
        {
            return above?.Patients;
        }

        double from = Probit(below.Bound(z), below.Replicates);
        double to = Probit(above.Bound(z), above.Replicates);
        double along = to > from ? (Normal.InvCDF(0, 1, target) - from) / (to - from) : 1;
        double root = double.Lerp(Math.Sqrt(below.Patients), Math.Sqrt(above.Patients), Math.Clamp(along, 0, 1));
        return Math.Clamp((int)Math.Ceiling(root * root / step) * step, below.Patients + step, above.Patients);
    }

    /// <summary>The derivative of the power's probit in √n at the crossing; null without a point on each side.</summary>
    public double? ProbitDerivative() =>
        Bracket() is ({ } below, { } above)
            ? (Probit(above.Share, above.Replicates) - Probit(below.Share, below.Replicates))
                / (Math.Sqrt(above.Patients) - Math.Sqrt(below.Patients))
            : null;

    /// <summary>The power at an n within the curve. Its error is that of one point, which an average of two cannot exceed.</summary>
    public MonteCarloFigure PowerAt(int patients)
    {
        PowerPoint above = Points.First(point => point.Patients >= patients);
        if (above.Patients == patients)
        {
            return above.Power;
        }

        PowerPoint below = Points.Last(point => point.Patients < patients);
        double along = (Math.Sqrt(patients) - Math.Sqrt(below.Patients)) / (Math.Sqrt(above.Patients) - Math.Sqrt(below.Patients));
        double probit = double.Lerp(Probit(below.Share, below.Replicates), Probit(above.Share, above.Replicates), along);
        double power = Normal.CDF(0, 1, probit);
        return new MonteCarloFigure(power, Math.Sqrt(power * (1 - power) / (above.Replicates - 1)));
    }
}
