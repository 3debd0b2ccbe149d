using Dtr.Core;

namespace Dtr.IO;

/// <summary>Turns the rows of a text file or a sheet into typed columns.</summary>
internal sealed class TableBuilder
{
    private readonly IRowSource source;
    private readonly TableLayout layout;
    private readonly DataFileOptions options;
    private readonly IReadOnlyList<RegimeInput> expected;
    private readonly PatientRows patients;
    private readonly string[] names;
    private readonly List<int> lines = [];
    private readonly int capacity;

    public TableBuilder(RowSample sample, DataFileOptions options, IReadOnlyList<RegimeInput> expected)
    {
        (source, this.options, this.expected) = (sample.Source, options, expected);
        layout = new TableLayout(sample, options.HeaderLine);
        patients = new PatientRows(source, layout);
        names =
        [
            .. layout.Names.Select(
                (name, index) =>
                    name.Length > 0 ? name
                    : index == 0 ? Identifiers.RowNames
                    : $"column_{index + 1}"
            ),
        ];
        capacity = (int)
            Math.Min(1.05 * source.EstimateRows(sample.Rows), Math.Min(FileLimits.Rows, FileLimits.Cells / names.Length / 8));
    }

    public Table Read()
    {
        NamedColumns.Check(options, names);
        RefuseUnread(Math.Max(1, layout.Names.Count(name => name.Length > 0)));
        ColumnCells[] cells = Fill();
        Func<int, string> describeRow = Describe(source.Unit, [.. lines]);
        var typing = new ColumnTyping(new DecimalMarks(options.DecimalMark, source.Separator, cells, describeRow), describeRow);
        Respell(cells);
        CheckRowNames(cells[0]);
        ValueList<Column> columns =
        [
            .. cells
                .Where(column => layout.Names[column.Place].Length > 0 || column.Count(CellForm.Empty) < column.Length)
                .Select(column => typing.Finish(column, KindWanted(column.Name), options.KeepsAsText(column.Name))),
        ];
        return new Table(columns, lines.Count) { DescribeRow = describeRow, Notes = [.. layout.Notes, .. patients.Notes] };
    }

    private static Func<int, string> Describe(string unit, int[] lines) => row => $"{unit} {lines[row]}";

    private bool IsAsTyped(string name) => options.KeepsAsText(name) || options.IsLongId(name) || Expected(name) == ColumnKind.Text;

    private bool IsLongKey(string name) =>
        options.IsLongId(name) || (options.LongLayout.HasValue && NamedColumns.IsSame(name, options.LongLayout.Value.StageColumn));

    private ColumnKind? KindWanted(string name) => IsLongKey(name) ? ColumnKind.Text : Expected(name);

    private ColumnCells Start(int place, bool asTyped, int rows) =>
        new(names[place], place, asTyped, MissingTokens.For(names[place], options), rows);

    private ColumnKind? Expected(string name)
    {
        bool IsStageOf(RegimeInput input) =>
            options.LongLayout.HasValue && input.Name.StartsWith(name + "_", StringComparison.Ordinal);

        RegimeInput? found = expected.FirstOrDefault(input => input.Name == name);
        found ??= expected.FirstOrDefault(input => NamedColumns.IsSame(name, input.Name));
        return (found ?? expected.FirstOrDefault(IsStageOf))?.Kind;
    }

    /// <summary>A column with no name is started at its first value, so that a note far to the right of a sheet costs one column.</summary>
    private ColumnCells[] Fill()
    {
        ColumnCells?[] byPlace =
        [
            .. names.Select((name, place) => place == 0 || layout.Names[place].Length > 0 ? Start(place, IsAsTyped(name), capacity) : null),
        ];
        ColumnCells[] cells = [.. byPlace.OfType<ColumnCells>()];
        int firstUnnamed = Array.IndexOf(byPlace, null) is >= 0 and int gap ? gap : names.Length;
        foreach (Row row in patients.Read())
        {
            layout.CheckWidth(row);
            if (row.Extent > firstUnnamed && StartUnnamed(byPlace, row))
            {
                cells = [.. byPlace.OfType<ColumnCells>()];
            }

            FileLimits.CheckShape(lines.Count + 1, cells.Length);
            lines.Add(row.Line);
            foreach (ColumnCells column in cells)
            {
                column.Add(row[column.Place], row.Origin(column.Place));
            }
        }

        return lines.Count > 0 ? cells : throw ProblemException.Data("there are column names, but no rows of data below them.");
    }

    private bool StartUnnamed(ColumnCells?[] byPlace, Row row)
    {
        bool started = false;
        for (int place = 0; place < Math.Min(row.Extent, byPlace.Length); place++)
        {
            if (byPlace[place] is null && !row[place].IsEmpty)
            {
                FileLimits.CheckShape(lines.Count + 1, row.Filled);
                ColumnCells column = byPlace[place] = Start(place, IsAsTyped(names[place]), Math.Max(capacity, lines.Count));
                lines.ForEach(_ => column.Add("", CellOrigin.Bare));
                started = true;
            }
        }

        return started;
    }

    /// <summary>Counts the rows of a file that may be past the limit before any is stored, so that refusing it takes no memory.</summary>
    private void RefuseUnread(int columns)
    {
        long mostRows = FileLimits.MostRows(columns);
        (long least, long most) = source.CountRows(mostRows, columns);
        FileLimits.CheckShape(least - layout.FirstLine - PatientRows.MostFooters, columns);
        if (most > mostRows)
        {
            FileLimits.CheckShape(patients.Read().Take((int)mostRows + 1).Count(), columns);
        }
    }

    /// <summary>Reads again the few columns whose numbers proved to be labels, which is cheaper than keeping every cell's text.</summary>
    private void Respell(ColumnCells[] cells)
    {
        int[] again =
        [
            .. Enumerable
                .Range(0, cells.Length)
                .Where(column => Expected(cells[column].Name) is null && ColumnTyping.NeedsSpelling(cells[column])),
        ];
        if (again.Length == 0)
        {
            return;
        }

        foreach (int column in again)
        {
            cells[column] = Start(cells[column].Place, asTyped: true, lines.Count);
        }

        foreach (Row row in patients.Read())
        {
            foreach (int column in again)
            {
                cells[column].Add(row[cells[column].Place], row.Origin(cells[column].Place));
            }
        }

        if (cells[again[0]].Length != lines.Count)
        {
            throw ProblemException.Data("the file changed while it was being read. Try again.");
        }
    }

    /// <summary>R's row names are all different. If these are not, the header has lost a name and the columns would be shifted.</summary>
    private void CheckRowNames(ColumnCells first)
    {
        if (!layout.HasShortHeader)
        {
            return;
        }

        var seen = new HashSet<(bool, double)>();
        for (int row = 0; row < first.Length; row++)
        {
            if (!seen.Add((first.Forms[row] == CellForm.Text, first.Values[row])))
            {
                throw ProblemException.Data(
                    $"the header has one name fewer than the rows have cells, and the first column repeats on line {lines[row]}, so it is not "
                        + "R's row names. Add the missing name, or put quotes around numbers with a decimal comma."
                );
            }
        }
    }
}
