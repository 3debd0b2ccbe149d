namespace Dtr.Core;

/// <summary>A number times some factors, each an expression in the data's columns.</summary>
internal sealed record Monomial(double Coefficient, ValueList<string> Factors);

/// <summary>Writes a formula's terms and coefficients out as a sum that a reader can compute.</summary>
internal static class Monomials
{
    private const int MostTerms = 60;

    public static string Sum(List<Monomial> score, int digits) =>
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

    /// <summary>A polynomial for each copy of a coding's coefficients, with like terms gathered; null for a spline, or if it is too long to read.</summary>
    public static List<List<Monomial>>? Expand(
        Coding coding,
        IReadOnlyList<BoundExpression> inputs,
        IEnumerable<double> estimates
    )
    {
        List<List<Monomial>> terms = [];
        foreach (Term term in coding.Terms)
        {
            List<Monomial> product = [new(1, [])];
            foreach (TermPart part in term.Parts)
            {
                if (
                    Spell(coding.Variables[part.Variable], inputs[part.Variable], part.Column) is not { } factor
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

        List<List<Monomial>> scores = [.. estimates.Chunk(terms.Count).Select(Gather)];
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
}
