using Dtr.Core;

namespace Dtr.IO;

/// <summary>The names under which choices are stored. They are spelt out, so that renaming a member cannot change a format.</summary>
internal static class JsonNames
{
    public static string Of(Goal goal) => goal == Goal.Maximize ? "maximize" : "minimize";

    public static string Of(Link link) => link == Link.Identity ? "identity" : "logit";

    public static string Of(NoteLevel level) => level == NoteLevel.Info ? "info" : "warning";

    public static string Of(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Number => "number",
            ColumnKind.Logical => "logical",
            _ => "text",
        };

    public static string Of(ColumnKind kind, TimeKind time) =>
        time switch
        {
            TimeKind.Date => "date",
            TimeKind.DateTime => "datetime",
            TimeKind.Time => "time",
            TimeKind.Duration => "duration",
            _ => Of(kind),
        };

    public static string Of(MissingData handling) =>
        handling switch
        {
            MissingData.Drop => "drop",
            MissingData.Error => "error",
            _ => "ipw",
        };

    public static string Of(IntervalKind kind) =>
        kind switch
        {
            IntervalKind.Sandwich => "sandwich",
            IntervalKind.Bootstrap => "bootstrap",
            _ => "m-out-of-n",
        };

    public static string Of(FailureCause cause) =>
        cause switch
        {
            FailureCause.None => "none",
            FailureCause.SingularDesign => "singular_design",
            FailureCause.Separation => "separation",
            FailureCause.NoConvergence => "no_convergence",
            FailureCause.EmptyArm => "empty_arm",
            _ => "invalid_value",
        };
}
