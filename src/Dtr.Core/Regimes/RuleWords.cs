namespace Dtr.Core;

/// <summary>Puts a rule in plain words: solved for its thresholds where it has one continuous covariate, and as a formula otherwise.</summary>
internal sealed class RuleWords
{
    private const int MostCases = 12;
    private const int MostStretches = 7;
    private const int Digits = 4;

    private readonly Decider decider;
    private readonly RuleDefinition rule;
    private readonly List<string> columns;
    private readonly List<ObservedRange> ranges;

    private RuleWords(Decider decider)
    {
        (this.decider, rule) = (decider, decider.Rule);
        columns = [.. (decider.Contrast?.Inputs ?? []).SelectMany(input => input.Tree.ColumnNames()).Distinct()];
        ranges = [.. columns.SelectMany(column => rule.Ranges.Where(range => range.Column == column).Take(1))];
    }

    public static ValueList<string> Of(Decider decider) => [.. new RuleWords(decider).Lines()];

    /// <summary>Enough digits to place a value within a range that lies far from 0.</summary>
    private static int DigitsFor(ObservedRange range) =>
        range.Levels.Count > 0 || range.Greatest == range.Least
            ? Digits
            : Math.Min(
                15,
                Digits
                    + (int)
                        Math.Max(
                            0,
                            Math.Floor(Math.Log10(Math.Max(-range.Least, range.Greatest) / (range.Greatest - range.Least)))
                        )
            );

    private IEnumerable<string> Lines()
    {
        if (rule.Eligible is { } eligible)
        {
            yield return $"for patients with {eligible}:";
        }

        List<int> arms = [.. Enumerable.Range(0, rule.Arms.Count)];
        List<string>? solved = rule.Contrast is null ? ["no rule: nobody in the data faced a choice"] : Solved(arms);
        foreach (string line in solved ?? Written())
        {
            yield return line;
        }

        foreach (OptionExpression condition in rule.Feasible)
        {
            // With several conditions the fallback depends on which of them fail, and is left in general words.
            bool alone = rule.Contrast is not null && rule.Feasible.Count == 1 && rule.Arms.SequenceEqual(rule.Options);
            List<string>? rest = alone ? Solved([.. arms.Where(arm => rule.Arms[arm] != condition.Option)]) : null;
            yield return $"{condition.Option} is feasible only if {condition.Expression}; if not, {(rest is [var only] ? only : "give the best feasible option")}";
        }
    }

    /// <summary>A line for each combination of the discrete covariates; null when the rule is too rich to solve.</summary>
    private List<string>? Solved(List<int> arms)
    {
        List<ObservedRange> continuous = ranges.FindAll(range => range.Levels.Count == 0);
        List<ObservedRange> discrete = ranges.FindAll(range => range.Levels.Count > 0);
        if (arms.Count == 1)
        {
            return [$"give {rule.Arms[arms[0]]}"];
        }

        if (
            ranges.Count < columns.Count
            || continuous.Count > 1
            || discrete.Aggregate(1.0, (count, range) => count * range.Levels.Count) > MostCases
        )
        {
            return null;
        }

        List<(string When, string? Advice)> cases =
        [
            .. Cases(discrete)
                .Select(one =>
                    (
                        one.When,
                        continuous is [var range] ? Along(range, one.History, arms)
                        : decider.Contrast!.Contrasts(one.History) is { } contrasts ? $"give {rule.Arms[Best(contrasts, arms)]}"
                        : null
                    )
                ),
        ];
        return cases.Exists(one => one.Advice is null) ? null
            : cases.DistinctBy(one => one.Advice).Count() == 1
                ? [cases[0].Advice + (rule.Arms.Any(arm => cases[0].Advice == $"give {arm}") ? " to everyone" : "")]
            : [.. cases.Select(one => $"when {one.When}: {one.Advice}")];
    }

    private IEnumerable<(string When, Cell[] History)> Cases(List<ObservedRange> discrete) =>
        discrete.Aggregate((IEnumerable<(string When, Cell[] History)>)[("", decider.Layout.Blank())], (cases, range) =>
            cases.SelectMany(partial =>
                range.Levels.Select(level =>
                {
                    int slot = decider.Layout.Slot(range.Column);
                    Cell[] history = [.. partial.History];
                    history[slot] = decider.Layout.Value(level, slot);
                    return ($"{partial.When}{(partial.When.Length > 0 ? " and " : "")}{range.Column} = {level}", history);
                })
            )
        );

    private int Best(double[] contrasts, List<int> arms) =>
        Choice.Best(
            [.. contrasts.Select((contrast, arm) => arms.Contains(arm) ? decider.Goal.Direction() * contrast : double.NaN)],
            rule.Tie
        );

    private string? Along(ObservedRange range, Cell[] history, List<int> arms)
    {
        var line = new ContrastLine(decider, history, range);
        List<double> cuts =
        [
            .. arms.SelectMany(arm => arms.TakeWhile(other => other < arm).SelectMany(other => line.Crossings(arm, other)))
                .Order(),
        ];
        double margin = range.Greatest - range.Least + cuts.Select(Math.Abs).DefaultIfEmpty().Max();

        // Only thresholds within the data's range are stated: one at an age of -400 would mislead.
        List<(double From, int Arm)>? inside = Stretches(
            line,
            arms,
            [range.Least, .. cuts.Where(cut => cut > range.Least && cut < range.Greatest), range.Greatest]
        );
        bool holdsBeyond =
            line.IsStraight
            && Stretches(
                line,
                arms,
                [cuts.Append(range.Least).Min() - margin, .. cuts, cuts.Append(range.Greatest).Max() + margin]
            )?.Count == inside?.Count;
        return inside is null or { Count: 0 or > MostStretches } ? null : Phrase(range, inside, holdsBeyond);
    }

    /// <summary>The best arm between each edge and the next, with neighbours that agree joined.</summary>
    private List<(double From, int Arm)>? Stretches(ContrastLine line, List<int> arms, List<double> edges)
    {
        List<(double From, int Arm)> stretches = [];
        foreach ((double from, double to) in edges.Zip(edges.Skip(1)).Where(pair => pair.First < pair.Second))
        {
            if (line.At((from + to) / 2) is not { } contrasts)
            {
                return null;
            }

            if (stretches.Count == 0 || stretches[^1].Arm != Best(contrasts, arms))
            {
                stretches.Add((from, Best(contrasts, arms)));
            }
        }

        return stretches;
    }

    private string Phrase(ObservedRange range, List<(double From, int Arm)> stretches, bool holdsBeyond)
    {
        string name = range.Column;
        int otherwise = stretches.Min(stretch => stretch.Arm);
        IEnumerable<string> clauses = stretches
            .Index()
            .Where(entry => entry.Item.Arm != otherwise)
            .GroupBy(entry => entry.Item.Arm)
            .Select(own => $"{rule.Arms[own.Key]} if {string.Join(" or ", own.Select(entry => Condition(entry.Index)))}, ");
        return $"give {string.Concat(clauses)}{(stretches.Count > 1 ? "otherwise " : "")}{rule.Arms[otherwise]}"
            + (holdsBeyond ? "" : $" (for {name} in the data's range, {Number(range.Least)} to {Number(range.Greatest)})");

        string Number(double value) => Numerals.Rounded(value, DigitsFor(range));

        string Condition(int index) =>
            index == 0 ? $"{name} < {Number(stretches[1].From)}"
            : index == stretches.Count - 1 ? $"{name} > {Number(stretches[index].From)}"
            : $"{Number(stretches[index].From)} < {name} < {Number(stretches[index + 1].From)}";
    }

    private List<string> Written()
    {
        bool highest = decider.Goal == Goal.Maximize;
        string most = highest ? "highest" : "lowest";
        if (rule.Contrast is not ParametricContrast contrast)
        {
            return [$"give the option with the {most} outcome predicted by a flexible model of {Listing.Of(columns)}"];
        }

        if (contrast is NonlinearContrast { Form.IsQFunction: true } whole)
        {
            return [$"give the {rule.Treatment} with the {most} {whole.Form.Expression}, where {Values(whole, 1)}"];
        }

        return rule.Arms.Count == 2
            ?
            [
                $"give {rule.Arms[1]} if {Score(contrast, 1)} {(highest ? ">" : "<")} 0, otherwise {rule.Arms[0]}{Where(contrast, 1)}",
            ]
            :
            [
                $"give the option with the {most} score:",
                $"  {rule.Arms[0]}: 0",
                .. Enumerable
                    .Range(1, rule.Arms.Count - 1)
                    .Select(arm => $"  {rule.Arms[arm]}: {Score(contrast, arm)}{Where(contrast, arm)}"),
            ];
    }

    private string Where(ParametricContrast contrast, int arm) =>
        contrast is NonlinearContrast nonlinear ? $", where {Values(nonlinear, arm)}" : "";

    private string Values(NonlinearContrast contrast, int arm)
    {
        NonlinearForm form = contrast.Form;
        IEnumerable<double> values = contrast
            .Coefficients.Take(form.Common.Count)
            .Concat(contrast.Coefficients.Skip(form.Common.Count + ((arm - 1) * form.PerOption.Count)));
        return Listing.Of(form.Common.Concat(form.PerOption).Zip(values, (name, value) => $"{name} = {Coefficient(value)}"));
    }

    private string Score(ParametricContrast contrast, int arm)
    {
        if (contrast is not LinearContrast { Coding.Terms: var terms })
        {
            return ((NonlinearContrast)contrast).Form.Expression;
        }

        return string.Concat(
            terms
                .Zip(contrast.Coefficients.Skip((arm - 1) * terms.Count))
                .Select(
                    (pair, index) =>
                        (
                            index == 0 ? (pair.Second < 0 ? "-" : "")
                            : pair.Second < 0 ? " - "
                            : " + "
                        )
                        + Coefficient(Math.Abs(pair.Second))
                        + (pair.First.Parts.Count == 0 ? "" : $"*{pair.First.Name}")
                )
        );
    }

    private string Coefficient(double value) => Numerals.Rounded(value, ranges.Select(DigitsFor).DefaultIfEmpty(Digits).Max());
}
