namespace Dtr.Core;

/// <summary>An expression whose names are resolved and whose types are checked. Logicals count as 0 and 1 in arithmetic.</summary>
internal abstract record Expression(ColumnKind Kind)
{
    /// <summary>For a number that counts days, what they stand for.</summary>
    public TimeKind Time { get; init; }

    /// <summary>This expression and all that it is made of.</summary>
    public IEnumerable<Expression> Parts()
    {
        var waiting = new Stack<Expression>([this]);
        while (waiting.TryPop(out Expression? part))
        {
            yield return part;
            foreach (Expression argument in (part as Apply)?.Arguments.Reverse() ?? [])
            {
                waiting.Push(argument);
            }
        }
    }

    /// <summary>One of the expression's values as the name of a level.</summary>
    public string Label(Cell value) => Time == TimeKind.None ? value.Label(Kind) : TimeLabels.Of(value.Number, Time);

    public IEnumerable<string> ColumnNames() => Parts().OfType<ColumnValue>().Select(column => column.Name).Distinct();

    /// <summary>Rebuilds the expression with each leaf replaced.</summary>
    public Expression Replace(Func<Expression, Expression> leaf) =>
        this is Apply apply
            ? apply with
            {
                Arguments = [.. apply.Arguments.Select(argument => argument.Replace(leaf))],
            }
            : leaf(this);
}

/// <summary>A number, a logical, text, or NA, which is a missing <paramref name="Value"/> of any kind.</summary>
internal sealed record Literal(Cell Value, ColumnKind Kind) : Expression(Kind)
{
    public static Literal Of(double number) => new(number, ColumnKind.Number);
}

/// <summary>A column of the data, or a generated variable, by its exact name.</summary>
internal sealed record ColumnValue(string Name, ColumnKind Kind) : Expression(Kind);

/// <summary>One of the model's parameters. Its value is kept apart, so that the cells of a sweep have equal expressions.</summary>
internal sealed record Constant(string Name) : Expression(ColumnKind.Number);

/// <summary>A coefficient of a nonlinear model, by its position among those being estimated.</summary>
internal sealed record Unknown(int Index) : Expression(ColumnKind.Number);

internal sealed record Apply(Operation Operation, ValueList<Expression> Arguments, ColumnKind Kind) : Expression(Kind);

/// <summary>What an expression can do. As in R, a missing argument gives a missing result unless a member says otherwise.</summary>
internal enum Operation
{
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,

    /// <summary>x - y * floor(x / y).</summary>
    Modulo,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,

    /// <summary>Of two numbers or two texts.</summary>
    Equal,
    NotEqual,

    /// <summary>False if either is false, even when the other is missing. Any number but 0 is true.</summary>
    And,

    /// <summary>True if either is true, even when the other is missing.</summary>
    Or,
    Not,

    /// <summary>The branch not taken is ignored.</summary>
    IfElse,
    IsMissing,

    /// <summary>Whether the first argument is among the rest, which are literals. Never missing: NA matches only NA.</summary>
    In,
    Log,
    Exp,
    Sqrt,
    Abs,

    /// <summary>Of two arguments.</summary>
    Min,
    Max,
    Expit,
    Pnorm,
    Floor,

    /// <summary>To the nearest whole number, and a half to the even one.</summary>
    Round,

    /// <summary>The nearest whole number if only rounding separates them, so that log10(1000) is 3; otherwise the number itself.</summary>
    Snap,
    Sin,
    Cos,
}
