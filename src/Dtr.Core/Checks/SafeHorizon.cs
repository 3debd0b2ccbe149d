namespace Dtr.Core;

/// <summary>Chooses a restricted mean's horizon: the longest round time that enough patients reach, and whose censoring weights are mild.</summary>
internal static class SafeHorizon
{
    private const double LeastFollowed = 0.1;

    private const int FewestFollowed = 10;

    /// <summary>For one over the chance of being uncensored at the horizon, at the median risk of censoring.</summary>
    private const double MostUsualWeight = 5;

    /// <summary>For the same at the 95th percentile of that risk, and for any patient's own weight. A fit warns above 10.</summary>
    private const double MostWeight = 8;

    private static readonly double[] Leading = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

    /// <summary>For a censoring model without terms.</summary>
    /// <param name="columns">The time and the event.</param>
    /// <param name="rows">The patients, who have both.</param>
    public static double Of(SurvivalColumns columns, int[] rows)
    {
        (double[] time, double[] seen) = columns.Among(rows);
        var sets = new RiskSets(time, seen);
        Cox cox = Cox.Fit(sets, Design.Of(rows.Length), Vectors.Filled(rows.Length, 1));
        return Candidates(columns.Time.Name, time, seen)
            .FirstOrDefault(
                horizon => HasMildWeights(horizon, time, seen, sets, cox, new int[rows.Length]),
                Reached(time) > FirstEvent(time, seen) ? Reached(time) : time.Max()
            );
    }

    /// <summary>The round times that enough patients reach, the longest first.</summary>
    public static IEnumerable<double> Candidates(SurvivalName name, double[] time, double[] seen)
    {
        (double firstEvent, double reached) = (FirstEvent(time, seen), Reached(time));
        return Round(name, reached)
            .Concat(EndOfStudy(time, Followed(time.Length)))
            .Where(horizon => horizon > firstEvent && horizon <= reached)
            .OrderDescending();
    }

    /// <summary>Judges a Cox model that was fitted to some risk sets with these strata, at least as far as the horizon.</summary>
    public static bool HasMildWeights(double horizon, double[] time, double[] seen, RiskSets sets, Cox cox, int[] strata)
    {
        int[] faced = sets.FacedBefore(horizon);
        double heaviest = Enumerable
            .Range(0, time.Length)
            .Max(row => seen[row] == 0 && time[row] < horizon ? 0 : cox.Risks[row] * cox.CumulativeHazards[faced[row]]);
        double[] hazards =
        [
            .. cox.Risks.Select((risk, row) => risk * cox.CumulativeHazards[sets.Before(horizon, strata[row])]).Order(),
        ];
        return hazards[hazards.Length / 2] <= Math.Log(MostUsualWeight)
            && Math.Max(heaviest, hazards[(int)(0.95 * hazards.Length)]) <= Math.Log(MostWeight);
    }

    private static int Followed(int patients) =>
        Math.Min(patients / 2, Math.Max(FewestFollowed, (int)Math.Ceiling(LeastFollowed * patients)));

    private static double Reached(double[] time) => time.OrderDescending().ElementAt(Math.Max(0, Followed(time.Length) - 1));

    private static double FirstEvent(double[] time, double[] seen) =>
        time.Where((_, row) => seen[row] != 0).DefaultIfEmpty().Min();

    /// <summary>The longest time, if so many share it that the protocol must have set it.</summary>
    private static double[] EndOfStudy(double[] time, int followed) =>
        time.Max() is var longest && time.Count(own => own == longest) >= followed ? [longest] : [];

    /// <summary>Round numbers down to a thousandth of the limit. In weeks or days whole years count too, and in months only half years do beyond the first.</summary>
    private static IEnumerable<double> Round(SurvivalName name, double limit)
    {
        double year =
            name.Has("MONTHS", "MONTH", "MOS", "MO", "MTHS") ? 12
            : name.Has("WEEKS", "WEEK", "WKS") ? 52
            : name.Has("DAYS", "DAY") ? 365.25
            : double.PositiveInfinity;
        IEnumerable<double> Near(double size) =>
            from power in Enumerable.Range((int)Math.Floor(Math.Log10(Math.Max(size, 1e-9))) - 3, 4)
            from leading in Leading
            select Numerals.Roundest(0.999 * leading * Math.Pow(10, power), 1.001 * leading * Math.Pow(10, power));
        return Near(limit)
            .Where(round => round < year || year != 12)
            .Concat(
                Near(limit / year)
                    .Where(years => years >= 1 && (year == 12 || double.IsInteger(years)))
                    .Select(years => Math.Floor(years * year))
            );
    }
}
