using System.Globalization;

namespace Dtr.Core;

/// <summary>A rule in one covariate as it is printed: with rounded thresholds, each included in the interval on one side.</summary>
internal sealed class PrintedThresholds(
    Decider decider,
    ContrastLine line,
    ObservedRange range,
    List<Stretch> stretches,
    Predicate<int> isOpen,
    int digits
)
{
    /// <summary>Within this relative distance, a rounded threshold is taken to be exactly where the best option changes.</summary>
    private const double Exact = 1e-12;

    private readonly int otherwise = stretches.Min(stretch => stretch.Arm);
    private readonly TimeKind time = decider.Layout.Time(decider.Layout.Slot(range.Column));

    // Element i stands between stretches i and i + 1.
    private List<(double Value, bool BelongsBelow)> Thresholds => field ??= [.. stretches.Zip(stretches.Skip(1), Between)];

    /// <summary>Whether rounding has left something of every stretch.</summary>
    public bool AreInOrder =>
        Thresholds
            .Zip(Thresholds.Skip(1))
            .All(pair =>
                pair.First.Value < pair.Second.Value
                || (pair.First.Value == pair.Second.Value && !pair.First.BelongsBelow && pair.Second.BelongsBelow)
            );

    public int Arm(double position)
    {
        int stretch = 0;
        while (
            stretch < Thresholds.Count
            && (Thresholds[stretch] is var (value, belongsBelow))
            && (belongsBelow ? position > value : position >= value)
        )
        {
            stretch++;
        }

        return stretches[stretch].Arm;
    }

    public string Words()
    {
        ValueList<string> labels = decider.Rule.Arms;
        IEnumerable<string> clauses = stretches
            .Index()
            .Where(entry => entry.Item.Arm != otherwise)
            .GroupBy(entry => entry.Item.Arm, entry => Condition(entry.Index))
            .Select(own => $"{labels[own.Key]} if {string.Join(" or ", own)}, ");

        // Only thresholds within the data's range are stated: one at an age of -400 would mislead.
        string within = line.HoldsBeyond(stretches, isOpen)
            ? ""
            : $" (for {range.Column} in the data's range, {Outward(range.Least, -1)} to {Outward(range.Greatest, 1)})";
        return $"give {string.Concat(clauses)}{(stretches.Count > 1 ? "otherwise " : "")}{labels[otherwise]}{within}";
    }

    private static double Round(double value, int digits) =>
        double.Parse(Numerals.Rounded(value, digits), CultureInfo.InvariantCulture);

    private (double, bool) Between(Stretch below, Stretch above)
    {
        if (time == TimeKind.Date)
        {
            double day = Math.Floor(above.From);
            return (line.Best(day, isOpen) == below.Arm ? day + 1 : day, false);
        }

        double value =
            time != TimeKind.None
                ? Times.Snap(above.From)
                : new[] { Round(below.To, digits), Round(above.From, digits) }.MinBy(rounded => Numerals.Exact(rounded).Length);

        // At a step, as in age >= 65, the rule itself says which side has the threshold.
        bool isStep = Math.Abs(value - above.From) <= Exact * Math.Max(Math.Abs(value), range.Greatest - range.Least);
        return (value, isStep ? line.Best(value, isOpen) == below.Arm : below.Arm == otherwise);
    }

    private string Condition(int stretch)
    {
        string name = range.Column;
        if (stretch == stretches.Count - 1)
        {
            return $"{name} {(Thresholds[^1].BelongsBelow ? ">" : ">=")} {Text(Thresholds[^1].Value)}";
        }

        (double upper, bool includesUpper) = Thresholds[stretch];
        string below = $"{name} {(includesUpper ? "<=" : "<")} {Text(upper)}";
        if (stretch == 0)
        {
            return below;
        }

        (double lower, bool excludesLower) = Thresholds[stretch - 1];
        return lower == upper ? $"{name} = {Text(upper)}" : $"{Text(lower)} {(excludesLower ? "<" : "<=")} {below}";
    }

    private string Text(double value) =>
        time == TimeKind.None ? Numerals.Rounded(value, Math.Min(digits, Shortest(value))) : TimeLabels.Of(value, time);

    /// <summary>The fewest digits with which a number reads back, so that 0.1 is never printed with the error of its binary form.</summary>
    private static int Shortest(double value) =>
        Enumerable.Range(1, RuleWords.MostDigits).FirstOrDefault(count => Round(value, count) == value, RuleWords.MostDigits);

    /// <summary>An end of the range, rounded so that no patient lies beyond it.</summary>
    private string Outward(double end, int side)
    {
        int shown = RuleWords.DigitsFor(range);
        double rounded = time == TimeKind.None ? Round(end, shown) : end;
        double unit = Math.Min(1, Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(end))) - shown + 1));
        return Text(side * rounded >= side * end ? rounded : Round(rounded + (side * unit), shown));
    }
}
