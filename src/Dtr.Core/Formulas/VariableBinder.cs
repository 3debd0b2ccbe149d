namespace Dtr.Core;

/// <summary>Reads how a formula's variable asks to be encoded: factor(), cut(), poly(), ns() and their kin.</summary>
internal sealed class VariableBinder(ExpressionBinder binder)
{
    private const int MostDegrees = 50;
    private const int Cubic = 3;

    private SourceText Source => binder.Source;

    /// <summary>The variable, as yet without its label.</summary>
    public FormulaVariable Bind(Syntax syntax) => Encoded(syntax) ?? Plain(syntax, binder.Bind(syntax));

    private static FormulaVariable Plain(Syntax syntax, Expression value) =>
        new(
            "",
            new BoundExpression(Deparser.Write(syntax), value),
            value.Kind == ColumnKind.Number ? VariableShape.Number : VariableShape.Factor
        );

    /// <summary>Null for an ordinary expression.</summary>
    private FormulaVariable? Encoded(Syntax syntax)
    {
        if (syntax is not CallSyntax call || Categories.GivesCodes(call, Source))
        {
            return null;
        }

        if (Categories.Of(call, binder) is { } categories)
        {
            return Plain(call, categories.AsLabels) with { Given = categories.Labels };
        }

        return call.Name switch
        {
            "I" => Encoded(call.Match(Source, 1, "x")[0]!),
            "factor" => Factor(call.Match(Source, 1, "x", "levels")),
            "as.factor" or "droplevels" => Factor([call.Match(Source, 1, "x")[0], null]),
            "as.character" => Factor([call.Match(Source, 1, "x")[0], null]) with { Given = [], SortsAsText = true },
            "relevel" => Relevelled(call.Match(Source, 2, "x", "ref")),
            "poly" => Polynomial(call),
            "ns" => NaturalSpline(call),
            "bs" => BSpline(call),
            _ => null,
        };
    }

    private FormulaVariable Factor(Syntax?[] arguments)
    {
        Syntax x = arguments[0]!;
        FormulaVariable inner = Encoded(x) ?? Plain(x, binder.Bind(x, asLabels: true));
        if (inner.Shape is not (VariableShape.Number or VariableShape.Factor))
        {
            throw Source.Error(x.Span, "This has several columns, so it cannot be made a factor.");
        }

        ValueList<Cell> leading = arguments[1] is { } given
            ? [.. binder.Literals(given).Select(level => binder.Alike(level, inner.Source.Tree, given.Span).Value)]
            : [];
        return inner with { Shape = VariableShape.Factor, Given = [.. leading.Union(inner.Given)] };
    }

    private FormulaVariable Relevelled(Syntax?[] arguments)
    {
        if (arguments is not [CallSyntax { Name: "cut" }, NumberSyntax position])
        {
            return Factor(arguments);
        }

        // An interval is more easily given by its position than by its name.
        FormulaVariable intervals = Factor([arguments[0], null]);
        ValueList<Cell> labels = intervals.Given;
        Cell reference = labels.Count > 0 ? labels[binder.WholeNumber(position, 1, labels.Count) - 1] : position.Value;
        return intervals with { Given = [.. labels.Prepend(reference).Distinct()] };
    }

    private FormulaVariable Curve(Syntax x, VariableShape shape) => Plain(x, binder.Number(x)) with { Shape = shape };

    private FormulaVariable Polynomial(CallSyntax call)
    {
        Syntax?[] arguments = call.Match(Source, 1, "x", "degree", "raw");
        if (call.Arguments.Count(argument => argument.Name is null) > (call.Names("degree") ? 1 : 2))
        {
            throw Source.Error(call.Span, "poly() takes one covariate, as in poly(x, 2, raw = TRUE). For two, cross a poly() of each.");
        }

        bool isRaw = Syntax.Flag(arguments[2], false, Source);
        return Curve(arguments[0]!, isRaw ? VariableShape.Powers : VariableShape.Polynomial) with
        {
            Degree = arguments[1] is { } degree ? binder.WholeNumber(degree, 1, MostDegrees) : 1,
        };
    }

    private FormulaVariable NaturalSpline(CallSyntax call)
    {
        Syntax?[] arguments = call.Match(Source, 1, "x", "df", "knots", "intercept", "Boundary.knots");
        return (arguments[1] is null) == (arguments[2] is null)
            ? throw Source.Error(call.Span, "ns() takes either df or knots, as in ns(x, 3) or ns(x, knots = c(10, 20)).")
            : WithKnots(Curve(arguments[0]!, VariableShape.Spline), arguments, leastDegrees: 1);
    }

    private FormulaVariable BSpline(CallSyntax call)
    {
        Syntax?[] arguments = call.Match(Source, 1, "x", "df", "knots", "degree", "intercept", "Boundary.knots");
        if (arguments[1] is not null && arguments[2] is not null)
        {
            throw Source.Error(call.Span, "bs() takes either df or knots, as in bs(x, 5) or bs(x, knots = c(10, 20)).");
        }

        int degree = arguments[3] is { } given ? binder.WholeNumber(given, 1, MostDegrees) : Cubic;
        return WithKnots(Curve(arguments[0]!, VariableShape.BSpline) with { PieceDegree = degree }, arguments, leastDegrees: degree);
    }

    /// <summary>Both splines' arguments start with x, df and knots, and end with intercept and Boundary.knots.</summary>
    private FormulaVariable WithKnots(FormulaVariable spline, Syntax?[] arguments, int leastDegrees)
    {
        if (Syntax.Flag(arguments[^2], false, Source))
        {
            throw Source.Error(arguments[^2]!.Span, "A spline here has no intercept of its own. The formula's gives the same fit.");
        }

        double[] knots = Knots(arguments[2]);
        double[] boundary = Knots(arguments[^1]);
        if (arguments[^1] is { } ends && boundary.Length != 2)
        {
            throw Source.Error(ends.Span, "Boundary.knots must be two numbers.");
        }

        return spline with
        {
            Degree = arguments[1] is { } df ? binder.WholeNumber(df, leastDegrees, MostDegrees) : knots.Length + leastDegrees,
            Given = [.. knots.Select(knot => (Cell)knot)],
            Boundary = [.. boundary],
        };
    }

    private double[] Knots(Syntax? given)
    {
        double[] knots = given is null ? [] : [.. NumberList.Read(given, binder).Order()];
        return knots.Length < MostDegrees && Array.TrueForAll(knots, double.IsFinite)
            ? knots
            : throw Source.Error(given!.Span, $"The knots must be fewer than {MostDegrees} numbers.");
    }
}
