namespace Dtr.Core;

/// <summary>
/// The distinct times at which somebody was censored, and who was at risk of it at each. At a tie, events come before censorings.
/// Sums over the risk sets take time in proportion to the patients.
/// </summary>
internal sealed class RiskSets
{
    private readonly int[]? strata;

    // Where each stratum's times start, and last where they all end.
    private readonly int[] starts;

    /// <param name="time">Each patient's time.</param>
    /// <param name="events">1 where it did not end by censoring.</param>
    /// <param name="strata">Each patient's stratum, numbered from 0; null for one.</param>
    public RiskSets(double[] time, double[] events, int[]? strata = null)
    {
        this.strata = strata;
        Censored = Array.ConvertAll(events, seen => 1 - seen);
        ILookup<int, double> byStratum = Enumerable
            .Range(0, time.Length)
            .Where(row => events[row] == 0)
            .ToLookup(Stratum, row => time[row]);
        double[][] lists = [.. Enumerable.Range(0, (strata?.Max() ?? 0) + 1).Select(stratum => Listed(byStratum[stratum]))];
        Times = [.. lists.SelectMany(list => list)];
        starts = Vectors.Starts(lists.Select(list => list.Length));
        Faced = new int[time.Length];
        for (int row = 0; row < time.Length; row++)
        {
            Faced[row] = Before(time[row], Stratum(row)) + (int)Censored[row];
        }
    }

    /// <summary>Each stratum's times in turn. They begin with minus infinity, at which nobody is censored and every sum starts afresh.</summary>
    public double[] Times { get; }

    /// <summary>1 for a patient whose time was censored.</summary>
    public double[] Censored { get; }

    /// <summary>For each patient, the place after the last of the times at which they were at risk. That last is a censored patient's own.</summary>
    public int[] Faced { get; }

    /// <summary>Element k is the sum of the increments before place k, within their stratum.</summary>
    public double[] Cumulative(double[] increments)
    {
        double[] sums = new double[increments.Length + 1];
        for (int place = 0; place < increments.Length; place++)
        {
            sums[place + 1] = StartsStratum(place) ? 0 : sums[place] + increments[place];
        }

        return sums;
    }

    /// <summary>The place after the last of a stratum's times that comes before another time.</summary>
    public int Before(double time, int stratum = 0)
    {
        int place = Times.AsSpan(starts[stratum]..starts[stratum + 1]).BinarySearch(time);
        return starts[stratum] + (place < 0 ? ~place : place);
    }

    /// <summary><see cref="Faced"/>, counting only the times before a limit.</summary>
    public int[] FacedBefore(double limit)
    {
        int[] ends = [.. Enumerable.Range(0, starts.Length - 1).Select(stratum => Before(limit, stratum))];
        return [.. Faced.Select((faced, row) => Math.Min(faced, ends[Stratum(row)]))];
    }

    /// <summary>At each time, the sum of some values over the patients who were censored then.</summary>
    public double[] AmongCensored(double[] values) => ByLastTime(values.Times(Censored), Faced);

    /// <summary>At each time, the sum of some values over the patients who faced it, as <see cref="Faced"/> or <see cref="FacedBefore"/> has it.</summary>
    public double[] AmongAtRisk(double[] values, int[] faced)
    {
        double[] sums = ByLastTime(values, faced);
        for (int place = sums.Length - 2; place >= 0; place--)
        {
            sums[place] += StartsStratum(place + 1) ? 0 : sums[place + 1];
        }

        return sums;
    }

    private static double[] Listed(IEnumerable<double> times)
    {
        double[] sorted = [double.NegativeInfinity, .. times];
        Array.Sort(sorted);
        return [.. sorted.Where((own, place) => place == 0 || own != sorted[place - 1])];
    }

    private int Stratum(int row) => strata?[row] ?? 0;

    private bool StartsStratum(int place) => double.IsNegativeInfinity(Times[place]);

    private double[] ByLastTime(double[] values, int[] faced)
    {
        double[] sums = new double[Times.Length];
        for (int row = 0; row < values.Length; row++)
        {
            sums[faced[row] - 1] += values[row];
        }

        return sums;
    }
}
