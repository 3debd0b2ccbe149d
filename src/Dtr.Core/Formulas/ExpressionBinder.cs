using System.Diagnostics;

namespace Dtr.Core;

/// <summary>An expression with the text that it came from, for messages and for saving.</summary>
internal sealed record BoundExpression(string Text, Expression Tree);

/// <summary>Resolves the names of an expression's syntax and checks its types.</summary>
internal sealed partial class ExpressionBinder(SourceText source, IScope scope)
{
    public static readonly Dictionary<string, Operation> Operators = new()
    {
        ["+"] = Operation.Add,
        ["-"] = Operation.Subtract,
        ["*"] = Operation.Multiply,
        ["/"] = Operation.Divide,
        ["^"] = Operation.Power,
        ["%%"] = Operation.Modulo,
        ["<"] = Operation.Less,
        ["<="] = Operation.LessOrEqual,
        [">"] = Operation.Greater,
        [">="] = Operation.GreaterOrEqual,
        ["&"] = Operation.And,
        ["|"] = Operation.Or,
    };

    public SourceText Source => source;

    public static BoundExpression Any(string text, IScope scope) => Whole(text, scope, (binder, syntax) => binder.Bind(syntax));

    /// <summary>An expression that gives a number or a condition.</summary>
    public static BoundExpression Numeric(string text, IScope scope) =>
        Whole(text, scope, (binder, syntax) => binder.Number(syntax));

    public Expression Bind(Syntax syntax, bool asLabels = false) =>
        syntax switch
        {
            NumberSyntax number => Literal.Of(number.Value),
            TextSyntax text => new Literal(Cell.Of(text.Value.Trim()), ColumnKind.Text),
            NameSyntax name => Name(name, asLabels),
            GroupSyntax group => Bind(group.Inner, asLabels),
            UnarySyntax { Operator: "!" } not => new Apply(Operation.Not, [Number(not.Operand)], ColumnKind.Logical),
            UnarySyntax { Operator: "-" } minus => Negated(Number(minus.Operand)),
            UnarySyntax plus => AsNumber(Number(plus.Operand)),
            BinarySyntax binary => Binary(binary),
            CallSyntax call => Call(call, asLabels),
            _ => throw new UnreachableException(),
        };

    public Expression Number(Syntax syntax) => RequireNumber(Bind(syntax), syntax);

    /// <summary>The members of <c>c(..)</c>, of a range such as <c>1:3</c>, or a single value.</summary>
    public List<Literal> Literals(Syntax syntax)
    {
        if (syntax is CallSyntax { Name: "c" } list)
        {
            return [.. list.Arguments.SelectMany(argument => Literals(argument.Value))];
        }

        if (syntax is BinarySyntax { Operator: ":" } range)
        {
            (int first, int last) = (
                WholeNumber(range.Left, -1_000_000, 1_000_000),
                WholeNumber(range.Right, -1_000_000, 1_000_000)
            );
            return Math.Abs(last - first) < Limits.Levels
                ?
                [
                    .. Enumerable
                        .Range(0, Math.Abs(last - first) + 1)
                        .Select(step => Literal.Of(first + (step * Math.Sign(last - first)))),
                ]
                : throw source.Error(
                    range.Span,
                    $"A range holds at most {Limits.Levels} numbers. Compare with <= and >= instead."
                );
        }

        return [Bind(syntax) as Literal ?? throw source.Error(syntax.Span, "This must be a plain number or a label in quotes.")];
    }

    public int WholeNumber(Syntax syntax, int least, int most) =>
        Bind(syntax) is Literal { Value.Number: var number } && double.IsInteger(number) && number >= least && number <= most
            ? (int)number
            : throw source.Error(
                syntax.Span,
                $"This must be a whole number from {Numerals.Exact(least)} to {Numerals.Exact(most)}."
            );

    /// <summary>A literal as a value of the same kind as <paramref name="other"/>: R lets 1 equal "1".</summary>
    public Literal Alike(Literal literal, Expression other, TextSpan span)
    {
        if (literal.Value.IsMissing)
        {
            return literal with { Kind = other.Kind };
        }

        if (other.Time != TimeKind.None && literal.Value.Text is { } moment)
        {
            return TimeOf(moment, other.Time, span);
        }

        RequireComparable(other, literal, span);
        Cell value = literal.Value.As(other.Kind, literal.Kind)
            ?? throw source.Error(span, $"This compares numbers with the text '{literal.Value.Text}'.");
        return new Literal(
            other is ColumnValue column && value.Text is { } label ? Cell.Of(scope.Label(column.Name, label)) : value,
            other.Kind
        )
        {
            Time = other.Time,
        };
    }

    private static BoundExpression Whole(string text, IScope scope, Func<ExpressionBinder, Syntax, Expression> bind)
    {
        var source = new SourceText(text);
        Syntax syntax = Parser.Expression(source);
        return new BoundExpression(Deparser.Write(syntax), bind(new ExpressionBinder(source, scope), syntax));
    }

    private static Expression Negated(Expression operand) =>
        operand is Literal literal ? Literal.Of(0 - literal.Value.Number) : Arithmetic(Operation.Negate, operand);

    private static Expression AsNumber(Expression operand) =>
        operand is { Kind: ColumnKind.Number, Time: TimeKind.None }
            ? operand
            : Arithmetic(Operation.Multiply, operand, Literal.Of(1));

    private static Apply Arithmetic(Operation operation, params ReadOnlySpan<Expression> arguments) =>
        new(operation, [.. arguments], ColumnKind.Number);

    private static Literal? ReservedWord(NameSyntax name) =>
        name.Quoted
            ? null
            : name.Name switch
            {
                "TRUE" => new Literal(1, ColumnKind.Logical),
                "FALSE" => new Literal(0, ColumnKind.Logical),
                "NA" => new Literal(Cell.Missing, ColumnKind.Logical),
                "Inf" => Literal.Of(double.PositiveInfinity),
                _ => null,
            };

    private Expression RequireNumber(Expression bound, Syntax syntax) =>
        bound.Kind != ColumnKind.Text
            ? bound
            : throw source.Error(
                syntax.Span,
                "This is text, where a number or a condition is needed. Compare it with a label, as in x == \"yes\"."
            );

    private Expression Name(NameSyntax name, bool asLabels)
    {
        Expression meaning = Meaning(name, asLabels);
        return scope.Refusal(meaning) is { } refusal ? throw source.Error(name.Span, refusal) : meaning;
    }

    private Expression Meaning(NameSyntax name, bool asLabels) =>
        ReservedWord(name)
        ?? scope.Resolve(name.Name, asLabels)
        ?? name.Name switch
        {
            "pi" => Literal.Of(Math.PI),
            "true" or "True" => new Literal(1, ColumnKind.Logical),
            "false" or "False" => new Literal(0, ColumnKind.Logical),
            _ => throw source.Error(name.Span, $"There is no column '{name.Name}'.{Spelling.Suggest(name.Name, scope.Names)}"),
        };

    private Apply Binary(BinarySyntax binary)
    {
        switch (binary.Operator)
        {
            case "==" or "!=":
                return Equality(binary);
            case "%in%":
                List<Literal> members = Literals(binary.Right);
                Expression value = Bind(binary.Left, members.Exists(IsWord));
                return new Apply(
                    Operation.In,
                    [value, .. members.Select(member => Alike(member, value, binary.Span))],
                    ColumnKind.Logical
                );
            case ":":
                throw source.Error(binary.Span, "':' crosses the terms of a formula. Inside an expression, multiply with *.");
            default:
                return OfTwoNumbers(Operators[binary.Operator], binary);
        }
    }

    private static bool IsWord(Expression value) =>
        value is Literal { Value.Text: { } text } && !Numerals.TryParse(text, out _) && !SpellsTime(text);

    private Apply Equality(BinarySyntax binary)
    {
        (Syntax first, Syntax second) = binary.Left is TextSyntax or NumberSyntax
            ? (binary.Right, binary.Left)
            : (binary.Left, binary.Right);
        Expression right = Bind(second);
        Expression left = Bind(first, IsWord(right));
        if (right is Literal literal)
        {
            right = literal.Value.IsMissing
                ? throw source.Error(binary.Span, "A comparison with NA is always missing. Use is.na(x).")
                : Alike(literal, left, binary.Span);
        }

        RequireComparable(left, right, binary.Span);
        return (left.Kind == ColumnKind.Text) == (right.Kind == ColumnKind.Text)
            ? new Apply(binary.Operator == "==" ? Operation.Equal : Operation.NotEqual, [left, right], ColumnKind.Logical)
            : throw source.Error(binary.Span, "This compares text with a number.");
    }
}
