using System.Globalization;

namespace Dtr.Core;

/// <summary>Prints a rule as the formula of each option's contrast, in the data's columns, so that a reader can compute it.</summary>
internal sealed class FormulaWords(Decider decider, Witnesses witnesses)
{
    private const int MostTerms = 60;

    private RuleDefinition Rule => decider.Rule;

    private bool IsHighest => decider.Goal == Goal.Maximize;

    /// <summary>Null for a learner's function, a spline, or a formula too long to read.</summary>
    public List<string>? Lines(int fewestDigits)
    {
        IEnumerable<int> digits = Enumerable.Range(fewestDigits, RuleWords.MostDigits - fewestDigits + 1);
        return Rule.Contrast switch
        {
            LinearContrast linear when Expand(linear) is { } scores => digits
                .Select(count => Linear(scores, count))
                .FirstOrDefault(lines => lines is not null),
            NonlinearContrast nonlinear => digits
                .Select(count => Nonlinear(nonlinear, count))
                .FirstOrDefault(lines => lines is not null),
            _ => null,
        };
    }

    private static string Sum(List<Monomial> score, int digits) =>
        string.Concat(
            score.Select(
                (term, index) =>
                    (index == 0 ? (term.Coefficient < 0 ? "-" : "") : (term.Coefficient < 0 ? " - " : " + "))
                    + string.Join('*', term.Factors.Prepend(Numerals.Rounded(Math.Abs(term.Coefficient), digits)))
            )
        );

    /// <summary>An expression that can stand beside a * as it is.</summary>
    public static string Operand(BoundExpression source, bool isBase = false)
    {
        Syntax syntax = Parser.Expression(new SourceText(source.Text));
        syntax = syntax is CallSyntax { Name: "I", Arguments: [var only] } ? only.Value : syntax;
        string text = Deparser.Write(syntax);
        bool binds = syntax is not (BinarySyntax or UnarySyntax) || (!isBase && syntax is BinarySyntax { Operator: "^" });
        return source.Tree is { Time: not TimeKind.None, Kind: ColumnKind.Number } ? $"as.numeric({text})"
            : binds ? text
            : $"({text})";
    }

    /// <summary>One of a variable's columns as a polynomial in its expression; null for a spline's.</summary>
    private static List<Monomial>? Spell(Variable variable, BoundExpression source, int column) =>
        variable switch
        {
            NumericVariable => [new(1, [Operand(source)])],
            FactorVariable factor => [new(1, [Indicator(source, factor.Levels[column])])],
            PowersVariable => [new(1, Power(Operand(source, isBase: true), column + 1))],
            PolynomialVariable polynomial => Spell(polynomial, Operand(source), column + 1),
            _ => null,
        };

    /// <summary>In powers of the distance from a round number near the mean, which keeps the coefficients from cancelling.</summary>
    private static List<Monomial> Spell(PolynomialVariable polynomial, string source, int degree)
    {
        double spread = polynomial.Norms[1] / polynomial.Norms[0];
        double centre =
            Math.Abs(polynomial.Centres[0]) < spread
                ? 0
                : Numerals.Roundest(polynomial.Centres[0] - (spread / 2), polynomial.Centres[0] + (spread / 2));
        string distance =
            centre == 0 ? $"({source})" : $"({source} {(centre < 0 ? "+" : "-")} {Numerals.Exact(Math.Abs(centre))})";
        distance = centre == 0 && Deparser.Name(source) == source ? source : distance;
        return
        [
            .. polynomial
                .InPowers(degree, centre)
                .Select((coefficient, power) => new Monomial(coefficient, Power(distance, power))),
        ];
    }

    private static ValueList<string> Power(string operand, int power) =>
        power == 0 ? [] : [power == 1 ? operand : $"{operand}^{Numerals.Exact(power)}"];

    public static string Indicator(BoundExpression source, Cell level) =>
        source.Tree.Kind != ColumnKind.Logical ? $"({Operand(source)} == {Deparser.Value(level, source.Tree.Kind)})"
        : level.Number == 0 ? $"(!{Operand(source)})"
        : Operand(source);

    /// <summary>Each arm's contrast but the reference's, with like terms gathered.</summary>
    private List<List<Monomial>>? Expand(LinearContrast contrast)
    {
        List<List<Monomial>> terms = [];
        foreach (Term term in contrast.Coding.Terms)
        {
            List<Monomial> product = [new(1, [])];
            foreach (TermPart part in term.Parts)
            {
                if (
                    Spell(contrast.Coding.Variables[part.Variable], decider.Contrast!.Inputs[part.Variable], part.Column)
                        is not { } factor
                    || product.Count > MostTerms
                )
                {
                    return null;
                }

                product =
                [
                    .. product.SelectMany(left =>
                        factor.Select(right => new Monomial(
                            left.Coefficient * right.Coefficient,
                            [.. left.Factors, .. right.Factors]
                        ))
                    ),
                ];
            }

            terms.Add(product);
        }

        List<List<Monomial>> scores = [.. contrast.Coefficients.Chunk(terms.Count).Select(Gather)];
        return scores[0].Count <= MostTerms ? scores : null;

        List<Monomial> Gather(double[] coefficients) =>
            [
                .. terms
                    .SelectMany(
                        (term, index) => term.Select(part => part with { Coefficient = part.Coefficient * coefficients[index] })
                    )
                    .GroupBy(part => part.Factors)
                    .Select(alike => new Monomial(alike.Sum(part => part.Coefficient), alike.Key)),
            ];
    }

    /// <summary>The printed text is parsed again, so what is checked is what is read.</summary>
    private List<string>? Linear(List<List<Monomial>> scores, int digits)
    {
        List<string> texts = scores.ConvertAll(score => Sum(score, digits));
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

    private sealed record Monomial(double Coefficient, ValueList<string> Factors);
}
