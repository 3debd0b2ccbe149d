namespace Dtr.Core;

/// <summary>Looks for a plain outcome that is one half of a censored survival time.</summary>
internal static class CensoredOutcomeCheck
{
    /// <summary>So small a share of patients who were censored early changes little.</summary>
    private const double Negligible = 0.01;

    /// <param name="model">The model.</param>
    /// <param name="used">The model's columns.</param>
    /// <param name="table">Every column.</param>
    public static IEnumerable<Note> Run(BoundModel model, Table used, Table table)
    {
        if (model.Survival is { } survival)
        {
            return DelayedEntry.In(table, [.. survival.Time.Tree.ColumnNames().Distinct()]);
        }

        HashSet<string> outcome = [.. model.OutcomeColumns];
        if (
            table
                .Columns.Where(column => outcome.Contains(column.Name))
                .Select(PlusMarks)
                .FirstOrDefault(found => found is not null) is
            { } marks
        )
        {
            return [Note.Warning(marks)];
        }

        HashSet<string> baseline = [.. model.Stages[0].History.SelectMany(input => input.Tree.ColumnNames())];
        List<SurvivalColumns> pairs = SurvivalColumns
            .In(table, model.Stages[0].Treatment.Name)
            .FindAll(pair => outcome.Overlaps(pair.Names) && (pair.IsSure || !baseline.Overlaps(pair.Names)));
        bool ReadsTime(SurvivalColumns pair) => pair.Time.Columns.Any(column => outcome.Contains(column.Name));
        bool ReadsEvent(SurvivalColumns pair) =>
            outcome.Overlaps(pair.Event.Columns.Except(pair.Time.Columns.Select(column => column.Name)));

        // An outcome that reads both, such as death within a year, was made with the censoring in mind.
        if (pairs.Count == 0 || pairs.Exists(pair => ReadsTime(pair) && ReadsEvent(pair)))
        {
            return [];
        }

        SurvivalColumns found = pairs[0];
        string? finding = ReadsTime(found) ? OnTime(model, found, used) : OnEvent(model, found);
        return finding is null ? [] : [Note.Warning($"{finding} {Remedy(found)}")];
    }

    /// <summary>What to do about times that are marked as censored with a plus, as R prints them; null for any other column.</summary>
    public static string? PlusMarks(Column column)
    {
        if (column is not { Kind: ColumnKind.Text, HasSpelling: true })
        {
            return null;
        }

        // An age of 90+ is one value, and a dipstick's 1+ to 4+ are a few.
        List<string> marked =
        [
            .. column
                .Texts.OfType<string>()
                .Where(text => text.EndsWith('+') && Numerals.TryParse(text[..^1].Trim(), out _))
                .Distinct()
                .Take(EventGuess.MostCodes + 1),
        ];
        bool areTimes = marked.Count > EventGuess.MostCodes || (marked.Count > 0 && new SurvivalName(column.Name).IsToEvent);
        return areTimes
            ? $"Column '{column.Name}' looks like a survival time in which a plus marks censoring, as in '{marked[0]}'. Save it as two columns: "
                + "the time as a plain number, and an event that is 0 where the plus was and otherwise 1."
            : null;
    }

    /// <summary>A censored patient whose outcome is the greatest possible, as under pmin(time, 5), has lost nothing.</summary>
    private static string? OnTime(BoundModel model, SurvivalColumns pair, Table used)
    {
        Func<int, Cell> outcome = new TableReader(used, model.Source.Parameters).Compile(model.Outcome.Tree);
        double atLongest = outcome(pair.Rows.MaxBy(row => pair.Time.Values[row])).Number;
        int cutShort = pair.Rows.Count(row =>
            pair.Event.Seen[row] == 0 && !outcome(row).IsMissing && outcome(row).Number != atLongest
        );
        return cutShort > Negligible * pair.Rows.Length
            ? $"The outcome {model.Outcome.Text} looks like a time that is censored for {Numerals.Count(cutShort, "patient")}, by {Listing.Of(pair.Event.Columns)}. "
                + "As a plain outcome it counts each of them as having had the event when their follow-up ended, which can reverse the rule."
            : null;
    }

    /// <summary>The event alone is a sound outcome if everyone without it was followed for as long as events came.</summary>
    private static string? OnEvent(BoundModel model, SurvivalColumns pair)
    {
        ILookup<bool, double> times = pair.Rows.ToLookup(row => pair.Event.Seen[row] != 0, row => pair.Time.Values[row]);
        double lateEvent = times[true].Order().ElementAt((int)(0.95 * times[true].Count()));
        int early = times[false].Count(time => time < lateEvent);
        return early > Negligible * pair.Rows.Length
            ? $"The outcome {model.Outcome.Text} looks like the event of a survival time, {pair.Time.Text}. Alone it ignores when the event came, "
                + $"and counts as free of it {Numerals.Count(early, "patient")} whose follow-up ended early, which can reverse the rule."
            : null;
    }

    private static string Remedy(SurvivalColumns pair)
    {
        var survival = Survival.RestrictedMean(pair.Event.Text, pair.Time.Text, SafeHorizon.Of(pair, pair.Rows));
        return $"In place of outcome, write {SurvivalColumns.Setting(survival, Deparser.Text)}, with goal = \"maximize\" if a longer time is better."
            + (
                pair.Event is { Doubt: null } or { Alternative: "" }
                    ? ""
                    : $" If the event is {pair.Event.Alternative}, write that instead."
            );
    }
}
