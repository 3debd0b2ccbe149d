namespace Dtr.Core;

/// <summary>
/// Lets stages whose eligible patients differ, such as responders and non-responders, name one treatment column. All but the last of
/// them get a copy that holds their own patients' cells. The last keeps the name, so that none of them can read it as history.
/// </summary>
/// <param name="Model">The model, with a column for each stage.</param>
/// <param name="Table">The data, with the copies.</param>
internal sealed record SharedColumns(Model Model, Table Table)
{
    public static SharedColumns Separate(Model model, Table table)
    {
        List<int[]> sharers = Sharers(model, table);
        if (sharers.Count == 0)
        {
            return new SharedColumns(model, table);
        }

        Stage[] stages = [.. model.Stages];
        List<(int Stage, Column Column)> copies = [];
        foreach (int stage in sharers.SelectMany(alike => alike.SkipLast(1)))
        {
            Column original = ColumnOf(stages[stage], table)!;
            string name = $"{original.Name}, stage {stage + 1}";
            copies.Add((stage, original with { Name = name }));
            stages[stage] = stages[stage] with { Treatment = name };
        }

        Model separated = model with { Stages = [.. stages] };
        var catalog = new Catalog(With(table, copies.Select(copy => copy.Column)), model.Parameters, []);
        var screening = new Screening(new ModelBinder(separated, catalog, []).Bind(policy: null), catalog.Used);
        sharers.ForEach(alike => RequireDisjoint(alike, screening, model, table));
        return new SharedColumns(
            separated,
            With(table, copies.Select(copy => Only(copy.Column, screening.Stages[copy.Stage].Eligible)))
        );
    }

    /// <summary>The positions of the stages that share each column. Without eligible at each, binding refuses the model.</summary>
    private static List<int[]> Sharers(Model model, Table table) =>
        [
            .. Enumerable
                .Range(0, model.Stages.Count)
                .GroupBy(stage => ColumnOf(model.Stages[stage], table)?.Name)
                .Where(alike => alike.Key is not null && alike.Count() > 1)
                .Where(alike => alike.All(stage => model.Stages[stage].Eligible.HasValue))
                .Select(alike => alike.ToArray()),
        ];

    private static Column? ColumnOf(Stage stage, Table table) => table.Find(stage.Treatment.Trim().Trim('`'));

    private static Table With(Table table, IEnumerable<Column> copies) => table with { Columns = [.. table.Columns, .. copies] };

    private static Column Only(Column column, bool[] eligible) =>
        column.Take([.. eligible.Select((holds, row) => holds ? row : Column.NoRow)]);

    private static void RequireDisjoint(int[] stages, Screening screening, Model model, Table table)
    {
        for (int row = 0; row < table.RowCount; row++)
        {
            if (Array.FindAll(stages, stage => screening.Stages[stage].Eligible[row]) is [int one, int other, ..])
            {
                throw ProblemException.Model(
                    $"Stages {one + 1} and {other + 1} share the column '{model.Stages[one].Treatment}', but the patient in "
                        + $"{table.DescribeRow(row)} is eligible for both. One cell cannot hold two decisions, so correct eligible."
                );
            }
        }
    }
}
