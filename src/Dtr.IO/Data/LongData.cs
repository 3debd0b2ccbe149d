using Dtr.Core;

namespace Dtr.IO;

/// <summary>Pivots a row for each patient and stage into a row for each patient, as <see cref="LongLayout"/> describes.</summary>
internal sealed class LongData
{
    private const int NoRow = Column.NoRow;

    private readonly Table table;
    private readonly Column patient;
    private readonly Column stage;
    private readonly List<string> labels;
    private readonly List<int> firstRows = [];

    /// <summary>For each stage, each patient's row.</summary>
    private readonly List<int>[] rows;

    private LongData(Table table, LongLayout layout)
    {
        this.table = table;
        patient = Key(layout.PatientColumn, "--long-id");
        stage = Key(layout.StageColumn, "--long-stage");
        if (ReferenceEquals(patient, stage))
        {
            throw ProblemException.Usage("--long-id and --long-stage name the same column.");
        }

        labels = StageLabels();
        rows = [.. labels.Select(_ => new List<int>())];
        Index();
    }

    public static Table Pivot(Table table, LongLayout layout) => new LongData(table, layout).Widen();

    /// <summary>Orders the columns by time: what is known from the start, each stage's, and then what is known only later.</summary>
    private Table Widen()
    {
        Column[] measured =
        [
            .. table.Columns.Where(column => !ReferenceEquals(column, patient) && !ReferenceEquals(column, stage)),
        ];
        ILookup<bool, Column> fromStart = measured.ToLookup(
            column => rows[0].Exists(row => row != NoRow && !column[row].IsMissing),
            Constant
        );
        ValueList<Column> columns =
        [
            Gather(patient, patient.Name, firstRows),
            .. fromStart[true],
            .. labels.SelectMany((label, index) => measured.Select(column => Gather(column, NameAt(column, label), rows[index]))),
            .. fromStart[false],
        ];
        return new Table(columns, firstRows.Count)
        {
            DescribeRow = Describe(columns[0], firstRows, table.DescribeRow),
            Notes = table.Notes,
        };
    }

    private static Func<int, string> Describe(Column patients, List<int> firstRows, Func<int, string> describeRow) =>
        row => $"patient {CellText.Quote(patients.TextAt(row))} (from {describeRow(firstRows[row])})";

    private static string NameAt(Column column, string label) =>
        column.Name + "_" + string.Concat(label.Select(letter => char.IsLetterOrDigit(letter) || letter == '.' ? letter : '_'));

    private Column Key(string name, string flag)
    {
        Column key = table.Find(name.Trim())
            ?? throw ProblemException.Data(
                $"there is no column '{name}' for {flag}.{Spelling.Suggest(name, table.Columns.Select(column => column.Name))}"
            );
        for (int row = 0; row < table.RowCount; row++)
        {
            if (key[row].IsMissing)
            {
                throw ProblemException.Data(
                    $"'{key.Name}' is missing on {table.DescribeRow(row)}. In long data every row needs its patient and stage."
                );
            }
        }

        return key.Fault is null ? key : throw new ProblemException(key.Fault);
    }

    private List<string> StageLabels()
    {
        IEnumerable<Cell> seen = Enumerable.Range(0, table.RowCount).Select(row => stage[row]).Distinct().Take(Limits.Stages + 1);
        IEnumerable<string> ordered = seen.OrderBy(cell => cell.Number).Select(cell => cell.Label(stage.Kind));
        List<string> found = [.. ordered.Distinct(StringComparer.OrdinalIgnoreCase)];
        return seen.Count() <= Limits.Stages
            ? found
            : throw ProblemException.Data(
                $"'{stage.Name}' has more than {Limits.Stages} different values, the limit on stages. Is it the right column for --long-stage?"
            );
    }

    private void Index()
    {
        var patients = new Dictionary<Cell, int>();
        var stages = labels.Index().ToDictionary(label => label.Item, label => label.Index, StringComparer.OrdinalIgnoreCase);
        long mostPatients = FileLimits.Cells / ((labels.Count + 1L) * table.Columns.Count);
        for (int row = 0; row < table.RowCount; row++)
        {
            if (patients.TryAdd(patient[row], patients.Count))
            {
                firstRows.Add(row);
                Array.ForEach(rows, stageRows => stageRows.Add(NoRow));
            }

            if (patients.Count > mostPatients)
            {
                throw ProblemException.Data(
                    $"with a row for each patient there would be more than {Numerals.Count(FileLimits.Cells, "cell")}, the limit."
                );
            }

            List<int> ofStage = rows[stages[stage.TextAt(row)]];
            int place = patients[patient[row]];
            if (ofStage[place] != NoRow)
            {
                throw ProblemException.Data(
                    $"patient {CellText.Quote(patient.TextAt(row))} has stage {CellText.Quote(stage.TextAt(row))} twice, on "
                        + $"{table.DescribeRow(ofStage[place])} and {table.DescribeRow(row)}. Keep one row for each patient and stage."
                );
            }

            ofStage[place] = row;
        }
    }

    /// <summary>Each patient's one value. A column that varies is still made, so that a model that names it is told what to write.</summary>
    private Column Constant(Column column)
    {
        List<int> chosen = [.. firstRows.Select(_ => NoRow)];
        foreach (List<int> ofStage in rows)
        {
            for (int place = 0; place < chosen.Count; place++)
            {
                int row = ofStage[place];
                if (row == NoRow || column[row].IsMissing)
                {
                    continue;
                }

                if (chosen[place] != NoRow && !column[chosen[place]].Equals(column[row]))
                {
                    return Gather(column, column.Name, chosen) with { Fault = Varies(column, chosen[place], row) };
                }

                chosen[place] = row;
            }
        }

        return Gather(column, column.Name, chosen);
    }

    private Problem Varies(Column column, int first, int second) =>
        new(
            ProblemKind.Data,
            $"Column '{column.Name}' differs between the rows of patient {CellText.Quote(patient.TextAt(first))} ({table.DescribeRow(first)} and "
                + $"{table.DescribeRow(second)}). Name the stage too: {string.Join(", ", labels.Take(5).Select(label => NameAt(column, label)))}."
        );

    private static Column Gather(Column column, string name, List<int> rows) => column.Take([.. rows]) with { Name = name };
}
