using System.Diagnostics;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>What is known of a value before any patient is seen.</summary>
/// <param name="IsRegular">It is never missing or infinite, short of overflow, so nothing need test for that.</param>
/// <param name="Values">All that it can be unless it is missing, where that is known.</param>
internal sealed record Traits(bool IsRegular, double[]? Values)
{
    public static double[] Binary { get; } = [0, 1];

    public bool IsBinary => Values is not null && Array.TrueForAll(Values, value => value is 0 or 1);
}

/// <summary>A value with its tests, which are constants where the value is regular.</summary>
internal readonly record struct Operand(Real Value, Mask IsMissing, Mask IsFinite)
{
    public Mask IsFalse => Value.EqualTo(0);

    public Mask IsTrue => !IsFalse & !IsMissing;
}

/// <summary>
/// Records Core's expressions as lane arithmetic, rounding as Core's evaluator does. A missing value is NaN, and a text is a number
/// of its own. Whatever depends only on parameters is worked out by Core and passed in, so a sweep changes arguments and not code.
/// </summary>
internal sealed class ExpressionCompiler(Workspace space, Func<string, double> parameter)
{
    private readonly Dictionary<string, Traits> variables = [];
    private readonly Dictionary<string, int> texts = [];
    private readonly Dictionary<Expression, Analysis> analyses = new(ReferenceEqualityComparer.Instance);

    /// <summary>Fresh patients declare the variables again, and may differ in which can be missing.</summary>
    public void Declare(string variable, Traits traits)
    {
        if (!variables.TryAdd(variable, traits))
        {
            variables[variable] = traits;
            analyses.Clear();
        }
    }

    public Traits TraitsOf(Expression expression) => Analyse(expression).Traits;

    /// <summary>Whether the expression is sure to be one of these, or missing.</summary>
    public bool IsAlwaysAmong(Expression expression, ValueList<Cell> cells) =>
        TraitsOf(expression).Values is { } values && Array.TrueForAll(values, value => cells.Any(cell => Code(cell) == value));

    /// <summary>The value, if it is the same for every patient.</summary>
    public double? FixedValue(Expression expression) => Analyse(expression).Value;

    public double Code(Cell cell)
    {
        if (cell.Text is null)
        {
            return cell.Number;
        }

        texts.TryAdd(cell.Text, texts.Count + 1);
        return texts[cell.Text];
    }

    public Real Compile(Expression expression, Func<string, Real> variable)
    {
        Analysis analysis = Analyse(expression);
        if (analysis.Value is { } value)
        {
            return analysis.HasParameters ? Shared.Real(analysis.Position ??= space.AddArguments(value)) : value;
        }

        if (expression is not Apply apply)
        {
            return variable(((ColumnValue)expression).Name);
        }

        var operands = new Operand[apply.Arguments.Count];
        for (int i = 0; i < operands.Length; i++)
        {
            operands[i] = Read(apply.Arguments[i], variable);
        }

        return apply.Operation switch
        {
            Operation.IfElse => Unless(
                operands[0].IsMissing,
                Real.Select(operands[0].IsFalse, operands[2].Value, operands[1].Value)
            ),
            Operation.In => IsAmong(operands),
            _ => operands.Length == 1 ? Unary(apply.Operation, operands[0]) : Binary(apply.Operation, operands[0], operands[1]),
        };
    }

    /// <summary>Whether evaluating the expression reads a missing value. If not, a result of NaN is a fault rather than a gap.</summary>
    public Mask ReadsMissing(Expression expression, Func<string, Real> variable)
    {
        if (expression is not Apply apply)
        {
            return TraitsOf(expression).IsRegular ? false : Compile(expression, variable).IsNaN;
        }

        Mask Reads(Expression argument) =>
            apply.Operation is Operation.In or Operation.IsMissing && argument is Literal
                ? false
                : ReadsMissing(argument, variable);

        Mask reads = Reads(apply.Arguments[0]);
        if (apply.Operation is not (Operation.IfElse or Operation.And or Operation.Or))
        {
            return apply.Arguments.Skip(1).Aggregate(reads, (any, argument) => any | Reads(argument));
        }

        Operand first = Read(apply.Arguments[0], variable);
        return reads
            | (
                apply.Operation == Operation.IfElse
                    ? (first.IsTrue & Reads(apply.Arguments[1])) | (first.IsFalse & Reads(apply.Arguments[2]))
                    : !(apply.Operation == Operation.And ? first.IsFalse : first.IsTrue) & Reads(apply.Arguments[1])
            );
    }

    public Operand Read(Expression expression, Func<string, Real> variable)
    {
        Real value = Compile(expression, variable);
        return TraitsOf(expression).IsRegular ? new Operand(value, false, true) : new Operand(value, value.IsNaN, value.IsFinite);
    }

    private static Real Unless(Mask missing, Real value) => Real.Select(missing, double.NaN, value);

    private static Real Snap(Real x, Real whole) =>
        Real.Select(Real.Abs(x - whole) < Real.Abs(x) * Evaluator.SnapTolerance, whole, x);

    private static Real IsAmong(Operand[] operands)
    {
        Mask found = false;
        for (int i = 1; i < operands.Length; i++)
        {
            found |= operands[0].Value.EqualTo(operands[i].Value) | (operands[0].IsMissing & operands[i].IsMissing);
        }

        return found.Indicator;
    }

    private static Real Unary(Operation operation, Operand a) =>
        operation switch
        {
            Operation.Negate => -a.Value,
            Operation.Not => Unless(a.IsMissing, a.IsFalse.Indicator),
            Operation.IsMissing => a.IsMissing.Indicator,
            Operation.Log => Elementary.Log(a.Value),
            Operation.Exp => Elementary.Exp(a.Value),
            Operation.Sqrt => Real.Sqrt(a.Value),
            Operation.Abs => Real.Abs(a.Value),
            Operation.Expit => Elementary.Expit(a.Value),
            Operation.Pnorm => Elementary.Pnorm(a.Value),
            Operation.Floor => Real.Floor(a.Value),
            Operation.Round => Elementary.Round(a.Value),
            Operation.Snap => Snap(a.Value, Elementary.Round(a.Value)),
            Operation.Sin => Elementary.SinCos(a.Value).Sine,
            Operation.Cos => Elementary.SinCos(a.Value).Cosine,
            _ => throw new UnreachableException(),
        };

    private static Real Binary(Operation operation, Operand a, Operand b)
    {
        (Real x, Real y, Mask missing) = (a.Value, b.Value, a.IsMissing | b.IsMissing);
        return operation switch
        {
            Operation.Add => x + y,
            Operation.Subtract => x - y,
            Operation.Multiply => x * y,
            Operation.Divide => x / y,
            Operation.Power => Elementary.Power(x, y),
            Operation.Modulo => x - (y * Real.Floor(x / y)),
            Operation.Min => Unless(a.IsMissing, Real.Min(x, y)),
            Operation.Max => Unless(a.IsMissing, Real.Max(x, y)),
            Operation.Less => Unless(missing, (x < y).Indicator),
            Operation.LessOrEqual => Unless(missing, (x <= y).Indicator),
            Operation.Greater => Unless(missing, (x > y).Indicator),
            Operation.GreaterOrEqual => Unless(missing, (x >= y).Indicator),
            Operation.Equal => Unless(missing, x.EqualTo(y).Indicator),
            Operation.NotEqual => Unless(missing, (!x.EqualTo(y)).Indicator),
            Operation.And => Real.Select(a.IsFalse | b.IsFalse, 0, Unless(missing, 1)),
            Operation.Or => Real.Select(a.IsTrue | b.IsTrue, 1, Unless(missing, 0)),
            _ => throw new UnreachableException(),
        };
    }

    private Analysis Analyse(Expression expression)
    {
        if (!analyses.TryGetValue(expression, out Analysis? analysis))
        {
            analyses[expression] = analysis = expression switch
            {
                Literal literal => Fixed(expression, Code(literal.Value), hasParameters: false),
                Constant constant => Fixed(expression, parameter(constant.Name), hasParameters: true),
                ColumnValue column => new Analysis(variables[column.Name], null, false),
                _ => Analyse((Apply)expression),
            };
        }

        return analysis;
    }

    private static Analysis Fixed(Expression expression, double value, bool hasParameters)
    {
        double[]? values =
            expression.Kind == ColumnKind.Logical ? Traits.Binary
            : hasParameters ? null
            : double.IsNaN(value) ? []
            : [value];
        return new Analysis(new Traits(double.IsFinite(value), values), value, hasParameters);
    }

    private Analysis Analyse(Apply apply)
    {
        var arguments = new List<Analysis>();
        foreach (Expression argument in apply.Arguments)
        {
            arguments.Add(Analyse(argument));
        }

        if (arguments.TrueForAll(argument => argument.Value.HasValue))
        {
            Cell value = Evaluator.Compile<string>(apply, leaf => _ => parameter(((Constant)leaf).Name))("");
            return Fixed(apply, Code(value), arguments.Exists(argument => argument.HasParameters));
        }

        bool allRegular = arguments.TrueForAll(argument => argument.Traits.IsRegular);
        bool isRegular = apply.Operation switch
        {
            Operation.IsMissing or Operation.In => true,
            Operation.Log or Operation.Exp or Operation.Sqrt or Operation.Sin or Operation.Cos => false,
            Operation.Divide or Operation.Modulo => allRegular && arguments[1].Value is not (null or 0),
            Operation.Power => allRegular && arguments[1] is { HasParameters: false, Value: 0 or 1 or 2 or 3 or 4 },
            _ => allRegular,
        };
        double[]? values = apply.Operation switch
        {
            _ when apply.Kind == ColumnKind.Logical => Traits.Binary,
            Operation.Multiply when arguments.TrueForAll(argument => argument.Traits.IsBinary) => Traits.Binary,
            Operation.Min
            or Operation.Max
            or Operation.IfElse when arguments[^1].Traits.Values is { } a && arguments[^2].Traits.Values is { } b =>
            [
                .. a.Union(b),
            ],
            _ => null,
        };
        return new Analysis(new Traits(isRegular, values), null, false);
    }

    private sealed class Analysis(Traits traits, double? value, bool hasParameters)
    {
        public Traits Traits { get; } = traits;

        public double? Value { get; } = value;

        public bool HasParameters { get; } = hasParameters;

        public int? Position { get; set; }
    }
}
