using MathNet.Numerics.Distributions;

namespace Dtr.Core;

/// <summary>
/// Chooses the values of n to simulate. A few replicates at doubling sizes locate the answer roughly. All the replicates are then
/// spent at two or three sizes around it, until one is clearly below the target and one clearly above. The answer and its interval
/// are read from those alone.
/// </summary>
internal sealed class SampleSizeSearch
{
    private const int RoughDivisor = 16;
    private const int FewestRoughReplicates = 256;

    /// <summary>A rough power this many standard errors short of the target at the limit ends the search.</summary>
    private const double ClearlyShort = 4;

    /// <summary>The next n aims this many standard errors past the target, which is enough for it to be told from the target.</summary>
    private const double Overshoot = 3;

    /// <summary>The curve is interpolated only between sizes within this ratio, or one step apart.</summary>
    private const double WidestBracket = 1.3;

    /// <summary>The multiples of the answer at which the curve is filled in.</summary>
    private static readonly double[] Landmarks = [0.25, 0.5, 0.75, 1.4, 2];

    private readonly PowerOptions options;
    private readonly int step;
    private readonly Func<int, int, PowerPoint> simulate;
    private readonly PowerCurve rough;

    /// <param name="options">The target, the limit and the replicates.</param>
    /// <param name="step">Every n is a multiple of this, and at least twice it.</param>
    /// <param name="simulate">Gives the power at some n from some number of replicates.</param>
    public SampleSizeSearch(PowerOptions options, int step, Func<int, int, PowerPoint> simulate)
    {
        (this.options, this.step, this.simulate) = (options, step, simulate);
        rough = new PowerCurve(options.Target, step);
        Precise = new PowerCurve(options.Target, step);
    }

    /// <summary>The points that have all the replicates.</summary>
    public PowerCurve Precise { get; }

    public IEnumerable<PowerPoint> Points => Precise.Points.UnionBy(rough.Points, point => point.Patients);

    private int Least => 2 * step;

    private int Most => options.MostPatients / step * step;

    private int RoughReplicates =>
        Math.Min(options.Replicates, Math.Max(FewestRoughReplicates, options.Replicates / RoughDivisor));

    public void Run(int start)
    {
        for (int? next = Locate(Allowed(start)); next is { } patients; next = Extension() ?? Refinement())
        {
            Precise.Add(simulate(patients, options.Replicates));
        }

        if (Precise.Crossing() is { } answer)
        {
            FillIn(answer);
        }
    }

    private int Allowed(double patients) => (int)Math.Clamp(Math.Round(patients / step) * step, Least, Most);

    /// <summary>A first guess at the answer; null if the limit is plainly too small.</summary>
    private int? Locate(int patients)
    {
        while (true)
        {
            rough.Add(simulate(patients, RoughReplicates));
            switch (rough.Bracket())
            {
                case (null, { } above) when above.Patients > Least:
                    patients = Math.Min(Allowed(above.Patients / 2.0), above.Patients - step);
                    break;
                case ({ } below, null) when below.Patients < Most:
                    patients = Allowed(2.0 * below.Patients);
                    break;
                case ({ } below, null):
                    return below.Bound(ClearlyShort) < options.Target ? null : Most;
                default:
                    return rough.Crossing();
            }
        }
    }

    /// <summary>The next n while an end of the interval lies outside the sizes simulated.</summary>
    private int? Extension() =>
        (Precise.Bracket(-PowerPoint.Quantile), Precise.Bracket(PowerPoint.Quantile)) switch
        {
            (({ } largest, null), _) when largest.Patients < Most => Beyond(largest, 1),
            (_, (null, { } smallest)) when smallest.Patients > Least => Beyond(smallest, -1),
            _ => null,
        };

    private int Beyond(PowerPoint point, int direction)
    {
        double target = Normal.InvCDF(0, 1, options.Target);
        double error = Math.Sqrt(options.Target * (1 - options.Target) / options.Replicates) / Normal.PDF(0, 1, target);
        double change = target + (direction * Overshoot * error) - PowerCurve.Probit(point.Share, point.Replicates);
        double root = Math.Sqrt(point.Patients);

        // Where the rough curve gives no derivative, that of a z test with 80% power here will do.
        double derivative = rough.ProbitDerivative() is > 0 and var found ? found : 2.8 / root;
        double ratio = Math.Pow(Math.Max(0.1, 1 + (change / derivative / root)), 2 * direction);

        // The least move grows with each try, so that a curve that levels off near the target is crossed in a few.
        ratio = Math.Min(2, Math.Max(ratio, 1 + (0.002 * Math.Pow(3, Precise.Points.Count))));
        return direction > 0
            ? Math.Max(Allowed(point.Patients * ratio), point.Patients + step)
            : Math.Min(Allowed(point.Patients / ratio), point.Patients - step);
    }

    /// <summary>The next n while the answer, or an end of its interval, lies between sizes that are too far apart.</summary>
    private int? Refinement()
    {
        foreach (double z in (double[])[0, PowerPoint.Quantile, -PowerPoint.Quantile])
        {
            if (
                Precise.Bracket(z) is ({ Patients: var below }, { Patients: var above })
                && above - below > step
                && above > WidestBracket * below
            )
            {
                return Math.Clamp(Allowed(Math.Sqrt((double)below * above)), below + step, above - step);
            }
        }

        return null;
    }

    private void FillIn(int answer)
    {
        const double Near = 0.12;
        foreach (int patients in Landmarks.Select(multiple => Allowed(multiple * answer)))
        {
            if (Points.All(point => Math.Abs(point.Patients - patients) > Near * patients))
            {
                rough.Add(simulate(patients, RoughReplicates));
            }
        }
    }
}
