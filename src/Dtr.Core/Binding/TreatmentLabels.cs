namespace Dtr.Core;

/// <summary>Determines a stage's options, and spells each treatment received as its option is spelt.</summary>
internal static class TreatmentLabels
{
    /// <summary>The position of the option that a value names, as a number or in any letter case; -1 for none.</summary>
    public static int Match(ValueList<Cell> options, Cell value, ColumnKind valueKind)
    {
        if (options.Count == 0 || value.IsMissing)
        {
            return -1;
        }

        if (options[0].Text is null)
        {
            return value.As(ColumnKind.Number, valueKind) is { } number ? options.IndexOf(number) : -1;
        }

        string label = value.Label(valueKind);
        int exact = options.IndexOf(Cell.Of(label));
        return exact >= 0 ? exact : options.Select(option => option.Text!).ToList().FindIndex(option => Same(option, label));
    }

    /// <summary>Labels as values: numbers if every one is a number, or a logical of a logical column.</summary>
    public static ValueList<Cell> Values(IEnumerable<string> labels, ColumnKind kind)
    {
        ValueList<Cell> texts = [.. labels.Select(label => Cell.Of(label.Trim()))];
        bool numeric = texts.All(text =>
            Numerals.TryParse(text.Text, out _) || (kind == ColumnKind.Logical && bool.TryParse(text.Text, out _))
        );
        return numeric ? [.. texts.Select(text => text.As(ColumnKind.Number, ColumnKind.Text)!.Value)] : texts;
    }

    public static (Column Uniform, ValueList<Cell> Options) Settle(
        Column column,
        ValueList<string> given,
        Func<int, bool> eligible,
        ICollection<Note> notes
    )
    {
        ValueList<Cell> options = given.Count > 0 ? Given(given, column) : Seen(column, eligible);
        bool numeric = options.Count == 0 ? column.Kind != ColumnKind.Text : options[0].Text is null;
        if (numeric && column.Kind != ColumnKind.Text)
        {
            return (column, options);
        }

        // With a filler such as "none" among its numbers the column is text, as it would be in R, and later formulas see a factor.
        ValueList<Cell> written = options;
        if (numeric && column.Texts.Any(text => text is not null && !Numerals.TryParse(text, out _)))
        {
            (numeric, options) = (false, [.. written.Select(option => Cell.Of(option.Label(ColumnKind.Number)))]);
        }

        var spelling = new Dictionary<Cell, Cell>();
        Cell[] cells = [.. Enumerable.Range(0, column.Length).Select(row => Uniform(column[row]))];
        return (
            numeric
                ? new Column(column.Name, ColumnKind.Number, Array.ConvertAll(cells, cell => cell.Number))
                : new Column(column.Name, Array.ConvertAll(cells, cell => cell.Text)) { Levels = column.Levels },
            options
        );

        // A value that matches no option is kept: it may be an ineligible patient's placeholder.
        Cell Uniform(Cell cell)
        {
            if (!spelling.TryGetValue(cell, out Cell uniform))
            {
                int option = Match(written, cell, column.Kind);
                spelling[cell] = uniform =
                    option >= 0
                        ? options[option]
                        : cell.As(numeric ? ColumnKind.Number : ColumnKind.Text, column.Kind) ?? Cell.Missing;
                if (cell.Text is not null && uniform.Text is not null && cell != uniform)
                {
                    notes.Add(Note.Info($"In '{column.Name}', '{cell.Text}' is taken to be '{uniform.Text}'."));
                }
            }

            return uniform;
        }
    }

    /// <summary>Declared labels stay labels, so that a factor of 1, 2 and 3 is one in later formulas too.</summary>
    private static ValueList<Cell> Values(IEnumerable<string> labels, Column column) =>
        column.Levels is null ? Values(labels, column.Kind) : [.. labels.Select(label => Cell.Of(label.Trim()))];

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static ValueList<Cell> Given(ValueList<string> labels, Column column)
    {
        if (labels.Count is < 2 or > Limits.Options || labels.Any(string.IsNullOrWhiteSpace))
        {
            throw ProblemException.Model($"options must list from 2 to {Limits.Options} labels, none of them empty.");
        }

        ValueList<Cell> options = Values(labels, column);
        return options.Distinct().Count() == options.Count
            ? options
            : throw ProblemException.Model("options lists the same option twice.");
    }

    private static ValueList<Cell> Seen(Column column, Func<int, bool> eligible)
    {
        var counts = new Dictionary<Cell, int>();
        for (int row = 0; row < column.Length && counts.Count <= Limits.Levels; row++)
        {
            if (!column[row].IsMissing && eligible(row))
            {
                counts[column[row]] = counts.GetValueOrDefault(column[row]) + 1;
            }
        }

        if (counts.Keys.Select(cell => cell.Text).FirstOrDefault(text => text is "" || text != text?.Trim()) is { } odd)
        {
            throw ProblemException.Data(
                $"The treatment '{column.Name}' has the label '{odd}', which is empty or has spaces around it. Trim it, or make it missing."
            );
        }

        // Of spellings that differ in case, the commonest stands for all.
        IEnumerable<string> labels = counts
            .OrderByDescending(pair => pair.Value)
            .ThenBy(pair => pair.Key.Text, StringComparer.Ordinal)
            .Select(pair => pair.Key.Label(column.Kind))
            .Distinct(StringComparer.OrdinalIgnoreCase);
        ValueList<Cell> options = column.Levels is { Count: > 0 } levels
            ? [.. levels.Select(Cell.Of).Where(counts.ContainsKey)]
            : [.. Values(labels, column).Distinct().Order(Comparer<Cell>.Create(LabelOrder.Compare))];
        return options.Count <= Limits.Options
            ? options
            : throw ProblemException.Data(
                $"'{column.Name}' takes more than {Limits.Options} values, which is the limit for options. "
                    + (
                        column.Times is null && column.KindInFormula() == ColumnKind.Number
                            ? "If it is a dose, write dose = [least, greatest] in its stage, with the range that a rule may give."
                            : "Is it the treatment's column?"
                    )
            );
    }
}
