namespace Dtr.Core;

/// <summary>A closed interval of a covariate on which one arm is best.</summary>
internal sealed record Stretch(int Arm, double From, double To);

/// <summary>A rule's contrasts along one numeric input, with the others held as in <paramref name="history"/>.</summary>
internal sealed class ContrastLine(Decider decider, Cell[] history, ObservedRange range)
{
    private const int GridSteps = 400;
    private const int Bisections = 64;

    /// <summary>How far beyond the data, in widths of their range, linear contrasts are checked for a further crossing.</summary>
    private const double Far = 1e4;

    private readonly int slot = decider.Layout.Slot(range.Column);

    /// <summary>Whether every contrast is a straight line in the input, so that thresholds hold beyond the data's range too.</summary>
    private readonly bool isStraight =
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

    /// <summary>The best feasible arm at a position; -1 where the contrasts are undefined.</summary>
    public int Best(double position, Predicate<int> isOpen) =>
        decider.Contrast!.Contrasts(History(position)) is { } contrasts ? decider.Best(contrasts, isOpen) : -1;

    /// <summary>The data's range, divided by the best feasible arm; null if that is undefined somewhere, or changes too often.</summary>
    /// <param name="isOpen">The arms to choose among.</param>
    /// <param name="probes">Positions to try, besides a grid and the numbers that the contrast is written with.</param>
    /// <param name="most">The most stretches wanted.</param>
    public List<Stretch>? Stretches(Predicate<int> isOpen, IEnumerable<double> probes, int most)
    {
        List<Stretch> stretches = [new(Best(range.Least, isOpen), range.Least, range.Least)];
        foreach (double position in isStraight ? [range.Greatest] : Positions(probes))
        {
            int arm = Best(position, isOpen);
            while (arm != stretches[^1].Arm && stretches.Count <= most)
            {
                (double last, double first) = Bisect(stretches[^1], position, isOpen);
                stretches[^1] = stretches[^1] with { To = last };
                stretches.Add(new Stretch(Best(first, isOpen), first, first));
            }

            stretches[^1] = stretches[^1] with { To = position };
        }

        return stretches.Count <= most && stretches.TrueForAll(stretch => stretch.Arm >= 0) ? stretches : null;
    }

    /// <summary>Whether the first and the last stretch extend to infinity.</summary>
    public bool HoldsBeyond(List<Stretch> stretches, Predicate<int> isOpen)
    {
        double far = Far * (range.Greatest - range.Least);
        return isStraight
            && Best(range.Least - far, isOpen) == stretches[0].Arm
            && Best(range.Greatest + far, isOpen) == stretches[^1].Arm;
    }

    private IEnumerable<double> Positions(IEnumerable<double> probes)
    {
        IEnumerable<double> shares = Enumerable.Range(1, GridSteps - 1).Select(step => (double)step / GridSteps);
        IEnumerable<double> even = shares.Select(share => double.Lerp(range.Least, range.Greatest, share));

        // A skewed covariate, such as a viral load, has most of its patients in the first even step.
        IEnumerable<double> geometric = shares.Select(share =>
            range.Least + Math.Pow(range.Greatest - range.Least + 1, share) - 1
        );
        IEnumerable<double> written = decider
            .Contrast!.Inputs.SelectMany(input => input.Tree.Parts())
            .OfType<Literal>()
            .Select(literal => literal.Value.Number);
        List<double> inside =
        [
            .. even.Concat(geometric)
                .Concat(written)
                .Concat(probes)
                .Where(position => position > range.Least && position < range.Greatest)
                .Distinct()
                .Order(),
        ];

        // A step function may differ between two neighbouring positions from its value at both, so midpoints are tried too.
        return inside.Concat(inside.Zip(inside.Skip(1), (low, high) => (low + high) / 2)).Order().Append(range.Greatest);
    }

    /// <summary>The last position of a stretch and the first after it, given a position beyond it.</summary>
    private (double Last, double First) Bisect(Stretch stretch, double beyond, Predicate<int> isOpen)
    {
        (double low, double high) = (stretch.To, beyond);
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Best(middle, isOpen) == stretch.Arm ? (middle, high) : (low, middle);
        }

        return (low, high);
    }
}
