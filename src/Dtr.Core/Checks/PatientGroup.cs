namespace Dtr.Core;

/// <summary>Some patients, told from the others by a condition in the model's language.</summary>
/// <param name="Condition">Holds for them.</param>
/// <param name="Opposite">Holds for the others.</param>
/// <param name="Holds">The condition, for a row of the table.</param>
/// <param name="Columns">The columns that the condition reads.</param>
internal sealed record PatientGroup(string Condition, string Opposite, Predicate<int> Holds, ValueList<string> Columns)
{
    public PatientGroup And(PatientGroup other) =>
        new(
            $"({Condition} & {other.Condition})",
            $"({Opposite} | {other.Opposite})",
            row => Holds(row) && other.Holds(row),
            [.. Columns, .. other.Columns]
        );
}
