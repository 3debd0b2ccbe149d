using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>
/// Rewrites a formula's variable with numbers in place of its sample statistics, so that scale(age) becomes
/// (age - 61.2)/9.4. What is left reads one patient at a time, and is the text that a regime keeps.
/// </summary>
/// <param name="binder">The formula's binder.</param>
/// <param name="values">An expression's values among the patients who have it, in increasing order.</param>
internal sealed class Summaries(ExpressionBinder binder, Func<BoundExpression, double[]> values)
{
    private static readonly Dictionary<string, Func<double[], double[]>> OfSortedValues = new()
    {
        ["mean"] = x => [Mean(x)],
        ["median"] = x => [Quantile(x, 0.5)],
        ["sd"] = x => [Spread(x, Mean(x))],
        ["var"] = x => [ArrayStatistics.Variance(x)],
        ["IQR"] = x => [Quantile(x, 0.75) - Quantile(x, 0.25)],
        ["min"] = x => [x[0]],
        ["max"] = x => [x[^1]],
        ["range"] = x => [x[0], x[^1]],
    };

    public static bool IsSummary(string name) => name == "quantile" || OfSortedValues.ContainsKey(name);

    /// <summary>R's default quantile in R's own arithmetic, since a break that is off by a rounding moves the patients who lie on it.</summary>
    public static double Quantile(double[] sorted, double probability)
    {
        double position = 1 + ((sorted.Length - 1) * probability);
        double low = sorted[(int)Math.Floor(position) - 1];
        double high = sorted[(int)Math.Ceiling(position) - 1];
        double share = position - Math.Floor(position);
        return low == high ? low : ((1 - share) * low) + (share * high);
    }

    public Syntax Fill(Syntax syntax) =>
        syntax switch
        {
            GroupSyntax group => new GroupSyntax(Fill(group.Inner), group.Span),
            UnarySyntax unary => new UnarySyntax(unary.Operator, Fill(unary.Operand), unary.Span),
            BinarySyntax { Operator: "==" or "!=" or "%in%" } test => new BinarySyntax(
                test.Operator,
                Beside(test.Right, Unfactored(test.Left)),
                Beside(test.Left, Unfactored(test.Right))
            ),
            BinarySyntax binary => new BinarySyntax(
                binary.Operator,
                Beside(binary.Right, binary.Left),
                Beside(binary.Left, binary.Right)
            ),
            CallSyntax call => FillCall(call.Map(Fill)),
            _ => syntax,
        };

    /// <summary>
    /// An expression that is missing for the patients who lack what the variable reads, which can be known before anything is learnt.
    /// Null when the variable learns nothing.
    /// </summary>
    public Expression? Needs(Syntax syntax)
    {
        if (syntax is CallSyntax summary && Summarises(summary))
        {
            return Literal.Of(1);
        }

        Syntax[] parts = Parts(syntax);
        Expression?[] needs = Array.ConvertAll(parts, Needs);
        if (Array.TrueForAll(needs, need => need is null) && !(syntax is CallSyntax own && LearnsItself(own)))
        {
            return null;
        }

        return syntax switch
        {
            _ when IsList(syntax) => Literal.Of(1),

            // These are never missing, but still read their columns.
            CallSyntax { Name: "is.na" } or BinarySyntax { Operator: "%in%" } => new Apply(
                Operation.IsMissing,
                [Need(0)],
                ColumnKind.Logical
            ),
            CallSyntax { Name: "ifelse" } when needs[0] is null => new Apply(
                Operation.IfElse,
                [binder.Number(Fill(parts[0])), Need(1), Need(2)],
                ColumnKind.Number
            ),
            CallSyntax { Name: "scale" or "cut" or "factor" or "relevel" or "poly" or "ns" or "bs" } => Need(0),
            _ => Enumerable.Range(0, parts.Length).Select(Need).Aggregate(Sum),
        };

        Expression Need(int part) => needs[part] ?? Presence(parts[part]);
    }

    private static double Mean(double[] x)
    {
        double rough = x.Average();
        return rough + x.Average(value => value - rough);
    }

    private static double Spread(double[] x, double centre) =>
        Math.Sqrt(x.Sum(value => (value - centre) * (value - centre)) / Math.Max(1, x.Length - 1));

    /// <summary>A factor equals a label just when the value that it was made from does.</summary>
    private static Syntax Unfactored(Syntax syntax) =>
        syntax is CallSyntax { Name: "factor" or "as.factor" or "as.character", Arguments: [var only] } ? only.Value : syntax;

    /// <summary>min(a, b) is a slip for pmin(a, b), which the binder points out.</summary>
    private static bool Summarises(CallSyntax call) =>
        IsSummary(call.Name) && !(call.Name is "min" or "max" && call.Arguments.Count(argument => argument.Name is null) > 1);

    private static Expression Sum(Expression a, Expression b) => new Apply(Operation.Add, [a, b], ColumnKind.Number);

    private static bool IsList(Syntax syntax) =>
        syntax is GroupSyntax group ? IsList(group.Inner) : syntax is CallSyntax { Name: "c" or "seq" } or BinarySyntax { Operator: ":" };

    /// <summary>Fills in an operand's summaries. A summary of dates is a number of days, so a date beside one is converted too.</summary>
    private Syntax Beside(Syntax other, Syntax operand)
    {
        Syntax filled = Fill(operand);
        bool isDays = other is CallSyntax call && Summarises(call) && !IsList(filled) && binder.Bind(filled).Time != TimeKind.None;
        return isDays
            ? new CallSyntax(new NameSyntax("as.numeric", Quoted: false, filled.Span), [new ArgumentSyntax(null, filled)], filled.Span)
            : filled;
    }

    /// <summary>What some syntax is made of, a call's x first.</summary>
    private Syntax[] Parts(Syntax syntax) =>
        syntax switch
        {
            GroupSyntax group => [group.Inner],
            UnarySyntax unary => [unary.Operand],
            BinarySyntax binary => [Unfactored(binary.Left), Unfactored(binary.Right)],
            CallSyntax { Name: "ifelse" } choice => [.. choice.Match(binder.Source, 3, "test", "yes", "no").OfType<Syntax>()],
            CallSyntax call =>
            [
                .. call
                    .Arguments.OrderBy(argument => (argument.Name?.Name != "x", argument.Name is not null))
                    .Select(argument => argument.Value),
            ],
            _ => [],
        };

    private Expression Presence(Syntax syntax)
    {
        if (IsList(syntax))
        {
            return Literal.Of(1);
        }

        Expression value = binder.Bind(Fill(syntax));
        return new Apply(Operation.Equal, [value, value], ColumnKind.Logical);
    }

    private bool LearnsItself(CallSyntax call) =>
        call.Name switch
        {
            "scale" => ScaleArguments(call)[1..].Any(argument => argument is null || argument.AsFlag() == true),
            "cut" => NumberList.Read(Categories.CutArguments(call, binder.Source)[1]!, binder).Length == 1,
            _ => false,
        };

    private Syntax?[] ScaleArguments(CallSyntax call) => call.Match(binder.Source, 1, "x", "center", "scale");

    private double[] Values(Syntax syntax) => values(new BoundExpression(Deparser.Write(syntax), binder.Number(syntax)));

    private Syntax FillCall(CallSyntax call) =>
        call.Name switch
        {
            "scale" => Scaled(call),
            "cut" when LearnsItself(call) => WithEqualIntervals(call),
            _ when Summarises(call) => NumberList.Write(Finite(Summary(call), call), call.Span),
            _ => call,
        };

    private double[] Finite(double[] numbers, CallSyntax call) =>
        Array.TrueForAll(numbers, double.IsFinite)
            ? numbers
            : throw ProblemException.Data($"{binder.Source[call.Span]} is not a finite number among these patients.");

    private double[] Summary(CallSyntax call)
    {
        bool isQuantile = call.Name == "quantile";
        Syntax?[] arguments = call.Match(binder.Source, 1, isQuantile ? ["x", "probs", "na.rm"] : ["x", "na.rm"]);
        if (arguments[^1] is { } flag && (flag.AsFlag() is null || !call.Names("na.rm")))
        {
            throw binder.Source.Error(flag.Span, $"{call.Name}() takes one column or expression, and skips its missing values.");
        }

        double[] sorted = Values(arguments[0]!);
        if (!isQuantile)
        {
            return OfSortedValues[call.Name](sorted);
        }

        double[] probabilities = arguments[1] is { } given ? NumberList.Read(given, binder) : [0, 0.25, 0.5, 0.75, 1];
        return probabilities.Length > 0 && Array.TrueForAll(probabilities, p => p is >= 0 and <= 1)
            ? Array.ConvertAll(probabilities, p => Quantile(sorted, p))
            : throw binder.Source.Error(arguments[1]!.Span, "These must be probabilities, from 0 to 1.");
    }

    private GroupSyntax Scaled(CallSyntax call)
    {
        Syntax?[] arguments = ScaleArguments(call);
        Syntax x = arguments[0]!;
        double[] sorted = LearnsItself(call) ? Values(x) : [];
        double centre = Setting(arguments[1], () => Mean(sorted), off: 0);
        double scale = Setting(arguments[2], () => Spread(sorted, centre), off: 1);
        Finite([centre, scale], call);
        if (scale == 0)
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"{binder.Source[call.Span]} divides by 0 here. If {binder.Source[x.Span]} does not vary among these patients, remove it."
            );
        }

        Syntax operand = x is NameSyntax or CallSyntax or GroupSyntax ? x : new GroupSyntax(x, x.Span);
        var centred = new BinarySyntax(centre < 0 ? "+" : "-", operand, NumberList.Write(Math.Abs(centre), call.Span));
        var scaled = new BinarySyntax("/", new GroupSyntax(centred, call.Span), NumberList.Write(scale, call.Span));
        return new GroupSyntax(scale == 1 ? centred : scaled, call.Span);

        double Setting(Syntax? argument, Func<double> learnt, double off) =>
            (argument is null ? true : argument.AsFlag()) switch
            {
                true => learnt(),
                false => off,
                null => NumberList.Single(argument!, binder),
            };
    }

    /// <summary>cut(x, 3) divides the range equally, and moves the outer breaks out by a thousandth of it.</summary>
    private CallSyntax WithEqualIntervals(CallSyntax call)
    {
        Syntax?[] arguments = Categories.CutArguments(call, binder.Source);
        Syntax count = arguments[1]!;
        double intervals = NumberList.Single(count, binder);
        if (!double.IsInteger(intervals) || intervals is < 2 or >= Limits.Levels)
        {
            throw binder.Source.Error(
                count.Span,
                "One number counts the intervals: 2 or more. To split at a value, write c(-Inf, value, Inf)."
            );
        }

        double[] sorted = Values(arguments[0]!);
        double margin = (sorted[^1] - sorted[0]) / 1000;
        if (margin == 0)
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"{binder.Source[arguments[0]!.Span]} does not vary among these patients, so it cannot be cut. Remove it."
            );
        }

        double[] breaks = NumberList.Spaced(sorted[0], sorted[^1], (int)intervals + 1);
        breaks[0] -= margin;
        breaks[^1] += margin;
        Syntax written = NumberList.Write(Finite(breaks, call), count.Span);
        return call.Map(argument => ReferenceEquals(argument, count) ? written : argument);
    }
}
