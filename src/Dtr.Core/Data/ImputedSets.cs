namespace Dtr.Core;

/// <summary>The completed data sets of a stacked table. Row i is the same patient in each.</summary>
/// <param name="Labels">What the imputation column calls each set.</param>
/// <param name="Tables">Each set's rows, with the reader's notes as they apply to one set.</param>
/// <param name="Stack">The sets' rows, one whole set after another.</param>
internal sealed record ImputedSets(ValueList<string> Labels, ValueList<Table> Tables, Table Stack)
{
    /// <summary>What mice and Stata call the patient.</summary>
    private static readonly string[] IdentifierNames = [".id", "X.id", "_mi_id", "_mi"];

    public int Count => Tables.Count;

    public int Patients => Tables[0].RowCount;

    /// <summary>Splits a table by the column that numbers its imputations. Refuses sets that differ in their patients.</summary>
    public static ImputedSets Split(Table stacked, string name)
    {
        Table table = Without(stacked, IsRowName);
        Column numbers = FindColumn(table, name.Trim().Trim('`'));
        List<RowSet> all = Group(table, numbers);
        List<RowSet> sets = all.FindAll(set => !set.IsIncompleteData);
        if (sets.Count < 2)
        {
            throw ProblemException.Data(
                $"'{numbers.Name}' numbers {Numerals.Count(sets.Count, "completed data set")}, and pooling needs at least 2. "
                    + "A single imputation treats guesses as data, so its standard errors are too small: make several, and stack them."
            );
        }

        Column? identifier = FindIdentifier(table, numbers);
        var matching = new PatientMatching(table, identifier, sets[0].Label, sets[0].Rows);
        List<int[]> rows = sets.ConvertAll(set => matching.Align(set.Label, set.Rows));
        List<Note> notes = [.. numbers.Notes];
        foreach (RowSet incomplete in all.Where(set => set.IsIncompleteData))
        {
            matching.RequireNoOthers(incomplete.Label, incomplete.Rows);
            notes.Add(OnIncompleteData(table, incomplete));
        }

        if (identifier is null)
        {
            notes.Add(
                Note.Info(
                    "No column such as .id or id names the patients, so every imputation is taken to list the same ones in the same order."
                )
            );
        }

        Note? repeats = RepeatedPatients.Find(stacked);
        Table source = table with { Notes = [.. table.Notes.Where(note => note != repeats), .. notes] };
        return new ImputedSets(
            [.. sets.Select(set => set.Label)],
            [.. rows.Select(own => WithoutNumbering(RepeatedPatients.Warn(source.Take(own))))],
            WithoutNumbering(source).Take([.. rows.SelectMany(own => own)]) with
            {
                OriginalRow = row => row,
            }
        );
    }

    private static Column FindColumn(Table table, string name)
    {
        Column column = table.Find(name)
            ?? throw ProblemException.Model(
                $"imputation: There is no column '{name}'.{Spelling.Suggest(name, table.Columns.Select(each => each.Name))}"
            );
        return column.Fault is { } fault ? throw new ProblemException(fault) : column;
    }

    private static List<RowSet> Group(Table table, Column numbers)
    {
        IEnumerable<int> rows = Enumerable.Range(0, table.RowCount);
        if (rows.FirstOrDefault(numbers.IsMissingAt, -1) is >= 0 and int unnumbered)
        {
            throw ProblemException.Data(
                $"'{numbers.Name}' is missing in {table.DescribeRow(unnumbered)}, so that row is in no imputation. Fill it in, or remove the row."
            );
        }

        return
        [
            .. rows.GroupBy(row => numbers[row])
                .OrderBy(set => set.Key, Comparer<Cell>.Create(LabelOrder.Compare))
                .Select(set => new RowSet(set.Key.Label(numbers.Kind), [.. set])),
        ];
    }

    /// <summary>R's row names run on from one set to the next, so they do not name patients.</summary>
    private static bool IsRowName(Column column) => Identifiers.Bare(column.Name) is "ROWNAME" or "ROWNAMES";

    /// <summary>Imputing each arm apart numbers the patients by arm, and the checks would take that number to have decided treatment.</summary>
    private static Table WithoutNumbering(Table table) => Without(table, column => IdentifierNames.Contains(column.Name));

    private static Table Without(Table table, Predicate<Column> isLeftOut) =>
        table with
        {
            Columns = [.. table.Columns.Where(column => !isLeftOut(column))],
        };

    private static Column? FindIdentifier(Table table, Column numbers)
    {
        List<Column> others = [.. table.Columns.Where(column => column.Name != numbers.Name)];
        return others.Find(column => IdentifierNames.Contains(column.Name)) ?? Identifiers.OfPatients(others).FirstOrDefault();
    }

    private static Note OnIncompleteData(Table table, RowSet set)
    {
        string leftOut =
            $"Imputation {set.Label} is taken to be the incomplete data, and its {Numerals.Count(set.Rows.Length, "row")} are left out.";
        return table.Columns.Any(column => set.Rows.Any(column.IsMissingAt))
            ? Note.Info(leftOut)
            : Note.Warning($"{leftOut} Yet they lack no value: if they are a completed set, number the sets from 1.");
    }

    private sealed record RowSet(string Label, int[] Rows)
    {
        /// <summary>SPSS gives 0 the label "Original data", which an export may write in its place.</summary>
        public bool IsIncompleteData =>
            (Numerals.TryParse(Label, out double number) && number == 0)
            || Label.Equals("Original data", StringComparison.OrdinalIgnoreCase);
    }
}
