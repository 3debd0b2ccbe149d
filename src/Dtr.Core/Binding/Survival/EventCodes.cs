namespace Dtr.Core;

/// <summary>Reads which patients had their event. Codes that could mean either are asked about, since a wrong guess reverses the advice.</summary>
internal static class EventCodes
{
    private static readonly string[] Yes = ["yes", "y", "true", "t", "1"];

    private static readonly string[] No = ["no", "n", "false", "f", "0"];

    private static readonly string[] Events = ["dead", "died", "death", "deceased", "event", "failed", "failure"];

    private static readonly string[] Censorings =
    [
        "alive",
        "living",
        "survived",
        "censored",
        "censor",
        "no event",
        "event-free",
        "lost",
        "lost to follow-up",
    ];

    /// <summary>In a column with such a name, yes may well mean that there was no event.</summary>
    private static readonly string[] OppositeNames = ["CENS", "CNSR", "ALIVE", "SURVIVED", "LIVING"];

    /// <summary>The event as an expression that is 1 or 0. Unless <paramref name="mayBeBlank"/>, one code beside blanks is asked about.</summary>
    public static BoundExpression Bind(string text, Catalog catalog, ICollection<Note> notes, bool mayBeBlank = false)
    {
        BoundExpression written = ExpressionBinder.Any(catalog.Spelt(text), catalog);
        if (written.Tree.Kind == ColumnKind.Logical && written.Tree is not ColumnValue)
        {
            return written;
        }

        Column? column = written.Tree is ColumnValue value ? catalog.Table.Find(value.Name) : null;
        List<Code> codes = Codes(written, column, catalog);
        if (codes is [var only] && only.Patients < catalog.Table.RowCount && column is not null && !mayBeBlank)
        {
            throw ProblemException.Data(
                $"{written.Text} is {only.Spelt} for {Numerals.Count(only.Patients, "patient")} and blank for the other {catalog.Table.RowCount - only.Patients}. "
                    + $"If a blank means censored, write event = {Deparser.Text($"!is.na({written.Text})")}; if it means unknown, event = {Deparser.Text($"{written.Text} == {only.Spelt}")}."
            );
        }

        if (codes.Count > 0 && codes.TrueForAll(code => Meaning(code.Word) is not null))
        {
            return ByWords(written, codes, notes);
        }

        if (codes.Exists(code => YesOrNo(code) is null || Meaning(code.Word) == !YesOrNo(code)))
        {
            throw Question(written, codes, catalog.Table);
        }

        if (column is not null && SuggestsOpposite(column.Name))
        {
            string no = codes.Find(code => YesOrNo(code) == false)?.Spelt ?? "0";
            string yes = codes.Find(code => YesOrNo(code) == true)?.Spelt ?? "1";
            notes.Add(
                Note.Warning(
                    $"The name '{column.Name}' suggests that {yes} means no event, but it is read as the event. If it means censored, write "
                        + $"event = {Deparser.Text($"{written.Text} == {no}")}; if not, write event = {Deparser.Text($"{written.Text} == {yes}")}."
                )
            );
        }

        return written.Tree.Kind == ColumnKind.Text ? Among(written, codes.FindAll(code => YesOrNo(code) == true)) : written;
    }

    /// <summary>Whether a word plainly means the event, or plainly censoring; null for any other.</summary>
    public static bool? Meaning(string word) => Sense(word, Events, Censorings);

    public static bool SuggestsOpposite(string name) =>
        name.Split(['_', '.', ' ', '-'])
            .Any(word => OppositeNames.Any(stem => word.StartsWith(stem, StringComparison.OrdinalIgnoreCase)));

    /// <summary>A code's label outranks its number: SPSS files often have 1 for yes and 2 for no.</summary>
    private static bool? YesOrNo(Code code) =>
        code.Value.Text is { } text ? Sense(text, Yes, No)
        : code.Value.Number is 0 or 1 && Sense(code.Word, Yes, No) != (code.Value.Number == 0) ? code.Value.Number == 1
        : null;

    private static bool? Sense(string word, string[] positive, string[] negative) =>
        positive.Contains(word, StringComparer.OrdinalIgnoreCase) ? true
        : negative.Contains(word, StringComparer.OrdinalIgnoreCase) ? false
        : null;

    private static List<Code> Codes(BoundExpression written, Column? column, Catalog catalog)
    {
        Func<int, Cell> read = catalog.Reader.Compile(written.Tree);
        Dictionary<Cell, Code> codes = [];
        for (int row = 0; row < catalog.Table.RowCount; row++)
        {
            Cell cell = read(row);
            if (cell.IsMissing)
            {
                continue;
            }

            if (!codes.TryGetValue(cell, out Code? code))
            {
                string word = column?.ValueLabels.FirstOrDefault(label => label.Code == cell)?.Label
                    ?? cell.Label(written.Tree.Kind);
                code = codes[cell] = new Code(cell, word, Deparser.Value(cell, written.Tree.Kind), row);
            }

            code.Patients++;
        }

        return [.. codes.Values.OrderBy(code => code.Value, Comparer<Cell>.Create(LabelOrder.Compare))];
    }

    private static BoundExpression ByWords(BoundExpression written, List<Code> codes, ICollection<Note> notes)
    {
        List<Code> events = codes.FindAll(code => Meaning(code.Word) == true);
        IEnumerable<string> readings = codes.Select(code =>
            $"{code.Spelt}{(code.Value.Text is null ? $" ({code.Word})" : "")} as {(events.Contains(code) ? "the event" : "censored")}"
        );
        notes.Add(Note.Info($"In {written.Text}, Dtr reads {Listing.Of(readings)}."));
        return Among(written, events);
    }

    /// <summary>Unlike %in%, it is missing where the code is.</summary>
    private static BoundExpression Among(BoundExpression written, List<Code> events)
    {
        Expression Is(Operation test, Expression other) => new Apply(test, [written.Tree, other], ColumnKind.Logical);
        Expression tree = events
            .Select(code => Is(Operation.Equal, new Literal(code.Value, written.Tree.Kind)))
            .DefaultIfEmpty(Is(Operation.NotEqual, written.Tree))
            .Aggregate((some, other) => new Apply(Operation.Or, [some, other], ColumnKind.Logical));
        return written with { Tree = tree };
    }

    private static ProblemException Question(BoundExpression written, List<Code> codes, Table table)
    {
        string Condition(Code code) => $"event = {Deparser.Text($"{written.Text} == {code.Spelt}")}";
        if (codes is [var first, var second])
        {
            Code odd = YesOrNo(first) is null ? first : second;
            return ProblemException.Data(
                $"{written.Text} is {first.Spelt} for {Numerals.Count(first.Patients, "patient")} and {second.Spelt} for {second.Patients} "
                    + $"({odd.Spelt} first in {table.DescribeRow(odd.FirstRow)}), which does not say who had the event. "
                    + $"Write {Condition(second)} if that is the event, or else {Condition(first)}."
            );
        }

        Code stray = codes.Where(code => YesOrNo(code) is null).MinBy(code => code.Patients) ?? codes[0];
        Code likely = codes.Find(code => (Meaning(code.Word) ?? YesOrNo(code)) == true) ?? codes[^1];
        return ProblemException.Data(
            $"{written.Text} is {stray.Spelt} in {table.DescribeRow(stray.FirstRow)}, which is not plainly yes or no. Its codes are "
                + $"{Listing.Of(codes.Select(code => code.Spelt))}. Correct the cell, or say which codes are the event, as in {Condition(likely)}. "
                + "Every other code then counts as censored, so count a competing event, such as death, as an event."
        );
    }

    /// <param name="Value">The code.</param>
    /// <param name="Word">Its label in the file, or else itself.</param>
    /// <param name="Spelt">As an expression writes it.</param>
    /// <param name="FirstRow">The first row that has it.</param>
    private sealed record Code(Cell Value, string Word, string Spelt, int FirstRow)
    {
        public int Patients { get; set; }
    }
}
