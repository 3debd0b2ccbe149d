using Dtr.Core;

namespace Dtr.IO;

/// <summary>Turns the rows of a text file or a sheet into typed columns.</summary>
internal sealed class TableBuilder
{
    private const int MostFooters = 20;

    private readonly IRowSource source;
    private readonly TableLayout layout;
    private readonly DataFileOptions options;
    private readonly IReadOnlyList<RegimeInput> expected;
    private readonly MissingTokens missing;
    private readonly string[] names;
    private readonly List<int> lines = [];
    private readonly List<Row> footers = [];
    private readonly int capacity;

    public TableBuilder(RowSample sample, DataFileOptions options, IReadOnlyList<RegimeInput> expected)
    {
        (source, this.options, this.expected) = (sample.Source, options, expected);
        layout = new TableLayout(sample, options.HeaderLine);
        missing = new MissingTokens(options.MissingTokens);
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
        if (options.TextColumns.FirstOrDefault(asked => !names.Any(name => IsSame(name, asked))) is { } unknown)
        {
            throw ProblemException.Data($"there is no column '{unknown}' to keep as text.{Spelling.Suggest(unknown, names)}");
        }

        ColumnCells[] cells =
        [
            .. names.Select(name => new ColumnCells(name, IsKeptAsText(name) || IsLabel(name), missing, capacity)),
        ];
        Fill(cells);
        Func<int, string> describeRow = Describe(source.Unit, [.. lines]);
        var typing = new ColumnTyping(
            missing,
            new DecimalMarks(options.DecimalMark, source.Separator, cells, describeRow),
            describeRow
        );
        Respell(cells, typing);
        CheckRowNames(cells[0]);
        ValueList<Column> columns =
        [
            .. cells
                .Where((column, index) => layout.Names[index].Length > 0 || column.Count(CellForm.Empty) < column.Length)
                .Select(column => typing.Finish(column, Expected(column.Name), IsKeptAsText(column.Name))),
        ];
        return new Table(columns, lines.Count)
        {
            DescribeRow = describeRow,
            Notes = [.. layout.Notes, .. footers.Select(FooterNote)],
        };
    }

    private static Func<int, string> Describe(string unit, int[] lines) => row => $"{unit} {lines[row]}";

    private static bool IsSame(string name, string asked) => name.Equals(asked.Trim(), StringComparison.OrdinalIgnoreCase);

    private bool IsKeptAsText(string name) => options.TextColumns.Any(asked => IsSame(name, asked));

    private bool IsLabel(string name) =>
        Expected(name) == ColumnKind.Text
        || (options.LongLayout.HasValue && IsSame(name, options.LongLayout.Value.PatientColumn));

    private ColumnKind? Expected(string name)
    {
        bool IsStageOf(RegimeInput input) =>
            options.LongLayout.HasValue && input.Name.StartsWith(name + "_", StringComparison.Ordinal);

        RegimeInput? found = expected.FirstOrDefault(input => input.Name == name);
        return (found ?? expected.FirstOrDefault(input => IsSame(name, input.Name)) ?? expected.FirstOrDefault(IsStageOf))?.Kind;
    }

    private void Fill(ColumnCells[] cells)
    {
        long mostRows = Math.Min(FileLimits.Rows, FileLimits.Cells / cells.Length);
        foreach (Row row in Patients())
        {
            if (lines.Count == mostRows)
            {
                throw ProblemException.Data(
                    $"there are more than {Numerals.Count(mostRows, "row")}, the limit for {cells.Length} columns."
                );
            }

            layout.CheckWidth(row);
            lines.Add(row.Line);
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column].Add(row[column], row.Origin(column));
            }
        }

        if (lines.Count == 0)
        {
            throw ProblemException.Data("there are column names, but no rows of data below them.");
        }
    }

    /// <summary>Reads again the few columns whose numbers proved to be labels, which is cheaper than keeping every cell's text.</summary>
    private void Respell(ColumnCells[] cells, ColumnTyping typing)
    {
        int[] again =
        [
            .. Enumerable
                .Range(0, cells.Length)
                .Where(column => Expected(names[column]) is null && typing.NeedsSpelling(cells[column])),
        ];
        if (again.Length == 0)
        {
            return;
        }

        foreach (int column in again)
        {
            cells[column] = new ColumnCells(names[column], asTyped: true, missing, lines.Count);
        }

        foreach (Row row in Patients())
        {
            foreach (int column in again)
            {
                cells[column].Add(row[column], row.Origin(column));
            }
        }

        if (cells[again[0]].Length != lines.Count)
        {
            throw ProblemException.Data("the file changed while it was being read. Try again.");
        }
    }

    /// <summary>The rows below the header. Possible footers are held back until a later row shows them to be patients.</summary>
    private IEnumerable<Row> Patients()
    {
        footers.Clear();
        var patientLabels = new HashSet<string>();
        bool started = false;
        foreach (Row row in source.Rows().Where(row => row.Line >= layout.FirstLine))
        {
            bool suspect = layout.MayBeFooter(row, footers.Count > 0) && !patientLabels.Contains(row[0].ToString());
            if (suspect && started && footers.Count < MostFooters)
            {
                footers.Add(row.Copy());
                continue;
            }

            foreach (Row held in footers)
            {
                patientLabels.Add(held[0].ToString());
                yield return held;
            }

            if (suspect)
            {
                patientLabels.Add(row[0].ToString());
            }

            footers.Clear();
            started = true;
            yield return row;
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

    private Note FooterNote(Row row) =>
        Note.Warning(
            $"The text on {source.Unit} {row.Line} was skipped as a total or a footnote: "
                + $"{CellText.Quote(row.Texts.First(text => text.Length > 0))}."
        );
}
