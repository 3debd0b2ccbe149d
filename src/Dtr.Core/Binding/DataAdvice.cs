namespace Dtr.Core;

/// <summary>Warnings about the columns that a model uses, given how it uses them.</summary>
internal static class DataAdvice
{
    public static List<Note> OnColumns(BoundModel model, Catalog catalog)
    {
        List<Note> notes = [.. catalog.Uses.SelectMany(use => SuspectsRead(use.Column, use.Kind, model, catalog))];

        // factor(x) says that the levels are meant, so only a column that stands alone as a term is checked.
        IEnumerable<(string Spelt, ColumnValue Value)> bare =
            from formula in model.Formulas
            from variable in formula.Variables
            where variable.Label == variable.Source.Text && variable.Source.Tree is ColumnValue
            select (variable.Label, (ColumnValue)variable.Source.Tree);
        foreach ((string spelt, ColumnValue value) in bare.DistinctBy(term => term.Value))
        {
            Column column = catalog.Table.Find(value.Name)!;
            if (value.Time != TimeKind.None)
            {
                notes.Add(InDays(value, spelt));
            }
            else if (column is { Kind: ColumnKind.Text, IsKeptAsTyped: false } && value.Kind == ColumnKind.Text)
            {
                notes.AddRange(Suspects.AsFactor(column, spelt) is { } warning ? [warning] : []);
            }
        }

        return notes;
    }

    /// <summary>For the message of a failure: the patients who lack a value, if they are so many that they may be its cause.</summary>
    public static IEnumerable<Note> OnDrops(Model model, Table table, IRuleInputs? policy)
    {
        const double Many = 0.1;
        var catalog = new Catalog(table, model.Parameters, []);
        Screening Screen() => new(new ModelBinder(model, catalog, []).Bind(policy), catalog.Used);
        if (Results.Catch(Screen) is not Success<Screening> { Value: var screening })
        {
            yield break;
        }

        // When nobody is left, the failure itself lists the columns.
        int dropped = screening.LostAt.Count(stage => stage != Screening.Never);
        if (dropped >= Many * table.RowCount && dropped < table.RowCount)
        {
            IEnumerable<string> columns = screening
                .MissingByColumn.OrderByDescending(column => column.Count)
                .Select(column => $"'{column.Label}' for {column.Count}");
            yield return Note.Info(
                $"{dropped} of {Numerals.Count(table.RowCount, "patient")} were dropped for missing values: {Listing.Of(columns)}."
            );
        }
    }

    /// <summary>The columns that a model uses, in the order of the table and as the model takes them.</summary>
    public static ValueList<ColumnSummary> Summaries(Model model, Table table)
    {
        var catalog = new Catalog(table, model.Parameters, []);
        new ModelBinder(model, catalog, []).Bind(policy: null);
        var kinds = catalog.Uses.ToDictionary(use => use.Column.Name, use => use.Kind);
        return
        [
            .. table
                .Columns.Where(column => kinds.ContainsKey(column.Name))
                .Select(column => ColumnSummary.Of(column, kinds[column.Name], table.DescribeRow)),
        ];
    }

    /// <summary>Patients who are not eligible often have a filler such as -99 for that stage, which does no harm.</summary>
    private static List<Note> SuspectsRead(Column column, ColumnKind kind, BoundModel model, Catalog catalog)
    {
        bool Reads(IEnumerable<BoundExpression?> expressions) =>
            expressions.Any(expression => expression?.Tree.ColumnNames().Contains(column.Name) == true);

        List<Note> all = Suspects.In(column, kind, catalog.Table.DescribeRow);
        if (
            all.Count == 0
            || Reads(model.Stages.SelectMany(stage => stage.Conditions.Concat(stage.Dropout?.Expressions ?? [])))
            || Reads(model.Survival?.CensoringInputs ?? [])
            || Reads(model.Source.IsAcceleratedFailureTime ? [model.Survival!.Event] : model.OutcomeParts)
            || Results.Catch(() => new Screening(model, catalog.Used)) is not Success<Screening> { Value: var screening }
        )
        {
            return all;
        }

        List<bool[]> eligible =
        [
            .. model
                .Stages.Where(stage =>
                    stage.Treatment.Name == column.Name || Reads([.. stage.History, stage.Variance, stage.Time])
                )
                .Select(stage => screening.Stages[stage.Number - 1].Eligible),
        ];
        int[] rows =
        [
            .. Enumerable.Range(0, column.Length).Select(row => eligible.Exists(faces => faces[row]) ? row : Column.NoRow),
        ];
        return eligible.Count == 0 ? all : Suspects.In(column.Take(rows), kind, catalog.Table.DescribeRow);
    }

    private static Note InDays(ColumnValue value, string spelt)
    {
        string unit = value.Time.Unit() + (value.Time.IsMoment() ? "" : ", so 12:00 (hours and minutes) is 0.5");
        return Note.Info(
            $"'{value.Name}' holds {value.Time.Noun()}s, which count as {unit}. For categories, write factor({spelt})."
        );
    }
}
