namespace Dtr.Core;

internal enum VariableShape
{
    Number,
    Factor,
    Polynomial,
    Spline,
}

/// <summary>A variable of a formula, with how it asks to be encoded.</summary>
/// <param name="Label">How the names of its columns begin.</param>
/// <param name="Source">The expression that it encodes.</param>
/// <param name="Shape">The encoding.</param>
internal sealed record FormulaVariable(string Label, BoundExpression Source, VariableShape Shape)
{
    private const int MostDegrees = 50;

    /// <summary>A polynomial's degree, or a spline's degrees of freedom.</summary>
    public int Degree { get; init; }

    /// <summary>A factor's leading levels in order, or a spline's inner knots, where the formula gives them.</summary>
    public ValueList<Cell> Given { get; init; } = [];

    public static FormulaVariable Bind(Syntax syntax, ExpressionBinder binder)
    {
        FormulaVariable variable = syntax switch
        {
            CallSyntax { Name: "factor" or "as.factor" } call => Factor(call.Match(binder.Source, 1, "x", "levels"), binder),
            CallSyntax { Name: "relevel" } call => Factor(call.Match(binder.Source, 2, "x", "ref"), binder),
            CallSyntax { Name: "poly" } call => Polynomial(call.Match(binder.Source, 2, "x", "degree"), binder),
            CallSyntax { Name: "ns" } call => Spline(call, binder),
            _ => Plain(syntax, binder.Bind(syntax)),
        };
        return variable with { Label = Deparser.Write(syntax) };
    }

    private static FormulaVariable Plain(Syntax syntax, Expression value) =>
        new(
            "",
            new BoundExpression(Deparser.Write(syntax), value),
            value.Kind == ColumnKind.Number ? VariableShape.Number : VariableShape.Factor
        );

    private static FormulaVariable Factor(Syntax?[] arguments, ExpressionBinder binder)
    {
        Syntax inner = arguments[0] is CallSyntax { Name: "factor" or "as.factor", Arguments: [{ Value: var only }] }
            ? only
            : arguments[0]!;
        Expression value = binder.Bind(inner, asLabels: true);
        ValueList<Cell> levels = arguments[1] is { } given
            ? [.. binder.Literals(given).Select(level => binder.Alike(level, value, given.Span).Value)]
            : [];
        return Plain(inner, value) with { Shape = VariableShape.Factor, Given = levels };
    }

    private static FormulaVariable Polynomial(Syntax?[] arguments, ExpressionBinder binder) =>
        Plain(arguments[0]!, binder.Number(arguments[0]!)) with
        {
            Shape = VariableShape.Polynomial,
            Degree = binder.WholeNumber(arguments[1]!, 1, MostDegrees),
        };

    private static FormulaVariable Spline(CallSyntax call, ExpressionBinder binder)
    {
        Syntax?[] arguments = call.Match(binder.Source, 1, "x", "df", "knots");
        FormulaVariable spline = Plain(arguments[0]!, binder.Number(arguments[0]!)) with { Shape = VariableShape.Spline };
        if ((arguments[1] is null) == (arguments[2] is null))
        {
            throw binder.Source.Error(call.Span, "ns() takes either df or knots, as in ns(x, 3) or ns(x, knots = c(10, 20)).");
        }

        if (arguments[2] is not { } given)
        {
            return spline with { Degree = binder.WholeNumber(arguments[1]!, 1, MostDegrees) };
        }

        ValueList<Cell> knots = [.. binder.Literals(given).Select(knot => knot.Value).OrderBy(knot => knot.Number)];
        return knots.Count < MostDegrees && knots.All(knot => double.IsFinite(knot.Number))
            ? spline with
            {
                Degree = knots.Count + 1,
                Given = knots,
            }
            : throw binder.Source.Error(given.Span, $"The knots must be fewer than {MostDegrees} numbers.");
    }
}
