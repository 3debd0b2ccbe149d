namespace Dtr.Core;

/// <summary>Looks for a time at which patients came under observation, such as Stata's _t0, beside a survival time on the same clock.</summary>
internal static class DelayedEntry
{
    /// <summary>An entry comes before the exit, but for a few slips.</summary>
    private const double Agreement = 0.98;

    private static readonly string[] Entries = ["START", "TSTART", "ENTRY", "ENTER", "TENTRY", "BEGIN", "TRUNC", "TRUNCATION"];

    private static readonly string[] Clocks = ["T", "TIME", "AT", "TO", "LEFT", "DELAYED", "DAYS", "WEEKS", "MONTHS", "YEARS"];

    /// <param name="table">Every column.</param>
    /// <param name="timeColumns">Those that the survival time reads. A time made of several is taken to allow for the entry.</param>
    public static IEnumerable<Note> In(Table table, IReadOnlyList<string> timeColumns) =>
        from exit in table.Columns
        where timeColumns is [var only] && exit.Name == only
        from entry in table.Columns
        where entry.Name != exit.Name && IsNamedSo(entry.Name) && SurvivalTime.HoldsLengths(entry)
        let late = entry.AsNumbers().Zip(exit.AsNumbers()).Where(times => times.First > 0 && times.Second >= 0).ToList()
        where late.Count > 0 && late.Count(times => times.First <= times.Second) >= Agreement * late.Count
        select Note.Warning(
            $"{entry.Name} is above 0 for {Numerals.Count(late.Count, "patient")}, which looks like delayed entry. Dtr does not handle such left truncation: "
                + "it counts them as followed from 0, though they had to survive until they entered, which overstates survival and can bias the rule. "
                + $"If the first decision was made at entry, write time = {Deparser.Text($"{Deparser.Name(exit.Name)} - {Deparser.Name(entry.Name)}")} and choose the horizon again; "
                + "if not, keep only those who entered at 0.",
            Doubt.Data
        );

    private static bool IsNamedSo(string name) =>
        name.ToUpperInvariant() is "_T0" or "T0" or "TIME0" or "TIME_0"
        || (ColumnNames.Words(name).Except(Clocks).ToList() is [var word] && Entries.Contains(word));
}
