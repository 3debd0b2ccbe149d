namespace Dtr.Core;

/// <summary>A survival outcome whose names are resolved.</summary>
/// <param name="Event">1 where the event was seen, and 0 where the time was censored.</param>
/// <param name="Time">The whole time from the first decision: in the accelerated failure time form, the sum over the stages reached.</param>
/// <param name="Horizon">That of the restricted mean; infinite in the other form.</param>
internal sealed record BoundSurvival(BoundExpression Event, BoundExpression Time, double Horizon)
{
    /// <summary>The terms of the restricted mean's Cox model for censoring; null for the Kaplan-Meier estimate.</summary>
    public Formula? Censoring { get; init; }

    /// <summary>What divides the patients into groups that each have their own hazard of censoring.</summary>
    public ValueList<BoundExpression> Strata { get; init; } = [];

    public IEnumerable<BoundExpression> CensoringInputs => [.. Censoring?.Expressions ?? [], .. Strata];

    /// <summary>min(time, horizon), or log(time).</summary>
    public Expression Outcome =>
        double.IsFinite(Horizon)
            ? new Apply(Operation.Min, [Time.Tree, Literal.Of(Horizon)], ColumnKind.Number)
            : new Apply(Operation.Log, [Time.Tree], ColumnKind.Number);

    /// <summary>Whether a row's time was censored before the horizon, so that its outcome is unknown.</summary>
    public Func<int, bool> Censored(TableReader reader)
    {
        (Func<int, Cell> seen, Func<int, Cell> time) = (reader.Compile(Event.Tree), reader.Compile(Time.Tree));
        return row => seen(row).Number == 0 && (double.IsInfinity(Horizon) || time(row).Number < Horizon);
    }
}
