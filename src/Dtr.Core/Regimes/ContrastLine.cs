namespace Dtr.Core;

/// <summary>A rule's contrasts along one numeric input, with the others held as in <paramref name="history"/>.</summary>
internal sealed class ContrastLine(Decider decider, Cell[] history, ObservedRange range)
{
    private const int GridSteps = 400;
    private const int Bisections = 60;

    private readonly int slot = decider.Layout.Slot(range.Column);

    /// <summary>Whether every contrast is a straight line in the input, so that thresholds hold beyond the data's range too.</summary>
    public bool IsStraight { get; } =
        decider.Rule.Contrast is LinearContrast linear
        && decider
            .Contrast!.Inputs.Zip(linear.Coding.Variables)
            .Where(pair => pair.First.Tree.ColumnNames().Contains(range.Column))
            .Select(pair => pair is { First.Tree: ColumnValue, Second: NumericVariable })
            .SequenceEqual([true]);

    public Cell[] History(double position)
    {
        Cell[] moved = [.. history];
        moved[slot] = position;
        return moved;
    }

    public double[]? At(double position) => decider.Contrast!.Contrasts(History(position));

    /// <summary>Where two arms' contrasts cross, in order: anywhere for straight lines, and otherwise within the data's range.</summary>
    public IEnumerable<double> Crossings(int arm, int other)
    {
        if (IsStraight)
        {
            (double low, double high) = (Lead(range.Least), Lead(range.Greatest));
            return Math.Abs(high - low) > decider.Rule.Tie
                ? [range.Least - (low * (range.Greatest - range.Least) / (high - low))]
                : [];
        }

        (double Position, double Lead)[] grid =
        [
            .. Enumerable
                .Range(0, GridSteps + 1)
                .Select(step => double.Lerp(range.Least, range.Greatest, (double)step / GridSteps))
                .Select(position => (position, Lead(position))),
        ];
        return grid.Zip(grid.Skip(1))
            .Where(step => Ahead(step.First.Lead) != Ahead(step.Second.Lead))
            .Select(step => Bisect(step.First.Position, step.Second.Position));

        double Lead(double position) =>
            At(position) is { } contrasts ? decider.Goal.Direction() * (contrasts[arm] - contrasts[other]) : double.NaN;

        bool Ahead(double lead) => lead > decider.Rule.Tie;

        double Bisect(double low, double high)
        {
            bool aheadAtLow = Ahead(Lead(low));
            for (int step = 0; step < Bisections; step++)
            {
                double middle = (low + high) / 2;
                (low, high) = Ahead(Lead(middle)) == aheadAtLow ? (middle, high) : (low, middle);
            }

            return (low + high) / 2;
        }
    }
}
