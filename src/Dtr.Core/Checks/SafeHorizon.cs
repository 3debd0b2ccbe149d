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

    /// <param name="columns">The time and the event.</param>
    /// <param name="rows">The patients, who have both.</param>
    /// <param name="cox">A model of their censoring; null for one without terms.</param>
    public static double Of(SurvivalColumns columns, int[] rows, Cox? cox = null)
    {
        double[] time = Array.ConvertAll(rows, row => columns.Time.Values[row]);
        double[] seen = Array.ConvertAll(rows, row => columns.Event.Seen[row]);
        var sets = new RiskSets(time, seen);
        cox ??= Cox.Fit(sets, Design.Of(rows.Length), Vectors.Filled(rows.Length, 1));
        double[] risks = [.. cox.Risks.Order()];
        bool IsMild(double horizon)
        {
            int before = sets.Before(horizon);
            double hazard = cox.CumulativeHazards[before];
            double heaviest = Enumerable
                .Range(0, rows.Length)
                .Max(row =>
                    seen[row] == 0 && time[row] < horizon
                        ? 0
                        : cox.Risks[row] * cox.CumulativeHazards[Math.Min(before, sets.Faced[row])]
                );
            return hazard * risks[risks.Length / 2] <= Math.Log(MostUsualWeight)
                && Math.Max(heaviest, hazard * risks[(int)(0.95 * risks.Length)]) <= Math.Log(MostWeight);
        }

        int followed = Math.Min(rows.Length / 2, Math.Max(FewestFollowed, (int)Math.Ceiling(LeastFollowed * rows.Length)));
        double reached = time.OrderDescending().ElementAt(Math.Max(0, followed - 1));
        double firstEvent = time.Where((_, row) => seen[row] != 0).DefaultIfEmpty().Min();
        return Round(columns.Time.Name, reached)
            .Concat(EndOfStudy(time, followed))
            .Where(horizon => horizon > firstEvent && horizon <= reached)
            .OrderDescending()
            .FirstOrDefault(IsMild, reached > firstEvent ? reached : time.Max());
    }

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
