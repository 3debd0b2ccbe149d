namespace Dtr.Core;

/// <summary>Reads the fixed numbers that knots, breaks and probabilities are given as: c(..), 1:3, seq(..), and arithmetic on them.</summary>
internal static class NumberList
{
    /// <summary>R's allowance for rounding when seq() counts its steps.</summary>
    private const double StepFuzz = 1e-10;

    public static double[] Read(Syntax syntax, ExpressionBinder binder)
    {
        double[] numbers = syntax switch
        {
            GroupSyntax group => Read(group.Inner, binder),
            CallSyntax { Name: "c" } list => [.. list.Arguments.SelectMany(argument => Read(argument.Value, binder))],
            CallSyntax { Name: "seq" } sequence => Sequence(sequence, binder),
            BinarySyntax { Operator: ":" } => [.. binder.Literals(syntax).Select(literal => literal.Value.Number)],
            BinarySyntax { Operator: "+" or "-" or "*" or "/" } binary => Combine(binary, binder),
            _ => [Constant(syntax, binder)],
        };
        return numbers.Length <= Limits.Levels && !numbers.Any(double.IsNaN) ? numbers : throw NotNumbers(syntax, binder);
    }

    public static double Single(Syntax syntax, ExpressionBinder binder) =>
        Read(syntax, binder) is [var only] && double.IsFinite(only)
            ? only
            : throw binder.Source.Error(syntax.Span, "This must be one finite number.");

    /// <summary>The syntax that reads back as exactly these numbers.</summary>
    public static Syntax Write(IReadOnlyList<double> numbers, TextSpan span) =>
        numbers is [var only]
            ? Write(only, span)
            : new CallSyntax(new NameSyntax("c", false, span), [.. numbers.Select(x => new ArgumentSyntax(null, Write(x, span)))], span);

    public static Syntax Write(double number, TextSpan span) =>
        number < 0
            ? new GroupSyntax(new UnarySyntax("-", new NumberSyntax(-number, span), span), span)
            : new NumberSyntax(number, span);

    /// <summary>Equally spaced numbers, rounded as R's seq() rounds them.</summary>
    public static double[] Spaced(double from, double to, int count)
    {
        double step = (to - from) / Math.Max(1, count - 1);
        return [.. Enumerable.Range(0, count).Select(i => i > 0 && i == count - 1 ? to : from + (i * step))];
    }

    private static ProblemException NotNumbers(Syntax syntax, ExpressionBinder binder) =>
        binder.Source.Error(syntax.Span, $"This must be plain numbers, at most {Limits.Levels} of them, as in c(10, 20).");

    private static double Constant(Syntax syntax, ExpressionBinder binder) =>
        Evaluator.Compile<int>(binder.Number(syntax), _ => throw NotNumbers(syntax, binder))(0).Number;

    private static double[] Combine(BinarySyntax binary, ExpressionBinder binder)
    {
        double[] left = Read(binary.Left, binder);
        double[] right = Read(binary.Right, binder);
        Func<double, double, double> operation = Evaluator.OfTwoNumbers(ExpressionBinder.Operators[binary.Operator]);
        return (left, right) switch
        {
            ([var x], _) => Array.ConvertAll(right, y => operation(x, y)),
            (_, [var y]) => Array.ConvertAll(left, x => operation(x, y)),
            _ when left.Length == right.Length => [.. left.Zip(right, operation)],
            _ => throw binder.Source.Error(binary.Span, "These two lists differ in length."),
        };
    }

    private static double[] Sequence(CallSyntax call, ExpressionBinder binder)
    {
        Syntax?[] arguments = call.Match(binder.Source, 2, "from", "to", "by", "length.out");
        double from = Single(arguments[0]!, binder);
        double to = Single(arguments[1]!, binder);
        if (arguments[3] is { } length)
        {
            return arguments[2] is null
                ? Spaced(from, to, binder.WholeNumber(length, 1, Limits.Levels))
                : throw binder.Source.Error(call.Span, "seq() takes by or length.out, not both.");
        }

        double step = arguments[2] is { } by ? Single(by, binder) : Math.CopySign(1, to - from);
        double steps = Math.Floor(((to - from) / step) + StepFuzz);
        return steps is >= 0 and < Limits.Levels
            ? [.. Enumerable.Range(0, (int)steps + 1).Select(i => Math.Clamp(from + (i * step), Math.Min(from, to), Math.Max(from, to)))]
            : throw binder.Source.Error(call.Span, $"seq() must reach its end in fewer than {Limits.Levels} steps.");
    }
}
