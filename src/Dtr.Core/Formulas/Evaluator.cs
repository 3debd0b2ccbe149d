using System.Diagnostics;
using MathNet.Numerics;

namespace Dtr.Core;

/// <summary>Turns an expression into a function of one patient, with R's rules for missing values.</summary>
internal static class Evaluator
{
    /// <summary>Compiles an expression. <paramref name="leaf"/> reads a column, a constant or an unknown for a patient.</summary>
    public static Func<TPatient, Cell> Compile<TPatient>(Expression expression, Func<Expression, Func<TPatient, Cell>> leaf)
    {
        if (expression is Literal { Value: var value })
        {
            return _ => value;
        }

        if (expression is not Apply apply)
        {
            return leaf(expression);
        }

        Func<TPatient, Cell> a = Compile(apply.Arguments[0], leaf);
        if (apply.Operation == Operation.In)
        {
            Cell[] members = [.. apply.Arguments.Skip(1).Select(member => ((Literal)member).Value)];
            return patient => Cell.Of(Array.IndexOf(members, a(patient)) >= 0);
        }

        return apply.Arguments.Count switch
        {
            1 => Unary(apply.Operation, a),
            2 => Binary(apply.Operation, a, Compile(apply.Arguments[1], leaf)),
            _ => IfElse(a, Compile(apply.Arguments[1], leaf), Compile(apply.Arguments[2], leaf)),
        };
    }

    /// <summary>The relative rounding in a ratio of two logarithms, within which <see cref="Operation.Snap"/> acts.</summary>
    public const double SnapTolerance = 1e-15;

    public static double Expit(double x) => 1 / (1 + Math.Exp(-x));

    public static double Pnorm(double x) => double.IsNaN(x) ? x : SpecialFunctions.Erfc(-x / Math.Sqrt(2)) / 2;

    private static Func<TPatient, Cell> IfElse<TPatient>(
        Func<TPatient, Cell> test,
        Func<TPatient, Cell> yes,
        Func<TPatient, Cell> no
    ) =>
        patient =>
            test(patient).Number switch
            {
                double.NaN => Cell.Missing,
                0 => no(patient),
                _ => yes(patient),
            };

    private static Func<TPatient, Cell> Unary<TPatient>(Operation operation, Func<TPatient, Cell> a)
    {
        if (operation == Operation.IsMissing)
        {
            return patient => Cell.Of(a(patient).IsMissing);
        }

        Func<double, double> function = operation switch
        {
            Operation.Negate => x => -x,
            Operation.Not => x => Truth(x, 0, x == 0),
            Operation.Log => Math.Log,
            Operation.Exp => Math.Exp,
            Operation.Sqrt => Math.Sqrt,
            Operation.Abs => Math.Abs,
            Operation.Expit => Expit,
            Operation.Pnorm => Pnorm,
            Operation.Floor => Math.Floor,
            Operation.Round => Math.Round,
            Operation.Snap => x => Math.Abs(x - Math.Round(x)) < SnapTolerance * Math.Abs(x) ? Math.Round(x) : x,
            Operation.Sin => Math.Sin,
            Operation.Cos => Math.Cos,
            _ => throw new UnreachableException(),
        };
        return patient => function(a(patient).Number);
    }

    private static Func<TPatient, Cell> Binary<TPatient>(Operation operation, Func<TPatient, Cell> a, Func<TPatient, Cell> b)
    {
        switch (operation)
        {
            case Operation.Equal or Operation.NotEqual:
                return patient => Equality(a(patient), b(patient), operation == Operation.Equal);
            case Operation.And or Operation.Or:
                // The second is not read once the first decides, so that a guard can protect a cell that has no meaning.
                bool deciding = operation == Operation.Or;
                return patient =>
                {
                    double x = a(patient).Number;
                    double y = Decides(x, deciding) ? x : b(patient).Number;
                    return Decides(y, deciding) ? Cell.Of(deciding) : Truth(x, y, !deciding);
                };
            default:
                Func<double, double, double> function = OfTwoNumbers(operation);
                return patient => function(a(patient).Number, b(patient).Number);
        }
    }

    public static Func<double, double, double> OfTwoNumbers(Operation operation) =>
        operation switch
        {
            Operation.Add => (x, y) => x + y,
            Operation.Subtract => (x, y) => x - y,
            Operation.Multiply => (x, y) => x * y,
            Operation.Divide => (x, y) => x / y,
            Operation.Power => (x, y) => y == 2 ? x * x : Math.Pow(x, y),
            Operation.Modulo => (x, y) => x - (y * Math.Floor(x / y)),
            Operation.Min => Math.Min,
            Operation.Max => Math.Max,
            Operation.Less => (x, y) => Truth(x, y, x < y),
            Operation.LessOrEqual => (x, y) => Truth(x, y, x <= y),
            Operation.Greater => (x, y) => Truth(x, y, x > y),
            Operation.GreaterOrEqual => (x, y) => Truth(x, y, x >= y),
            _ => throw new UnreachableException(),
        };

    private static bool Decides(double x, bool deciding) => !double.IsNaN(x) && (x != 0) == deciding;

    private static double Truth(double x, double y, bool holds) =>
        double.IsNaN(x) || double.IsNaN(y) ? double.NaN
        : holds ? 1
        : 0;

    private static Cell Equality(Cell x, Cell y, bool wanted) =>
        x.IsMissing || y.IsMissing ? Cell.Missing : Cell.Of((x == y) == wanted);
}
