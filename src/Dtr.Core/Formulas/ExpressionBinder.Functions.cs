namespace Dtr.Core;

/// <summary>The functions that an expression may call.</summary>
internal sealed partial class ExpressionBinder
{
    private static readonly Dictionary<string, Func<Expression, Expression>> OfOneNumber = new()
    {
        ["exp"] = x => Arithmetic(Operation.Exp, x),
        ["sqrt"] = x => Arithmetic(Operation.Sqrt, x),
        ["abs"] = x => Arithmetic(Operation.Abs, x),
        ["expit"] = x => Arithmetic(Operation.Expit, x),
        ["floor"] = x => Arithmetic(Operation.Floor, x),
        ["ceiling"] = x => Negated(Arithmetic(Operation.Floor, Negated(x))),
        ["round"] = x => Arithmetic(Operation.Round, x),
        ["sin"] = x => Arithmetic(Operation.Sin, x),
        ["cos"] = x => Arithmetic(Operation.Cos, x),
        ["log2"] = x => Logarithm(x, Literal.Of(2)),
        ["log10"] = x => Logarithm(x, Literal.Of(10)),
        ["as.numeric"] = AsNumber,
        ["as.double"] = AsNumber,
        ["as.integer"] = Truncated,
        ["trunc"] = Truncated,
    };

    private static readonly string[] OtherFunctions =
    [
        "I",
        "ifelse",
        "is.na",
        "as.Date",
        "difftime",
        "log",
        "pmin",
        "pmax",
        "plogis",
        "pnorm",
        "factor",
        "offset",
        "ns",
        "poly",
        "bs",
        "cut",
        "scale",
        "as.factor",
        "relevel",
    ];

    private static Apply Logarithm(Expression x, Expression logBase) =>
        Arithmetic(
            Operation.Snap,
            Arithmetic(Operation.Divide, Arithmetic(Operation.Log, x), Arithmetic(Operation.Log, logBase))
        );

    private static Apply Truncated(Expression x) =>
        x.Parts().Skip(Limits.ExpressionDepth * 10).Any()
            ? throw ProblemException.Model("as.integer() is nested too deeply.")
            : Arithmetic(
                Operation.Subtract,
                Arithmetic(Operation.Floor, Arithmetic(Operation.Max, x, Literal.Of(0))),
                Arithmetic(Operation.Floor, Arithmetic(Operation.Max, Negated(x), Literal.Of(0)))
            );

    private Expression Call(CallSyntax call, bool asLabels)
    {
        if (Categories.Of(call, this) is { } categories)
        {
            return Categories.GivesCodes(call, source) ? categories.AsCodes : categories.AsLabels;
        }

        if (
            call is { Name: "as.numeric" or "as.integer", Arguments: [{ Value: CallSyntax { Name: "cut" or "factor" } inner }] }
            && Categories.Of(inner, this) is { } coded
        )
        {
            return coded.AsCodes;
        }

        if (OfOneNumber.TryGetValue(call.Name, out Func<Expression, Expression>? function))
        {
            return function(Number(Only(call)));
        }

        return call.Name switch
        {
            "I" or "as.vector" => Bind(Only(call), asLabels),
            "is.na" => new Apply(Operation.IsMissing, [Untimed(Bind(Only(call)))], ColumnKind.Logical),
            "as.Date" => AsDate(call),
            "difftime" => TimeBetween(call),
            "ifelse" => IfElse(call),
            "log" => Log(call.Match(source, 1, "x", "base")),
            "pmin" => Extreme(Operation.Min, call),
            "pmax" => Extreme(Operation.Max, call),
            "plogis" => Standardised(Operation.Expit, call.Match(source, 1, "q", "location", "scale")),
            "pnorm" => Standardised(Operation.Pnorm, call.Match(source, 1, "q", "mean", "sd")),
            _ => throw source.Error(call.Function.Span, Unavailable(call.Name)),
        };
    }

    private static string Unavailable(string name) =>
        FunctionHints.For(name)
        ?? $"There is no function '{name}'.{Spelling.Suggest(name[(name.LastIndexOf(':') + 1)..], OfOneNumber.Keys.Concat(OtherFunctions))}";

    private static Expression AsText(Expression branch) =>
        branch is Literal literal ? new Literal(literal.Value.As(ColumnKind.Text, literal.Kind)!.Value, ColumnKind.Text) : branch;

    private Syntax Only(CallSyntax call) => call.Match(source, 1, "x")[0]!;

    private Apply Log(Syntax?[] arguments) =>
        arguments[1] is { } logBase
            ? Logarithm(Number(arguments[0]!), Number(logBase))
            : Arithmetic(Operation.Log, Number(arguments[0]!));

    private Expression Extreme(Operation operation, CallSyntax call)
    {
        if (
            call.Arguments.Count is < 2 or > Limits.ExpressionNesting
            || call.Arguments.Any(argument => argument.Name is not null)
        )
        {
            throw source.Error(call.Span, $"{call.Name}() takes from 2 to {Limits.ExpressionNesting} numbers, and nothing else.");
        }

        (Expression[] all, TimeKind time) = Alternatives([.. call.Arguments.Select(argument => Bind(argument.Value))], call.Span);
        return Pairwise([.. all.Select((value, place) => RequireNumber(value, call.Arguments[place].Value))]) with { Time = time };

        // Halving keeps the tree shallow.
        Expression Pairwise(Expression[] values) =>
            values.Length == 1
                ? values[0]
                : Arithmetic(operation, Pairwise(values[..(values.Length / 2)]), Pairwise(values[(values.Length / 2)..]));
    }

    private Apply Standardised(Operation distribution, Syntax?[] arguments)
    {
        Expression x = Number(arguments[0]!);
        x = arguments[1] is { } location ? Arithmetic(Operation.Subtract, x, Number(location)) : x;
        x = arguments[2] is { } scale ? Arithmetic(Operation.Divide, x, Number(scale)) : x;
        return Arithmetic(distribution, x);
    }

    private Apply IfElse(CallSyntax call)
    {
        Syntax?[] arguments = call.Match(source, 3, "test", "yes", "no");
        Expression test = Number(arguments[0]!);
        (Expression[] branches, TimeKind time) = Alternatives([Bind(arguments[1]!), Bind(arguments[2]!)], call.Span);
        (Expression yes, Expression no) = (branches[0], branches[1]);
        if (yes.Kind == ColumnKind.Text || no.Kind == ColumnKind.Text)
        {
            (yes, no) = (AsText(yes), AsText(no));
        }

        return (yes.Kind == ColumnKind.Text) == (no.Kind == ColumnKind.Text)
            ? new Apply(Operation.IfElse, [test, yes, no], yes.Kind == no.Kind ? yes.Kind : ColumnKind.Number) { Time = time }
            : throw source.Error(call.Span, "One branch of this ifelse() is text and the other is a number.");
    }
}
