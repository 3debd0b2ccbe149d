using System.Globalization;

namespace Dtr.Core;

/// <summary>The labelled categories that cut() or factor(labels = ..) makes. A value in none of them is missing, as in R.</summary>
/// <param name="Labels">The labels in order.</param>
/// <param name="Choose">Makes the expression that gives, for each category, the literal at its position.</param>
internal sealed record Categories(ValueList<Cell> Labels, Func<IReadOnlyList<Literal>, Expression> Choose)
{
    private const int MostDigits = 12;

    public Expression AsLabels => Choose([.. Labels.Select(label => new Literal(label, ColumnKind.Text))]);

    /// <summary>Each category's position among the distinct labels, from 1.</summary>
    public Expression AsCodes
    {
        get
        {
            ValueList<Cell> levels = [.. Labels.Distinct()];
            return Choose([.. Labels.Select(label => Literal.Of(levels.IndexOf(label) + 1))]);
        }
    }

    public static Syntax?[] CutArguments(CallSyntax call, SourceText source) =>
        call.Match(source, 2, "x", "breaks", "labels", "include.lowest", "right", "dig.lab");

    /// <summary>Whether this is cut(labels = FALSE), which gives numbers rather than a factor.</summary>
    public static bool GivesCodes(CallSyntax call, SourceText source) =>
        call.Name == "cut" && CutArguments(call, source)[2]?.AsFlag() == false;

    /// <summary>The categories of a call that makes some; otherwise null.</summary>
    public static Categories? Of(Syntax syntax, ExpressionBinder binder) =>
        syntax switch
        {
            CallSyntax { Name: "cut" } call => Cut(call, binder),
            CallSyntax { Name: "factor" } call => Relabelled(call, binder),
            _ => null,
        };

    private static Categories Cut(CallSyntax call, ExpressionBinder binder)
    {
        Syntax?[] arguments = CutArguments(call, binder.Source);
        double[] breaks = [.. NumberList.Read(arguments[1]!, binder).Order()];
        if (breaks.Length < 2 || breaks.Distinct().Count() < breaks.Length)
        {
            throw binder.Source.Error(
                arguments[1]!.Span,
                breaks.Length < 2
                    ? "Give the breaks themselves here, as in c(-Inf, 50, Inf). Only a formula's terms can learn them from the patients."
                    : $"The breaks must all differ, but are {Listing.Of(breaks.Select(x => Numerals.Rounded(x)))}. Use fewer intervals."
            );
        }

        Expression x = Repeatable(binder.Number(arguments[0]!), breaks.Length, call, binder);
        bool includesEnd = Syntax.Flag(arguments[3], false, binder.Source);
        bool closedRight = Syntax.Flag(arguments[4], true, binder.Source);
        int digits = arguments[5] is { } given ? binder.WholeNumber(given, 1, MostDigits) : 3;
        ValueList<Cell> labels = arguments[2] is { } own && own.AsFlag() != false
            ? Given(own, breaks.Length - 1, binder)
            : [.. IntervalNames(breaks, digits, closedRight, includesEnd).Select(Cell.Of)];

        return new Categories(labels, values =>
        {
            var missing = new Literal(Cell.Missing, values[0].Kind);
            Expression[] outcomes = [missing, .. values, missing];
            return Search(outcomes, 0, breaks.Length);
        });

        // A binary search, in which outcome i lies between breaks i - 1 and i.
        Expression Search(Expression[] outcomes, int first, int last)
        {
            if (first == last)
            {
                return outcomes[first];
            }

            int middle = (first + last) / 2;
            bool isClosedEnd = includesEnd && middle == (closedRight ? 0 : breaks.Length - 1);
            Operation below = closedRight != isClosedEnd ? Operation.LessOrEqual : Operation.Less;
            var test = new Apply(below, [x, Literal.Of(breaks[middle])], ColumnKind.Logical);
            return IfElse(test, Search(outcomes, first, middle), Search(outcomes, middle + 1, last));
        }
    }

    private static Categories? Relabelled(CallSyntax call, ExpressionBinder binder)
    {
        Syntax?[] arguments = call.Match(binder.Source, 1, "x", "levels", "labels");
        if (arguments[2] is not { } labels)
        {
            return null;
        }

        Syntax given = arguments[1]
            ?? throw binder.Source.Error(
                call.Span,
                "Give the levels that the labels stand for, as in factor(x, levels = c(0, 1), labels = c('no', 'yes'))."
            );
        Expression x = binder.Bind(arguments[0]!, asLabels: true);
        List<Literal> levels = binder.Literals(given).ConvertAll(level => binder.Alike(level, x, given.Span));
        if (levels.Count is 0 or > Limits.Levels || levels.Distinct().Count() < levels.Count)
        {
            throw binder.Source.Error(given.Span, $"These must be from 1 to {Limits.Levels} different levels.");
        }

        Repeatable(x, levels.Count, call, binder);
        return new Categories(Given(labels, levels.Count, binder), values =>
        {
            Expression choice = new Literal(Cell.Missing, values[0].Kind);
            for (int i = levels.Count - 1; i >= 0; i--)
            {
                choice = IfElse(new Apply(Operation.Equal, [x, levels[i]], ColumnKind.Logical), values[i], choice);
            }

            return choice;
        });
    }

    private static Apply IfElse(Expression test, Expression yes, Expression no) => new(Operation.IfElse, [test, yes, no], yes.Kind);

    /// <summary>The argument is repeated in every test, so calls within calls would multiply without bound.</summary>
    private static Expression Repeatable(Expression x, int times, CallSyntax call, ExpressionBinder binder) =>
        x.Parts().Skip(Limits.ExpressionDepth * 10 / times).Any()
            ? throw binder.Source.Error(call.Span, $"This is too much for one {call.Name}(). Make it a column of the data.")
            : x;

    private static ValueList<Cell> Given(Syntax syntax, int count, ExpressionBinder binder)
    {
        List<Literal> labels = binder.Literals(syntax);
        return labels.Count == count && labels.TrueForAll(label => !label.Value.IsMissing && label.Value.Text != "")
            ? [.. labels.Select(label => Cell.Of(label.Value.Label(label.Kind)))]
            : throw binder.Source.Error(syntax.Span, $"This must be {Numerals.Count(count, "label")}, one for each category.");
    }

    /// <summary>Names such as (0,50], with as many digits as tell the breaks apart.</summary>
    private static string[] IntervalNames(double[] breaks, int leastDigits, bool closedRight, bool includesEnd)
    {
        string[]? ends = Enumerable
            .Range(leastDigits, MostDigits - leastDigits + 1)
            .Select(digits => Array.ConvertAll(breaks, x => Significant(x, digits)))
            .FirstOrDefault(texts => texts.Distinct().Count() == texts.Length);
        if (ends is null)
        {
            return [.. Enumerable.Range(1, breaks.Length - 1).Select(i => "Range_" + Numerals.Exact(i))];
        }

        // R pads Inf to the width of -Inf.
        if (ends is ["-Inf", .., "Inf"])
        {
            ends[^1] = " Inf";
        }

        return
        [
            .. Enumerable.Range(0, breaks.Length - 1).Select(i =>
            {
                char open = !closedRight || (includesEnd && i == 0) ? '[' : '(';
                char close = closedRight || (includesEnd && i == breaks.Length - 2) ? ']' : ')';
                return $"{open}{ends[i]},{ends[i + 1]}{close}";
            }),
        ];
    }

    /// <summary>C's %g, which rounds a half to the even digit where .NET's G does not.</summary>
    private static string Significant(double x, int digits)
    {
        if (!double.IsFinite(x))
        {
            return x < 0 ? "-Inf" : "Inf";
        }

        CultureInfo culture = CultureInfo.InvariantCulture;
        string[] exact = (x + 0.0).ToString("E25", culture).Split('E');
        decimal mantissa = Math.Round(decimal.Parse(exact[0], culture), digits - 1, MidpointRounding.ToEven);
        int exponent = int.Parse(exact[1], culture);
        if (Math.Abs(mantissa) == 10)
        {
            (mantissa, exponent) = (mantissa / 10, exponent + 1);
        }

        const string Plain = "0.####################";
        return exponent < -4 || exponent >= digits
            ? mantissa.ToString(Plain, culture) + exponent.ToString("'e'+00;'e'-00", culture)
            : (mantissa * (decimal)Math.Pow(10, exponent)).ToString(Plain, culture);
    }
}
