using System.Numerics;
using System.Runtime.InteropServices;

namespace Dtr.Core;

/// <summary>Finds the values of a column that look like codes for "missing": -99 or 999, far outside the others.</summary>
internal static class FarCodes
{
    /// <summary>Surveys use a few codes together, such as 997, 998 and 999.</summary>
    private const int MostAtAnEnd = 5;

    /// <summary>Enough different values for their range to mean something.</summary>
    private const int ManyValues = 10;

    /// <summary>How many times the others' range away a repeated value must be, if it is not spelt like a code.</summary>
    private const int OutlierGap = 5;

    /// <summary>The dates that programs put in an empty field.</summary>
    private static readonly string[] Placeholders =
    [
        "0001-01-01",
        "1899-12-30",
        "1900-01-01",
        "1904-01-01",
        "1960-01-01",
        "1970-01-01",
    ];

    /// <summary>The suspects, and the range of the other values.</summary>
    /// <param name="values">The column's numbers or days.</param>
    /// <param name="time">What they stand for.</param>
    /// <param name="fitted">The least and greatest value that a regime was fitted to, if the column is for one.</param>
    public static (List<(double Value, int Count)> Codes, double Least, double Greatest) Find(
        double[] values,
        TimeKind time,
        (double Least, double Greatest)? fitted = null
    )
    {
        (double least, double greatest) = Extent(values, double.NegativeInfinity, double.PositiveInfinity);
        if (least > greatest || (fitted is null && !DeservesLook(values, least, greatest, time)))
        {
            return ([], least, greatest);
        }

        var tails = new Tails(values);
        List<(double Value, int Count)> ordered = tails.Ordered();
        bool IsCandidate((double Value, int Count) entry) => IsUsualCode(entry.Value, time);
        if (fitted is { } known)
        {
            ordered.RemoveAll(entry => !IsCandidate(entry) || !IsFar(entry.Value, count: 2, known, time, bulk: []));
            return (ordered, known.Least, known.Greatest);
        }

        // The bulk of the data starts as what is left without the candidates at both ends, and regains each one that is near it.
        int low = Math.Max(ordered.Take(MostAtAnEnd).TakeWhile(IsCandidate).Count(), tails.AreApart ? 1 : 0);
        int high = Math.Max(ordered.TakeLast(MostAtAnEnd).Reverse().TakeWhile(IsCandidate).Count(), tails.AreApart ? 1 : 0);
        if (low + high >= ordered.Count)
        {
            // Every value looks like a code, as 7, 8 and 9 do, so the middle one stands for the bulk.
            (low, high) = (ordered.Count / 2, (ordered.Count - 1) / 2);
        }

        bool StandsApart(int place)
        {
            List<double> bulk = ordered[low..^high].ConvertAll(entry => entry.Value);
            return IsFar(ordered[place].Value, ordered[place].Count, (bulk[0], bulk[^1]), time, bulk);
        }

        for (bool grew = true; grew;)
        {
            bool takesLow = low > 0 && !StandsApart(low - 1);
            low -= takesLow ? 1 : 0;
            bool takesHigh = high > 0 && !StandsApart(ordered.Count - high);
            high -= takesHigh ? 1 : 0;
            grew = takesLow || takesHigh;
        }

        return ([.. ordered[..low], .. ordered[^high..]], ordered[low].Value, ordered[^(high + 1)].Value);
    }

    /// <summary>Whether a number is spelt as such codes are: 9, -1, 77, 998, -999, 99.9, 999.99.</summary>
    public static bool IsUsualCode(double value, TimeKind time = TimeKind.None)
    {
        if (time != TimeKind.None)
        {
            string label = TimeLabels.Of(value, time);
            return time.IsMoment() && (Placeholders.Contains(label) || label[..4] is "2099" or "2999" or "9999");
        }

        if (value is >= -9 and <= -1 && double.IsInteger(value))
        {
            return true;
        }

        ReadOnlySpan<char> digits = Numerals.Exact(Math.Abs(value)).Replace(".", "");
        return double.IsInteger(value)
            ? digits[0] >= '7'
                && (!digits.ContainsAnyExcept(digits[0]) || (digits[^1] >= '6' && !digits[..^1].ContainsAnyExcept('9')))
            : Math.Abs(value) > 9 && !digits.ContainsAnyExcept('9');
    }

    /// <summary>A quick screen on the minimum and maximum, which clears nearly every column without counting its extreme values.</summary>
    private static bool DeservesLook(double[] values, double least, double greatest, TimeKind time)
    {
        (double low, double high) = Extent(values, least, greatest);
        if (low > high)
        {
            return Math.Max(-least, greatest) >= 77;
        }

        // -1 is no suspect beside 0, and is common in coded columns.
        return (IsUsualCode(least, time) && !(least == -1 && low < 1))
            || IsUsualCode(greatest, time)
            || (high > low && Math.Max(low - least, greatest - high) > OutlierGap * (high - low));
    }

    /// <summary>The least and greatest of the values strictly between two bounds.</summary>
    private static (double Least, double Greatest) Extent(double[] values, double above, double below)
    {
        var (floor, ceiling) = (new Vector<double>(above), new Vector<double>(below));
        var (lows, highs) = (ceiling, floor);
        foreach (Vector<double> some in MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan()))
        {
            Vector<long> inside = Vector.GreaterThan(some, floor) & Vector.LessThan(some, ceiling);
            lows = Vector.MinNative(lows, Vector.ConditionalSelect(inside, some, ceiling));
            highs = Vector.MaxNative(highs, Vector.ConditionalSelect(inside, some, floor));
        }

        (double least, double greatest) = (below, above);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            (least, greatest) = (Math.Min(least, lows[lane]), Math.Max(greatest, highs[lane]));
        }

        foreach (double value in values.AsSpan(values.Length - (values.Length % Vector<double>.Count)))
        {
            if (value > above && value < below)
            {
                (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
            }
        }

        return (least, greatest);
    }

    private static bool IsFar(double value, int count, (double Least, double Greatest) range, TimeKind time, List<double> bulk)
    {
        double gap = Math.Max(range.Least - value, value - range.Greatest);
        double span = range.Greatest - range.Least;
        if (!IsUsualCode(value, time))
        {
            // Zero is too often a true value, such as the dose of the untreated.
            return count > 1 && value != 0 && bulk.Count >= ManyValues && gap > OutlierGap * span;
        }

        if (time != TimeKind.None)
        {
            return gap > Math.Max(3652, span / 2);
        }

        if (value < 0 && range.Least >= 0)
        {
            // -1 may well be the step below 0 on a scale, or the other arm to 1.
            return value <= -77
                || (count > 1 && (value <= -7 ? gap > span / 20 : range.Least >= 1 && bulk.Count >= 4 && gap > span / 20));
        }

        if (Math.Abs(value) < 10)
        {
            // Only beside a scale such as 1 to 5; 8 is a natural dose after 1, 2 and 4.
            return count > 1 && Math.Abs(value) >= 7 && bulk.Count > 1 && bulk.Count == span + 1 && gap >= Math.Max(3, span);
        }

        return (span > 0 || Math.Abs(value) > 900) && gap > (count > 1 ? 0.5 : 3) * span;
    }

    /// <summary>The least and the greatest different values with their counts, from one pass that seldom does more than compare.</summary>
    private sealed class Tails
    {
        private const int Kept = MostAtAnEnd + ManyValues;

        private readonly SortedList<double, int> least = [];
        private readonly SortedList<double, int> greatestNegated = [];

        public Tails(double[] values)
        {
            (double below, double above) = (double.MaxValue, double.MinValue);
            foreach (double value in values)
            {
                if (value <= below && double.IsFinite(value))
                {
                    below = Count(least, value);
                }

                if (value >= above && double.IsFinite(value))
                {
                    above = -Count(greatestNegated, -value);
                }
            }
        }

        /// <summary>Whether there are so many different values that any at an end may be an outlier.</summary>
        public bool AreApart => least.Count == Kept;

        public List<(double Value, int Count)> Ordered() =>
            [
                .. least.Select(entry => (entry.Key, entry.Value)),
                .. greatestNegated
                    .Reverse()
                    .Where(entry => -entry.Key > least.Keys[^1])
                    .Select(entry => (-entry.Key, entry.Value)),
            ];

        /// <summary>Counts a value among the least, and gives the greatest that could still be among them.</summary>
        private static double Count(SortedList<double, int> kept, double value)
        {
            kept[value] = kept.GetValueOrDefault(value) + 1;
            if (kept.Count > Kept)
            {
                kept.RemoveAt(Kept);
            }

            return kept.Count == Kept ? kept.Keys[^1] : double.MaxValue;
        }
    }
}
