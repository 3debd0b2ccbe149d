using System.Globalization;

namespace Dtr.Core;

/// <summary>Prints a rule as the formula of each option's contrast, in the data's columns, so that a reader can compute it.</summary>
internal sealed class FormulaWords(Decider decider, Witnesses witnesses)
{
    private RuleDefinition Rule => decider.Rule;

    private bool IsHighest => decider.Goal == Goal.Maximize;

    /// <summary>Null for a learner's function, a spline, or a formula too long to read.</summary>
    public List<string>? Lines(int fewestDigits)
    {
        IEnumerable<int> digits = Enumerable.Range(fewestDigits, RuleWords.MostDigits - fewestDigits + 1);
        return Rule.Contrast switch
        {
            LinearContrast linear
                when Monomials.Expand(linear.Coding, decider.Contrast!.Inputs, linear.Coefficients) is { } scores => digits
                .Select(count => Linear(scores, count))
                .FirstOrDefault(lines => lines is not null),
            NonlinearContrast nonlinear => digits
                .Select(count => Nonlinear(nonlinear, count))
                .FirstOrDefault(lines => lines is not null),
            _ => null,
        };
    }

    /// <summary>The printed text is parsed again, so what is checked is what is read.</summary>
    private List<string>? Linear(List<List<Monomial>> scores, int digits)
    {
        List<string> texts = scores.ConvertAll(score => Monomials.Sum(score, digits));
        Result<List<Func<Cell[], Cell>>> parsed = Results.Catch(() =>
            texts.ConvertAll(text => decider.Layout.Compile(ExpressionBinder.Numeric(text, decider.Layout).Tree))
        );
        return
            parsed is Success<List<Func<Cell[], Cell>>> { Value: var printed }
            && Agrees(history => [0, .. printed.Select(score => score(history).Number)])
            ? Sentences(texts, _ => "")
            : null;
    }

    private List<string>? Nonlinear(NonlinearContrast contrast, int digits)
    {
        List<string> numbers = [.. contrast.Coefficients.Select(value => Numerals.Rounded(value, digits))];
        NonlinearContrast rounded = contrast with
        {
            Coefficients = [.. numbers.Select(text => double.Parse(text, CultureInfo.InvariantCulture))],
        };
        if (!Agrees(ContrastFunction.Create(rounded, Rule, decider.Layout).Contrasts))
        {
            return null;
        }

        NonlinearForm form = contrast.Form;
        return form.IsQFunction
            ? [$"give the {Rule.Treatment} with the {(IsHighest ? "highest" : "lowest")} {form.Expression}{Where(1)}"]
            : Sentences([.. Enumerable.Repeat(form.Expression, Rule.Arms.Count - 1)], Where);

        string Where(int arm)
        {
            IEnumerable<string> own = numbers
                .Take(form.Common.Count)
                .Concat(numbers.Skip(form.Common.Count + ((arm - 1) * form.PerOption.Count)));
            List<string> values = [.. form.Common.Concat(form.PerOption).Zip(own, (name, number) => $"{name} = {number}")];
            return $", where {(values.Count > 1 ? $"{string.Join(", ", values[..^1])} and " : "")}{values[^1]}";
        }
    }

    private List<string> Sentences(List<string> scores, Func<int, string> where) =>
        scores is [var only]
            ? [$"give {Rule.Arms[1]} if {only} {(IsHighest ? ">" : "<")} 0, otherwise {Rule.Arms[0]}{where(1)}"]
            :
            [
                $"give the option with the {(IsHighest ? "highest" : "lowest")} score:",
                $"  {Rule.Arms[0]}: 0",
                .. scores.Select((score, index) => $"  {Rule.Arms[index + 1]}: {score}{where(index + 1)}"),
            ];

    /// <summary>A reader knows of no tolerance for ties: only equal scores go to the earlier option.</summary>
    private bool Agrees(Func<Cell[], double[]?> printed) =>
        witnesses.All(witness =>
        {
            Cell[] history = witnesses.History(witness);
            bool IsOpen(int arm) => decider.MayBeOpen(arm, history);
            return printed(history) is { } scores && decider.Best(scores, IsOpen, tie: 0) == witnesses.Best(witness, IsOpen);
        });
}
