namespace Dtr.Core;

/// <summary>A formula's variable as it was written, which is bound again once its summaries of the patients are known.</summary>
internal sealed class PendingVariable(Syntax syntax, ExpressionBinder binder)
{
    /// <summary>Stands in for the patients while names and types are checked. No break that a user writes will coincide with these.</summary>
    private static readonly double[] Placeholder = [1 / Math.PI, 2 / Math.E, Math.Sqrt(2)];

    private readonly string label = Deparser.Write(syntax);

    /// <summary>The variable with its names and types checked: final if it has no summaries, and otherwise pending.</summary>
    public FormulaVariable Check()
    {
        bool hasSummary = false;
        var summaries = new Summaries(binder, _ =>
        {
            hasSummary = true;
            return Placeholder;
        });
        FormulaVariable variable = Bind(summaries);
        return hasSummary
            ? variable with
            {
                Source = new BoundExpression(label, summaries.Needs(syntax)!),
                HasSummary = true,
                Pending = this,
            }
            : variable;
    }

    /// <summary>The final variable, given the <paramref name="values"/> of an expression among the patients.</summary>
    public FormulaVariable Learn(Func<Expression, IEnumerable<Cell>> values)
    {
        FormulaVariable variable = Bind(new Summaries(binder, Sorted));
        int unusable = values(variable.Source.Tree).Count(value => value.Text is null && !double.IsFinite(value.Number));
        if (unusable > 0)
        {
            string remedy = label.Contains("cut(", StringComparison.Ordinal)
                ? "The breaks must take in every value: add include.lowest = TRUE, or start and end them with -Inf and Inf."
                : "Correct the data, or guard the expression with ifelse().";
            throw ProblemException.Data($"{label} has no value for {Numerals.Count(unusable, "patient")}. {remedy}");
        }

        return variable with { HasSummary = true };

        double[] Sorted(BoundExpression expression)
        {
            double[] numbers = [.. values(expression.Tree).Where(value => !value.IsMissing).Select(value => value.Number)];
            Array.Sort(numbers);
            return numbers is [var least, ..] && double.IsFinite(least) && double.IsFinite(numbers[^1])
                ? numbers
                : throw ProblemException.Data(
                    $"{label} cannot be learnt: {expression.Text} is infinite for some of these patients, or missing for all."
                );
        }
    }

    public override bool Equals(object? obj) => obj is PendingVariable other && other.label == label;

    public override int GetHashCode() => label.GetHashCode(StringComparison.Ordinal);

    private FormulaVariable Bind(Summaries summaries) => new VariableBinder(binder).Bind(summaries.Fill(syntax)) with { Label = label };
}
