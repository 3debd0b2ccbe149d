namespace Dtr.Core;

/// <summary>
/// The distinct times at which somebody was censored, and who was at risk of it at each. At a tie, events come before censorings.
/// Sums over the risk sets take time in proportion to the patients.
/// </summary>
internal sealed class RiskSets
{
    public RiskSets(double[] time, double[] events)
    {
        Censored = Array.ConvertAll(events, seen => 1 - seen);
        double[] sorted = [.. time.Where((_, row) => events[row] == 0)];
        Array.Sort(sorted);
        Times = [.. sorted.Where((own, place) => place == 0 || own != sorted[place - 1])];
        Faced = new int[time.Length];
        for (int row = 0; row < time.Length; row++)
        {
            Faced[row] = Before(time[row]) + (int)Censored[row];
        }
    }

    public double[] Times { get; }

    /// <summary>1 for a patient whose time was censored.</summary>
    public double[] Censored { get; }

    /// <summary>For each patient, at how many of the times they were at risk. A censored patient's own time is the last of those.</summary>
    public int[] Faced { get; }

    /// <summary>Element k is the sum of the first k increments.</summary>
    public static double[] Cumulative(double[] increments)
    {
        double[] sums = new double[increments.Length + 1];
        for (int place = 0; place < increments.Length; place++)
        {
            sums[place + 1] = sums[place] + increments[place];
        }

        return sums;
    }

    /// <summary>How many of the times come before another.</summary>
    public int Before(double time) => Times.AsSpan().BinarySearch(time) is var place && place < 0 ? ~place : place;

    /// <summary>At each time, the sum of some values over the patients who were censored then.</summary>
    public double[] AmongCensored(double[] values) => ByLastTime(values.Times(Censored), Faced);

    /// <summary>At each time, the sum of some values over the patients who faced it, by these counts of times faced.</summary>
    public double[] AmongAtRisk(double[] values, int[] faced)
    {
        double[] sums = ByLastTime(values, faced);
        for (int place = sums.Length - 2; place >= 0; place--)
        {
            sums[place] += sums[place + 1];
        }

        return sums;
    }

    private double[] ByLastTime(double[] values, int[] faced)
    {
        double[] sums = new double[Times.Length];
        for (int row = 0; row < values.Length; row++)
        {
            if (faced[row] > 0)
            {
                sums[faced[row] - 1] += values[row];
            }
        }

        return sums;
    }
}
