namespace Dtr.Core;

/// <summary>Dates, times and durations in an expression. They are numbers of days, whose kinds say what may be done with them.</summary>
internal sealed partial class ExpressionBinder
{
    private static readonly Dictionary<string, double> UnitsPerDay = new()
    {
        ["secs"] = 86_400,
        ["mins"] = 1_440,
        ["hours"] = 24,
        ["days"] = 1,
        ["weeks"] = 1.0 / 7,
    };

    private static Literal TimeLiteral(double days, TimeKind kind) => Literal.Of(days) with { Time = kind };

    /// <summary>Whether text can stand for a date or time wherever it is written, and so need not be a label.</summary>
    private static bool SpellsTime(string text) => !double.IsNaN(TimeParser.Unambiguous(text, TimeParser.Read(text).Kind));

    /// <summary>A column of times as its labels, which say whether a cell is missing even where its date cannot be told.</summary>
    private static Expression Untimed(Expression value) =>
        value is ColumnValue { Time: not TimeKind.None } column ? new ColumnValue(column.Name, ColumnKind.Text) : value;

    /// <summary>Rounded to the millisecond, so that 10:30 less 09:00 equals '1:30' on whatever day it was.</summary>
    private static Apply Snapped(Expression days, TimeKind kind)
    {
        Literal perDay = Literal.Of(Times.MillisecondsPerDay);
        Apply whole = Arithmetic(Operation.Round, Arithmetic(Operation.Multiply, days, perDay));
        return Arithmetic(Operation.Divide, whole, perDay) with { Time = kind };
    }

    /// <summary>Arithmetic or an inequality. Text in quotes beside a date or time is one too.</summary>
    private Apply OfTwoNumbers(Operation operation, BinarySyntax binary)
    {
        (Expression left, Expression right) = (Bind(binary.Left), Bind(binary.Right));
        bool adds = operation is Operation.Add or Operation.Subtract;
        (left, right) = (Operand(left, right, binary.Left, adds), Operand(right, left, binary.Right, adds));
        if (operation is >= Operation.Less and <= Operation.GreaterOrEqual)
        {
            RequireComparable(left, right, binary.Span);
        }

        return adds && (left.Time != TimeKind.None || right.Time != TimeKind.None)
            ? Sum(operation, left, right, binary.Span)
            : new Apply(operation, [left, right], operation <= Operation.Modulo ? ColumnKind.Number : ColumnKind.Logical);
    }

    private Expression Operand(Expression own, Expression other, Syntax syntax, bool adds)
    {
        if (own is not Literal { Value.Text: { } text })
        {
            return RequireNumber(own, syntax);
        }

        if (other.Time != TimeKind.None)
        {
            return TimeOf(text, adds && SpellsTime(text) ? TimeParser.Read(text).Kind : other.Time, syntax.Span);
        }

        return !SpellsTime(text)
            ? RequireNumber(own, syntax)
            : throw source.Error(
                syntax.Span,
                $"This is a {TimeParser.Read(text).Kind.Noun()}, but the other side is not: its column holds plain numbers or other text, "
                    + "or is used as labels earlier in the model. 'dtr describe' shows how each column was read."
            );
    }

    private Literal TimeOf(string text, TimeKind wanted, TextSpan span) =>
        TimeParser.Unambiguous(text, wanted) is var days && !double.IsNaN(days)
            ? TimeLiteral(days, wanted)
            : throw source.Error(span, $"'{text}' is not a {wanted.Noun()}, or could be more than one. Write it as {wanted.Example()}.");

    private Apply Sum(Operation operation, Expression left, Expression right, TextSpan span)
    {
        TimeKind kind = (left.Time.IsMoment(), operation, right.Time.IsMoment()) switch
        {
            (true, Operation.Add, true) => throw source.Error(span, "Two dates cannot be added. Subtract them for the days between."),
            (false, Operation.Subtract, true) => throw source.Error(
                span,
                $"A date can be subtracted only from another date, such as {TimeKind.Date.Example()} in quotes."
            ),
            (true, _, true) or (false, _, false) => TimeKind.Duration,
            _ => TimeKind.DateTime,
        };
        return Snapped(Arithmetic(operation, left, right), kind);
    }

    /// <summary>Unquoted, 2020-03-01 is the number 2016, and every date would be later than that.</summary>
    private void RequireComparable(Expression left, Expression right, TextSpan span)
    {
        (TimeKind one, TimeKind other) = left.Time == TimeKind.None ? (right.Time, left.Time) : (left.Time, right.Time);
        bool differ = one.IsMoment() != other.IsMoment() || (one == TimeKind.Time && other == TimeKind.None);
        if (differ && left is not Literal { Value.IsMissing: true } && right is not Literal { Value.IsMissing: true })
        {
            throw source.Error(
                span,
                $"This sets a {one.Noun()} against a {other.Noun()}. Write a {one.Noun()} in quotes, as {one.Example()}; "
                    + "or use as.numeric() for its number of days."
            );
        }
    }

    /// <summary>Values of which ifelse(), pmin() or pmax() gives one, and the kind that they share.</summary>
    private (Expression[] Values, TimeKind Time) Alternatives(Expression[] values, TextSpan span)
    {
        if (Array.Find(values, value => value.Time != TimeKind.None) is not { } timed)
        {
            return (values, TimeKind.None);
        }

        Expression[] alike = Array.ConvertAll(values, value =>
            value is Literal { Value.Text: { } text } ? TimeOf(text, timed.Time, span) : value
        );
        Array.ForEach(alike, value => RequireComparable(timed, value, span));
        return (alike, timed.Time);
    }

    private Expression Moment(Syntax syntax) =>
        Bind(syntax) switch
        {
            Literal { Value.Text: { } text } => TimeOf(text, TimeKind.Date, syntax.Span),
            var bound when bound.Time.IsMoment() => bound,
            _ => throw source.Error(syntax.Span, $"This must be a column of dates, or a date such as {TimeKind.Date.Example()}."),
        };

    private Expression AsDate(CallSyntax call) =>
        Moment(Only(call)) switch
        {
            Literal literal => TimeLiteral(Math.Floor(literal.Value.Number), TimeKind.Date),
            var moment => Arithmetic(Operation.Floor, moment) with { Time = TimeKind.Date },
        };

    private Apply TimeBetween(CallSyntax call)
    {
        Syntax?[] arguments = call.Match(source, 2, "time1", "time2", "units");
        Apply days = Sum(Operation.Subtract, Moment(arguments[0]!), Moment(arguments[1]!), call.Span);
        if (arguments[2] is null or TextSyntax { Value: "days" })
        {
            return days;
        }

        if (arguments[2] is not TextSyntax units || !UnitsPerDay.TryGetValue(units.Value, out double perDay))
        {
            throw source.Error(arguments[2]!.Span, $"The units are one of {Listing.Quoted(UnitsPerDay.Keys)}.");
        }

        // From the whole milliseconds, so that a whole number of units is exact.
        return Arithmetic(Operation.Divide, days.Arguments[0], Literal.Of(Math.Round(Times.MillisecondsPerDay / perDay)));
    }
}
