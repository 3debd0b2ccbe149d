namespace Dtr.Core;

/// <summary>Which patients had the event, as a column's codes, their labels, its name and the times suggest.</summary>
/// <param name="Text">As a model writes it.</param>
/// <param name="Seen">1 for the event, 0 for censoring, and NaN where it is missing.</param>
/// <param name="Columns">The columns that it reads.</param>
internal sealed record EventGuess(string Text, double[] Seen, IReadOnlyList<string> Columns)
{
    public const int MostCodes = 5;

    /// <summary>The usual codes for a status that is not known. Beside 1 alone, -1 is a no.</summary>
    private static readonly double[] Unknowns = [-999, -99, -9, -1, 9, 88, 99, 999];

    private static readonly string[] CensoredWords =
    [
        "ALIVE",
        "LIVING",
        "CENSORED",
        "CENSOR",
        "LOST",
        "FREE",
        "SURVIVED",
        "WITHDRAWN",
        "WITHDREW",
        "ONGOING",
    ];

    private static readonly string[] EventWords =
    [
        "DEAD",
        "DIED",
        "DEATH",
        "DECEASED",
        "EXPIRED",
        "EVENT",
        "FAILED",
        "FAILURE",
        "RELAPSE",
        "RELAPSED",
        "RECURRED",
        "RECURRENCE",
        "PROGRESSED",
        "PROGRESSION",
    ];

    /// <summary>Which codes were taken for the event, in words; empty if the analyst said.</summary>
    public string Reading { get; private init; } = "";

    /// <summary>As a condition, which <see cref="Text"/> need not be.</summary>
    private string Condition
    {
        get => field ?? Text;
        init;
    }

    /// <summary>Why that may be wrong; null if the codes are plain.</summary>
    public string? Doubt { get; private init; }

    /// <summary>The other reading, as a model writes it; empty if there is no one such.</summary>
    public string Alternative { get; private init; } = "";

    public static bool HasCodes(Column column) => Codes(column).Count is > 1 and <= MostCodes || Mark(column) is not null;

    /// <summary>Whether a column's cells could say who had an event, unlike those of a marital status.</summary>
    public static bool CouldBe(Column column) =>
        Mark(column) is not null
        || (
            Codes(column) is { Count: > 1 and <= MostCodes } codes
            && (
                codes.Exists(code => (code.Meaning ?? code.YesOrNo) is not null && code.IsWord)
                || codes.TrueForAll(code => !code.IsWord && (code.Value.Number is 0 or 1 or 2 or 3 || code.IsUnknown))
                || codes.TrueForAll(code => code.Word.ToUpperInvariant() is "A" or "D")
            )
        );

    /// <summary>Whether its labels alone show a column to be an event's, as "dead" and "alive" do.</summary>
    public static bool IsSpeltOut(Column column) =>
        (column.Kind == ColumnKind.Text || column.ValueLabels.Count > 0)
        && Codes(column) is { Count: <= MostCodes } codes
        && codes.Exists(code => code.Meaning == true)
        && codes.Exists(code => code.Meaning == false);

    public static EventGuess OfDeathDate(Column date) =>
        new($"!is.na({Deparser.Name(date.Name)})", Vectors.Of(date.Length, row => date.IsMissingAt(row) ? 0 : 1), [date.Name])
        {
            Reading = $"Those who have a {date.Name} are taken to have had the event",
        };

    /// <summary>For an event at each stage: that of the last stage in which a patient has a time.</summary>
    public static EventGuess OfLastStage(IReadOnlyList<Column> events, IReadOnlyList<Column> times)
    {
        EventGuess whole = Of(events[0], times[0].AsNumbers());
        foreach ((Column column, Column spent) in events.Zip(times).Skip(1))
        {
            (string name, double[] time) = (Deparser.Name(spent.Name), spent.AsNumbers());
            (EventGuess before, EventGuess own) = (whole, Of(column, time));
            whole = new EventGuess(
                $"ifelse(!is.na({name}) & {name} > 0, {own.Condition}, {before.Condition})",
                Vectors.Of(time.Length, row => time[row] > 0 ? own.Seen[row] : before.Seen[row]),
                [.. before.Columns, column.Name]
            );
        }

        return whole with
        {
            Reading = $"Of {Listing.Of(whole.Columns)}, that of each patient's last stage is taken as the event",
            Doubt = "a stage may also end in progression",
        };
    }

    /// <summary>For a column that <see cref="HasCodes"/>.</summary>
    public static EventGuess Of(Column column, double[] times)
    {
        if (Mark(column) is { } mark)
        {
            return OfMark(column, mark);
        }

        List<Code> codes = Codes(column);
        var name = new SurvivalName(column.Name);
        Code? outlasting = Outlasting(column, codes, times);
        (List<Code> censored, string? doubt) = Censored(codes, name, outlasting);
        List<Code> events = [.. codes.Except(censored)];
        if (doubt is null && !IsSpeltOut(column) && EndTogether(column, events, times))
        {
            doubt = "many of them share the longest time, as those still followed at the end of a study do";
        }
        else if (doubt is not null && outlasting is not null)
        {
            doubt += $". The longest times, which tend to be censored, are more often {outlasting.Spelt}";
        }

        bool readsItself =
            doubt is null
            && (
                codes.TrueForAll(code => EventCodes.Meaning(code.Word) is not null)
                || (
                    events is [{ Word: "1" or "TRUE", Value.Text: null }]
                    && codes.Count == 2
                    && !EventCodes.SuggestsOpposite(column.Name)
                )
            );
        string Counted(List<Code> some) =>
            $"{string.Join(" or ", some.Select(code => code.Described))} ({Numerals.Count(Rows(column, some).Count(), "patient")})";
        return new EventGuess(
            readsItself ? Deparser.Name(column.Name) : Among(column, events),
            Vectors.Of(column.Length, row => column[row].IsMissing ? double.NaN
                : events.Exists(code => code.Value == column[row]) ? 1
                : 0),
            [column.Name]
        )
        {
            Reading = $"In {column.Name}, {Counted(events)} is taken as the event, and {Counted(censored)} as censored",
            Doubt = doubt,
            Condition = Among(column, events),
            Alternative = Among(column, events.Count > 1 ? [events[^1]] : Known(censored)),
        };
    }

    /// <summary>The one code of a column that is otherwise blank, if it says yes; otherwise null. Under a vague name, a few blanks are only missing.</summary>
    private static Code? Mark(Column column) =>
        Codes(column) is [var only]
        && (only.YesOrNo == true || only.Meaning is not null || only.Word is "x" or "X")
        && Enumerable.Range(0, column.Length).Count(column.IsMissingAt)
            > (new SurvivalName(column.Name) is { IsOfEndpoint: false, SaysEvent: false } ? 0.1 * column.Length : 0)
            ? only
            : null;

    private static EventGuess OfMark(Column column, Code mark)
    {
        var name = new SurvivalName(column.Name);
        bool marksEvent = mark.Meaning
            ?? !(name.SaysLost || name.Has("ALIVE", "SURVIVED", "FREE") || EventCodes.SuggestsOpposite(column.Name));
        string blank = $"is.na({Deparser.Name(column.Name)})";
        (string seen, string censored) = marksEvent ? (mark.Described, "a blank") : ("a blank", mark.Described);
        return new(
            marksEvent ? $"!{blank}" : blank,
            Vectors.Of(column.Length, row => column.IsMissingAt(row) == marksEvent ? 0 : 1),
            [column.Name]
        )
        {
            Reading = $"In {column.Name}, {seen} is taken as the event, and {censored} as censored",
            Doubt = "a blank may also mean that nobody knows",
            Alternative = marksEvent ? blank : $"!{blank}",
        };
    }

    /// <summary>Without the codes for an unknown status, unless there is no other.</summary>
    private static List<Code> Known(List<Code> codes) =>
        codes.FindAll(code => !code.IsUnknown) is { Count: > 0 } known ? known : codes;

    /// <summary>The codes that mean censoring, which are some but not all, and why that is in doubt.</summary>
    private static (List<Code> Censored, string? Doubt) Censored(List<Code> codes, SurvivalName name, Code? outlasting)
    {
        if (codes.FindAll(code => code.Meaning == false) is { Count: > 0 } alive && alive.Count < codes.Count)
        {
            return (alive, codes.Exists(code => code.Meaning is null) ? "not every label says which it is" : null);
        }

        if (codes.FindAll(code => code.Meaning != true) is { Count: > 0 } others && others.Count < codes.Count)
        {
            return (others, "not every label says which it is");
        }

        if (codes.Count > 2 && Known(codes) is { Count: > 1 } known && known.Count < codes.Count)
        {
            (List<Code> censored, string? doubt) = Censored(known, name, known.Contains(outlasting!) ? outlasting : null);
            List<Code> unknown = [.. codes.Except(known)];
            return (
                [.. censored, .. unknown],
                $"{string.Join(" or ", unknown.Select(code => code.Spelt))} may mean that the status is unknown{(doubt is null ? "" : $", and {doubt}")}"
            );
        }

        Code? no = codes.Find(code => code.YesOrNo == false)
            ?? (codes is [{ Value.Number: -1 } minus, { YesOrNo: true }] ? minus : null);
        Code? yes = codes.Find(code => code.YesOrNo == true);
        if (no is not null && name.Has("CNSR"))
        {
            // CDISC's rule: 0 is the event, and each other code is a reason for censoring.
            return ([.. codes.Except([no])], null);
        }

        if (codes.Count > 2)
        {
            return (
                [no ?? outlasting ?? codes[0]],
                "there are more than two codes, and a competing event, such as another cause of death, should count as one"
            );
        }

        if (no is null || yes is null)
        {
            // R's Surv reads a status of 2 as the event, but a questionnaire has 1 for yes and 2 for no.
            return ([name.SaysStatus ? codes[0] : outlasting ?? codes[0]], "the codes do not say which is which");
        }

        const string Either = "columns of such a name are coded either way";
        return name.Has("ALIVE", "SURVIVED", "FREE") ? ([yes], "it goes by the name alone")
            : name.SaysLost ? ([yes], "those who were not lost may also have reached the end of the study without it")
            : name.Has("CENSORED") ? ([yes], Either)
            : name.Has("CENS", "CENSOR", "CENSORING") ? ([outlasting ?? (name.Has("CENS") ? no : yes)], Either)
            : ([no], no.YesOrNo is null ? "the codes do not say which is which" : null);
    }

    /// <summary>The code that is plainly commoner in the longest fifth of the times than overall; null if none is.</summary>
    private static Code? Outlasting(Column column, List<Code> codes, double[] times)
    {
        const double PlainScore = 3;
        int[] rows = [.. Rows(column, codes).Where(row => double.IsFinite(times[row])).OrderByDescending(row => times[row])];
        int longest = rows.Length / 5;
        double Score(Code code)
        {
            double share = (double)rows.Count(row => column[row] == code.Value) / rows.Length;
            double excess = rows.Take(longest).Count(row => column[row] == code.Value) - (longest * share);
            return excess / Math.Sqrt(0.8 * longest * share * (1 - share));
        }

        return codes.Where(code => Score(code) > PlainScore).MaxBy(Score);
    }

    private static bool EndTogether(Column column, List<Code> events, double[] times)
    {
        double longest = times.Where(double.IsFinite).DefaultIfEmpty().Max();
        int supposedEvents = Rows(column, events).Count(row => times[row] == longest);
        return supposedEvents >= Math.Max(Subgroups.Few, 0.9 * times.Count(time => time == longest));
    }

    private static IEnumerable<int> Rows(Column column, List<Code> codes) =>
        Enumerable.Range(0, column.Length).Where(row => codes.Exists(code => code.Value == column[row]));

    /// <summary>Unlike %in%, it is missing where the code is.</summary>
    private static string Among(Column column, List<Code> codes) =>
        string.Join(" | ", codes.Select(code => $"{Deparser.Name(column.Name)} == {code.Spelt}"));

    /// <summary>The codes in order, or one more than <see cref="MostCodes"/> of them.</summary>
    private static List<Code> Codes(Column column) =>
        [
            .. Enumerable
                .Range(0, column.Length)
                .Select(row => column[row])
                .Where(cell => !cell.IsMissing)
                .Distinct()
                .Take(MostCodes + 1)
                .Order(Comparer<Cell>.Create(LabelOrder.Compare))
                .Select(cell => new Code(
                    cell,
                    column.ValueLabels.FirstOrDefault(label => label.Code == cell)?.Label ?? cell.Label(column.Kind),
                    Deparser.Value(cell, column.Kind)
                )),
        ];

    /// <param name="Value">The code.</param>
    /// <param name="Word">Its label in the file, or else itself.</param>
    /// <param name="Spelt">As an expression writes it.</param>
    private sealed record Code(Cell Value, string Word, string Spelt)
    {
        public bool IsWord => Word.Any(char.IsLetter);

        public bool IsUnknown => !IsWord && Unknowns.Contains(Value.Number);

        public string Described => Spelt.Contains(Word, StringComparison.Ordinal) ? Spelt : $"{Spelt}, '{Word}'";

        /// <summary>Whether its words mean the event or censoring, as in "1:DECEASED" and "no recurrence"; null if neither.</summary>
        public bool? Meaning =>
            ColumnNames.Words(Word) switch
            {
                var words when words.Intersect(EventWords).Any() => !words.Intersect(["NO", "NOT", "WITHOUT", "FREE"]).Any()
                    || words[0] is "DEAD" or "DIED" or "DEATH",
                var words when words.Intersect(CensoredWords).Any() => words.Contains("NOT"),
                _ => null,
            };

        public bool? YesOrNo =>
            Word.ToUpperInvariant() switch
            {
                "1" or "YES" or "Y" or "TRUE" or "T" => true,
                "0" or "NO" or "N" or "FALSE" or "F" => false,
                _ => null,
            };
    }
}
