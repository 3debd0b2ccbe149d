using Dtr.Core;

namespace Dtr.IO;

/// <summary>Decides whether the outcome is a censored time to an event, and which, and says how it read the columns.</summary>
internal sealed class SurvivalGuess(Table table, List<SurvivalColumns> pairs, List<Note> notes)
{
    /// <summary>With more measures than this after the last treatment, none of them stands out as the outcome.</summary>
    private const int MostPlainOutcomes = 2;

    /// <summary>The pair that --outcome or --event names; null if the outcome that is named is a plain one.</summary>
    public SurvivalColumns? Named(ColumnProfile? outcome, Maybe<string> seen)
    {
        if (seen.HasValue)
        {
            SurvivalTime time = TimeOf(outcome, seen.Value);
            return new SurvivalColumns(time, ProblemException.At("--event", () => Event(seen.Value, time))) { IsSure = true };
        }

        // One stage's time, or one date, is not the whole time.
        SurvivalColumns? pair = pairs.Find(each => each.Time.Columns.Count == 1 && each.Names.Contains(outcome!.Name))
            ?? pairs.Find(each => each.Names.Contains(outcome!.Name));
        if (pair is not null)
        {
            string message =
                $"'{outcome!.Name}' is taken as part of a censored survival time, with {Listing.Quoted(pair.Names.Except([outcome.Name]))}. "
                + $"If it is a plain outcome, write outcome = {Deparser.Text(outcome.Code)} in place of survival.";
            notes.Add(pair.IsSure ? Note.Info(message) : Note.Warning(message));
        }

        return pair;
    }

    /// <summary>The likeliest pair; null if there is none, or a plain outcome is likelier.</summary>
    public SurvivalColumns? Likeliest(List<ColumnProfile> columns, List<ColumnProfile> treatments)
    {
        if (pairs is not [var pair, ..])
        {
            return null;
        }

        List<ColumnProfile> plain = columns.FindAll(column =>
            column is { CouldBeOutcome: true, Disguise: null }
            && !TreatmentGuess.IsNamed(column)
            && !treatments.Contains(column)
            && !pairs.Exists(each => each.Names.Contains(column.Name))
            && !Hindsight.IsNamedSo(column)
        );
        int treated = (treatments.Count > 0 ? treatments : plain.SkipLast(1).Where(column => column.MayBeDecision))
            .Select(column => column.Position)
            .DefaultIfEmpty(-1)
            .Max();
        List<ColumnProfile> after = plain.FindAll(column => column.Position > treated);
        if (IsOutranked(pair, plain, after, columns))
        {
            notes.AddRange(
                pair.IsSure
                    ?
                    [
                        Note.Info(
                            $"{Listing.Of(pair.Names)} look like a censored survival time. To analyse that, give --outcome {pair.Event.Columns[0]}."
                        ),
                    ]
                    : []
            );
            return null;
        }

        List<string> rivals =
        [
            .. pairs
                .Select(other => other.Names.Except(pair.Names).ToList())
                .Where(names => names.Count > 1)
                .Select(names => names[0])
                .Concat(after.Where(column => column.IsMeasurement).Select(column => column.Name))
                .Distinct(),
        ];
        string message =
            $"The outcome is a guess: a censored survival time, from {Listing.Quoted(pair.Names)}"
            + (rivals.Count > 0 ? $", rather than {Listing.Of(rivals)}" : "")
            + ". If it is another, name that with --outcome, and any event with --event.";
        notes.Add(rivals.Count > 0 ? Note.Warning(message) : Note.Info(message));
        return pair;
    }

    /// <summary>The time as a column, which is missing where the event is.</summary>
    public ColumnProfile TimeProfile(SurvivalColumns survival)
    {
        (double[] time, double[] seen) = (survival.Time.Values, survival.Event.Seen);
        double[] known = Vectors.Of(time.Length, row => double.IsNaN(seen[row]) ? double.NaN : time[row]);
        int position = table.Columns.ToList().FindLastIndex(column => survival.Names.Contains(column.Name));
        return survival.Rows.Length > 0
            ? new ColumnProfile(new Column(survival.Time.Text, ColumnKind.Number, known), position)
            : throw ProblemException.Data($"No patient has both {survival.Time.Text} and {survival.Event.Text}.");
    }

    /// <summary>For an outcome that is named like a time to an event, though no event was found.</summary>
    public static IEnumerable<Note> OnPlain(ColumnProfile outcome) =>
        new SurvivalName(outcome.Name).IsToEvent && !outcome.HasFewValues
            ?
            [
                Note.Warning(
                    $"{outcome.Name} is named like a time to an event, but no column plainly says who had it, so every time is taken as complete. "
                        + "If some are censored, that can reverse the rule: say who had the event with --event."
                ),
            ]
            : [];

    public static IEnumerable<Note> OnEvent(EventGuess seen)
    {
        if (seen.Doubt is null)
        {
            return seen.Reading.Length > 0 ? [Note.Info($"{seen.Reading}.")] : [];
        }

        string remedy =
            seen.Alternative.Length > 0
                ? $"if the event is {seen.Alternative}, give --event {Deparser.Text(seen.Alternative)}"
                : "if it is another, give that as --event";
        return
        [
            Note.Warning(
                $"{seen.Reading}. That is a guess, since {seen.Doubt}. Check it, as a wrong guess can reverse the rule: {remedy}."
            ),
        ];
    }

    /// <summary>A column that is named as the outcome outranks any pair, and one that stands where an outcome does outranks a doubtful pair.</summary>
    private static bool IsOutranked(
        SurvivalColumns pair,
        List<ColumnProfile> plain,
        List<ColumnProfile> after,
        List<ColumnProfile> columns
    )
    {
        bool IsRemeasured(ColumnProfile column) =>
            plain
                .Except(after)
                .Concat(columns.Where(other => NameClues.IsBaseline(other.Name)))
                .Any(earlier => ColumnNames.Stem(earlier.Name) == ColumnNames.Stem(column.Name));
        int end = columns
            .Where(column => pair.Names.Contains(column.Name))
            .Select(column => column.Position)
            .DefaultIfEmpty()
            .Max();
        bool closesTheFile = after.Count > 0 && end > after[^1].Position;
        return pair.IsSure
            ? plain.Exists(column => NameClues.IsOnlyOutcome(column.Name))
            : plain.Exists(column => NameClues.IsOutcome(column.Name))
                || (!closesTheFile && (after.Count is > 0 and <= MostPlainOutcomes || after.Exists(IsRemeasured)));
    }

    private SurvivalTime TimeOf(ColumnProfile? outcome, string seen)
    {
        if (outcome is not null)
        {
            return SurvivalTime.HoldsLengths(outcome.Column) && SurvivalTime.Of(outcome.Column) is { IsPlausible: true } named
                ? named
                : throw ProblemException.Usage(
                    $"--outcome: With --event, it names the time to the event or to censoring, and '{outcome.Name}' does not hold such times."
                );
        }

        List<string> read = [.. ProblemException.At("--event", () => Bind(seen, new Catalog(table, [], []))).Tree.ColumnNames()];
        List<SurvivalTime> times = SurvivalTime
            .In(table.Columns)
            .FindAll(time => !time.Values.Any(double.IsNaN) || time.Name.IsFollowUp);
        return pairs.Find(pair => pair.Event.Columns.Intersect(read).Any())?.Time
            ?? (
                times is [var only]
                    ? only
                    : throw ProblemException.Usage(
                        "--event: The names do not show which column is its time. Name that with --outcome."
                    )
            );
    }

    private static BoundExpression Bind(string text, Catalog catalog) => ExpressionBinder.Any(catalog.Spelt(text), catalog);

    private EventGuess Event(string text, SurvivalTime time)
    {
        var catalog = new Catalog(table, [], []);
        BoundExpression written = Bind(text, catalog);
        if (written.Tree is ColumnValue value && table.Find(value.Name) is { } column && EventGuess.HasCodes(column))
        {
            return EventGuess.Of(column, time.Values);
        }

        Func<int, Cell> read = catalog.Reader.Compile(written.Tree);
        double[] seen = Vectors.Of(table.RowCount, row => read(row).Number);
        return written.Tree.Kind == ColumnKind.Logical && seen.Contains(1)
            ? new EventGuess(written.Text, seen, [.. written.Tree.ColumnNames().Distinct()])
            : throw ProblemException.Usage(
                $"{written.Text} does not say who had the event. Give a column with a few codes, or a condition that some patients meet, such as \"status == 2\"."
            );
    }
}
