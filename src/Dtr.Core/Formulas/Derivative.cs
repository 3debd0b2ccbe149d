namespace Dtr.Core;

/// <summary>Differentiates an expression with respect to one of its unknowns. Step functions, such as comparisons, have derivative 0.</summary>
internal static class Derivative
{
    public static Literal Zero { get; } = Literal.Of(0);

    private static Literal One { get; } = Literal.Of(1);

    public static Expression Of(Expression expression, int unknown)
    {
        if (expression is not Apply { Kind: ColumnKind.Number } apply)
        {
            return expression is Unknown { Index: var index } && index == unknown ? One : Zero;
        }

        Expression[] derivatives = [.. apply.Arguments.Select(argument => Of(argument, unknown))];
        if (Array.TrueForAll(derivatives, derivative => derivative == Zero))
        {
            return Zero;
        }

        return derivatives.Length switch
        {
            1 => Times(Outer(apply, apply.Arguments[0]), derivatives[0]),
            2 => OfTwo(apply, apply.Arguments[0], apply.Arguments[1], derivatives[0], derivatives[1]),
            _ => Choose(apply.Arguments[0], derivatives[1], derivatives[2]),
        };
    }

    public static Expression Minus(Expression a, Expression b) => b == Zero ? a : Make(Operation.Subtract, a, b);

    private static Expression Outer(Apply whole, Expression x) =>
        whole.Operation switch
        {
            Operation.Negate => Literal.Of(-1),
            Operation.Snap => One,
            Operation.Log => Make(Operation.Divide, One, x),
            Operation.Exp => whole,
            Operation.Sqrt => Make(Operation.Divide, Literal.Of(0.5), whole),
            Operation.Abs => Choose(Test(Operation.Less, x, Zero), Literal.Of(-1), One),
            Operation.Expit => Times(whole, Make(Operation.Expit, Make(Operation.Negate, x))),
            Operation.Pnorm => Times(
                Literal.Of(1 / Math.Sqrt(2 * Math.PI)),
                Make(Operation.Exp, Times(Literal.Of(-0.5), Times(x, x)))
            ),
            Operation.Sin => Make(Operation.Cos, x),
            Operation.Cos => Make(Operation.Negate, Make(Operation.Sin, x)),
            _ => Zero,
        };

    private static Expression OfTwo(Apply whole, Expression x, Expression y, Expression dx, Expression dy) =>
        whole.Operation switch
        {
            Operation.Add => Plus(dx, dy),
            Operation.Subtract => Minus(dx, dy),
            Operation.Multiply => Plus(Times(dx, y), Times(x, dy)),
            Operation.Divide => Make(Operation.Divide, Minus(dx, Times(whole, dy)), y),
            Operation.Modulo => Minus(dx, Times(Make(Operation.Floor, Make(Operation.Divide, x, y)), dy)),
            Operation.Min => Choose(Test(Operation.LessOrEqual, x, y), dx, dy),
            Operation.Max => Choose(Test(Operation.GreaterOrEqual, x, y), dx, dy),

            // In (dose / scale)^y at a dose of 0, both derivatives are 0, where the textbook formula gives 0 times infinity.
            _ => Plus(
                dx == Zero
                    ? Zero
                    : Choose(Test(Operation.Equal, dx, Zero), Zero, Times(Times(y, Make(Operation.Power, x, Minus(y, One))), dx)),
                Times(Choose(Test(Operation.Equal, x, Zero), Zero, Times(whole, Make(Operation.Log, x))), dy)
            ),
        };

    private static Expression Plus(Expression a, Expression b) =>
        a == Zero ? b
        : b == Zero ? a
        : Make(Operation.Add, a, b);

    private static Expression Times(Expression a, Expression b) =>
        a == Zero || b == Zero ? Zero
        : a == One ? b
        : b == One ? a
        : Make(Operation.Multiply, a, b);

    private static Expression Choose(Expression test, Expression yes, Expression no) =>
        yes == no ? yes : Make(Operation.IfElse, test, yes, no);

    private static Apply Test(Operation comparison, Expression a, Expression b) => new(comparison, [a, b], ColumnKind.Logical);

    private static Apply Make(Operation operation, params ReadOnlySpan<Expression> arguments) =>
        new(operation, [.. arguments], ColumnKind.Number);
}
