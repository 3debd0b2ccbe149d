namespace Dtr.Core;

/// <summary>A rule in words by its thresholds on one continuous covariate, with a line for each combination of the discrete ones.</summary>
internal sealed class ThresholdWords(Decider decider, Witnesses witnesses, List<ObservedRange> ranges)
{
    private const int MostCases = 12;
    private const int MostStretches = 7;

    /// <summary>How many patients' own values the rule is tried at, to find an interval that is narrow but holds many of them.</summary>
    private const int MostProbes = 1_000;

    private readonly List<ObservedRange> continuous = ranges.FindAll(range => range.Levels.Count == 0);
    private readonly List<ObservedRange> discrete = ranges.FindAll(range => range.Levels.Count > 0);

    /// <summary>The rule among the feasible arms; null if it is too complex to state by thresholds.</summary>
    public List<string>? Lines(Predicate<int> isOpen)
    {
        if (continuous.Count > 1 || discrete.Aggregate(1.0, (count, range) => count * range.Levels.Count) > MostCases)
        {
            return null;
        }

        List<(string When, Cell[] History)> cases = SupportBuilder.Cells(discrete).ConvertAll(Case);
        int[] slots = [.. discrete.Select(range => decider.Layout.Slot(range.Column))];
        int along = continuous is [var range] ? decider.Layout.Slot(range.Column) : -1;
        List<(double Position, int Arm)>[] members = [.. cases.Select(_ => new List<(double, int)>())];
        for (int witness = 0; witness < witnesses.Count; witness++)
        {
            Cell[] history = witnesses.History(witness);
            int own = cases.FindIndex(one => Array.TrueForAll(slots, slot => one.History[slot] == history[slot]));
            if (own < 0 || (along >= 0 && history[along].IsMissing))
            {
                return null;
            }

            members[own].Add((along < 0 ? 0 : history[along].Number, witnesses.Best(witness, isOpen)));
        }

        List<string?> advice = [.. cases.Zip(members, (one, own) => Advice(one.History, own, isOpen))];
        if (advice.Contains(null))
        {
            return null;
        }

        bool isOneOption = decider.Rule.Arms.Any(arm => advice[0] == $"give {arm}");
        return advice.Distinct().Count() == 1
            ? [advice[0] + (isOneOption && decider.Rule.Feasible.Count == 0 ? " to everyone" : "")]
            : [.. cases.Zip(advice, (one, words) => $"when {one.When}: {words}")];
    }

    private (string When, Cell[] History) Case(ValueList<SupportTerm> levels)
    {
        Cell[] history = decider.Layout.Blank();
        List<string> conditions = [];
        foreach (SupportTerm term in levels)
        {
            int slot = decider.Layout.Slot(term.Column);
            history[slot] = decider.Layout.Value(term.Level!, slot);
            conditions.Add($"{term.Column} = {decider.Layout.Show(term.Level!, slot)}");
        }

        return (string.Join(" and ", conditions), history);
    }

    private string? Advice(Cell[] history, List<(double Position, int Arm)> members, Predicate<int> isOpen)
    {
        if (continuous is not [var range])
        {
            return decider.Contrast!.Contrasts(history) is { } contrasts
                ? $"give {decider.Rule.Arms[decider.Best(contrasts, isOpen)]}"
                : null;
        }

        var line = new ContrastLine(decider, history, range);
        int step = (members.Count / MostProbes) + 1;
        IEnumerable<double> probes = members.Where((_, place) => place % step == 0).Select(member => member.Position);
        if (line.Stretches(isOpen, probes, MostStretches) is not { } stretches)
        {
            return null;
        }

        for (int digits = RuleWords.DigitsFor(range); digits <= RuleWords.MostDigits; digits++)
        {
            var printed = new PrintedThresholds(decider, line, range, stretches, isOpen, digits);
            if (printed.AreInOrder && members.TrueForAll(member => printed.Arm(member.Position) == member.Arm))
            {
                return printed.Words();
            }
        }

        return null;
    }
}
