namespace Dtr.Core;

/// <summary>What a column was read as, so that a misread can be seen.</summary>
/// <param name="Column">The column.</param>
/// <param name="Kind">What a formula takes it for: numbers, also where they count days, logicals or labels.</param>
/// <param name="Missing">The rows with no value.</param>
/// <param name="Notes">What was assumed about it, what is suspect, and why a model could not use it.</param>
internal sealed record ColumnSummary(Column Column, ColumnKind Kind, int Missing, ValueList<Note> Notes)
{
    /// <summary>Levels are listed up to this many. More would not be read, and might name patients.</summary>
    private const int MostLevels = 20;

    /// <summary>Numbers with no more different values than this are probably codes, and are counted as levels are.</summary>
    private const int MostCodes = 5;

    public TimeKind Time => Column.TimeAs(Kind);

    public string KindName =>
        Kind switch
        {
            ColumnKind.Number => Time.Noun(),
            ColumnKind.Logical => "logical",
            _ => "text",
        };

    /// <summary>Of numbers or days; null if there are none.</summary>
    public (double Least, double Greatest)? Range { get; private init; }

    /// <summary>How many different labels there are; null for numbers.</summary>
    public int? LevelCount { get; private init; }

    /// <summary>Each different value in order, where there are few.</summary>
    public ValueList<Level> Levels { get; private init; } = [];

    public static ColumnSummary Of(Column column, ColumnKind kind, Func<int, string> describeRow)
    {
        Problem? fault = column.Fault ?? (kind == ColumnKind.Number ? column.Times?.Fault : null);
        List<Note> notes = [.. column.Notes];
        notes.AddRange(fault is null ? Suspects.In(column, kind, describeRow) : [Note.Warning(fault.Message)]);
        int missing = Enumerable.Range(0, column.Length).Count(column.IsMissingAt);
        if (fault is not null && kind == ColumnKind.Number)
        {
            // Its numbers are only a guess, and must not be shown as if they had been read.
            return new ColumnSummary(column, kind, missing, [.. notes]);
        }

        notes.AddRange(Strays(column, kind, describeRow));
        int most = kind == ColumnKind.Number && column.ValueLabels.Count == 0 ? MostCodes : MostLevels;
        Dictionary<Cell, int> counts = Count(column, kind, kind == ColumnKind.Text ? int.MaxValue : most);
        return new ColumnSummary(column, kind, missing, [.. notes])
        {
            Range = kind == ColumnKind.Number ? Extent(column.AsNumbers()) : null,
            LevelCount = kind == ColumnKind.Number ? null : counts.Count,
            Levels = counts.Count <= most ? ToLevels(column, kind, counts) : [],
        };
    }

    private static IEnumerable<Note> Strays(Column column, ColumnKind kind, Func<int, string> describeRow)
    {
        if (kind == column.Kind)
        {
            yield break;
        }

        double[] numbers = column.AsNumbers();
        List<int> rows =
        [
            .. Enumerable.Range(0, column.Length).Where(row => double.IsNaN(numbers[row]) && !column.IsMissingAt(row)),
        ];
        if (rows.Count > 0)
        {
            yield return Note.Warning(
                $"Column '{column.Name}' holds {column.TimeAs(kind).Noun()}s, but has other text in "
                    + $"{Numerals.Count(rows.Count, "row")}, such as '{column.TextAt(rows[0])}' at {describeRow(rows[0])}. "
                    + "A model that needs such a cell stops. Correct it, or name it with --also-na if it means missing."
            );
        }
    }

    private static Dictionary<Cell, int> Count(Column column, ColumnKind kind, int most)
    {
        var counts = new Dictionary<Cell, int>();
        for (int row = 0; row < column.Length && counts.Count <= most; row++)
        {
            if (column.ValueAs(kind, row) is { IsMissing: false } value)
            {
                counts[value] = counts.GetValueOrDefault(value) + 1;
            }
        }

        return counts;
    }

    private static (double, double)? Extent(double[] numbers)
    {
        IEnumerable<double> known = numbers.Where(number => !double.IsNaN(number));
        return known.Any() ? (known.Min(), known.Max()) : null;
    }

    private static ValueList<Level> ToLevels(Column column, ColumnKind kind, Dictionary<Cell, int> counts) =>
        [
            .. counts
                .Keys.Order(Comparer<Cell>.Create(LabelOrder.Compare))
                .OrderBy(value => column.Levels?.IndexOf(value.Text ?? "") ?? 0)
                .Select(value => new Level(
                    value.Text is null && column.Times is { } times ? TimeLabels.Of(value.Number, times.Kind) : value.Label(kind),
                    column.ValueLabels.FirstOrDefault(label => label.Code == value)?.Label ?? "",
                    counts[value]
                )),
        ];

    /// <summary>A value, what the file says that it means, and the rows that have it.</summary>
    internal sealed record Level(string Value, string Label, int Count);
}
