using System.Text.RegularExpressions;

namespace Dtr.Core;

/// <summary>
/// Puts a rule in plain words: by its thresholds if that can be done, and otherwise as a formula. A wording is used only if, read
/// with its numbers as printed, it gives every history in <see cref="Witnesses"/> the option that the rule does.
/// </summary>
internal sealed class RuleWords(Decider decider, Witnesses witnesses)
{
    /// <summary>The significant digits of a number in a rule, unless agreement needs more.</summary>
    public const int FewestDigits = 4;

    /// <summary>With this many, every number reads back exactly.</summary>
    public const int MostDigits = 17;

    private readonly RuleDefinition rule = decider.Rule;

    public static ValueList<string> Of(Decider decider, Witnesses witnesses, ValueList<Parameter> parameters)
    {
        List<string> lines = decider.Rule.Eligible is { } eligible ? [$"for patients with {eligible}:"] : [];
        lines.AddRange(
            decider.Contrast is null ? ["no rule: nobody in the data faced a choice"] : new RuleWords(decider, witnesses).Lines()
        );
        List<string> named =
        [
            .. parameters
                .Where(parameter =>
                    lines.Exists(line => Regex.IsMatch(line, $@"(?<![\w.]){Regex.Escape(parameter.Name)}(?![\w.(])"))
                )
                .Select(parameter => $"{parameter.Name} = {Numerals.Exact(parameter.Value)}"),
        ];
        return named.Count == 0 ? [.. lines] : [.. lines, $"where {string.Join(", ", named)}"];
    }

    /// <summary>Enough digits to place a value within a range that lies far from 0.</summary>
    public static int DigitsFor(ObservedRange range)
    {
        double width = range.Greatest - range.Least;
        double leading = width > 0 ? Math.Floor(Math.Log10(Math.Max(-range.Least, range.Greatest) / width)) : 0;
        return (int)Math.Clamp(FewestDigits + leading, FewestDigits, MostDigits);
    }

    private List<string> Lines()
    {
        if (decider.Contrast is DoseFunction doses)
        {
            return new DoseWords(decider, doses, witnesses).Lines();
        }

        if (rule.Contrast is TreeRule tree)
        {
            return new TreeWords(decider, tree).Lines();
        }

        List<string> columns = [.. decider.Contrast!.Inputs.SelectMany(input => input.Tree.ColumnNames()).Distinct()];
        List<ObservedRange> ranges =
        [
            .. columns.SelectMany(column => rule.Ranges.Where(range => range.Column == column).Take(1)),
        ];
        if (ranges.Count == columns.Count && ByThresholds(new ThresholdWords(decider, witnesses, ranges)) is { } solved)
        {
            return solved;
        }

        int digits = ranges.Select(DigitsFor).DefaultIfEmpty(FewestDigits).Max();
        List<string> written = new FormulaWords(decider, witnesses).Lines(digits)
            ??
            [
                $"the best option depends on {Listing.Of(columns)} in a way that no short wording gives exactly: "
                    + "use 'dtr recommend' for a patient's option, or --tree for a summary",
            ];
        return [.. written, .. rule.Feasible.Select(condition => Restriction(condition, AnyOther(condition)))];
    }

    /// <summary>Thresholds say which option is best and not which is second, so each restricted option needs a rule without it.</summary>
    private List<string>? ByThresholds(ThresholdWords thresholds)
    {
        int restricted = rule.Feasible.Count(condition => rule.Arms.Contains(condition.Option));
        if ((restricted > 1 && rule.Arms.Count > 2) || thresholds.Lines(_ => true) is not { } lines)
        {
            return null;
        }

        foreach (OptionExpression condition in rule.Feasible)
        {
            int closed = rule.Arms.IndexOf(condition.Option);
            List<string>? without =
                closed < 0 || rule.Arms.Count == 2 ? [AnyOther(condition)] : thresholds.Lines(arm => arm != closed);
            if (without is null)
            {
                return null;
            }

            lines.AddRange(
                without is [var only]
                    ? [Restriction(condition, only)]
                    : [Restriction(condition, "").TrimEnd(',', ' ') + ":", .. without.Select(line => $"  {line}")]
            );
        }

        return lines;
    }

    private string AnyOther(OptionExpression condition) =>
        rule.Options.Count == 2
            ? $"give {rule.Options.Single(option => option != condition.Option)}"
            : "give the best feasible option";

    private static string Restriction(OptionExpression condition, string otherwise) =>
        $"{condition.Option} is feasible only if {condition.Expression}; if not, {otherwise}";
}
