namespace Dtr.Core;

/// <summary>Looks for patients whom the model treats as having had a choice that they did not have.</summary>
internal static class ChoiceChecks
{
    private const string Remedy =
        "Patients who did not face a decision (responders, say) must be left out of it by eligible, which keeps them in the earlier ones.";

    private static readonly string[] Fillers =
    [
        "none",
        "no treatment",
        "n/a",
        "na",
        "null",
        "-",
        "--",
        "?",
        "9",
        "99",
        "999",
        "-9",
        "-99",
        "-999",
    ];

    public static bool IsFiller(string label) => Fillers.Contains(label, StringComparer.OrdinalIgnoreCase);

    /// <summary>The quick part of <see cref="Run"/>: missing treatments, and options named like fillers.</summary>
    public static IEnumerable<Note> OnTreatmentCells(BoundModel model, Screening screening) =>
        StageFindings.Warn(
            from stage in model.Stages
            let finding = Unexplained(model, stage, screening.Stages[stage.Number - 1])
            where finding is not null
            select (stage, finding),
            Remedy,
            Doubt.Data
        );

    /// <summary>Searches the columns for one that decided who got an option.</summary>
    /// <param name="model">The model.</param>
    /// <param name="screening">Who faces each decision, among all the rows.</param>
    /// <param name="used">The model's columns, with each treatment's labels made uniform.</param>
    /// <param name="table">Every column.</param>
    public static IEnumerable<Note> Run(BoundModel model, Screening screening, Table used, Table table)
    {
        List<(BoundStage, string)> unchosen = [];
        List<(BoundStage, string)> closed = [];
        foreach (BoundStage stage in model.Stages)
        {
            Presence presence = screening.Stages[stage.Number - 1];
            Column treatment = used.Find(stage.Treatment.Name)!;
            bool keepsUntreated = stage.Number > 1 && model.Source.Missing != MissingData.Error;
            int[] rows =
            [
                .. Enumerable
                    .Range(0, table.RowCount)
                    .Where(row => presence.Choosing[row] && (keepsUntreated || presence.Received[row] >= 0)),
            ];
            Restrictions found = Restrictions.Find(
                treatment,
                stage.Number == 1 ? null : used.Find(model.Stages[stage.Number - 2].Treatment.Name),
                rows,
                Deciders(model, stage, used, table),
                (option, row) => presence.Feasible[stage.Options.IndexOf(option)][row]
            );
            bool LeftTheStudy(int row) => treatment[row].IsMissing && model.Source.Missing == MissingData.Ipw;
            int[] decided = Array.FindAll(rows, row => !found.HadChoice(row));
            string? finding =
                decided.Length > 0 && !decided.All(LeftTheStudy)
                    ? NoChoice(stage, found, decided, treatment)
                    : Unexplained(model, stage, presence);
            unchosen.AddRange(finding is null ? [] : [(stage, finding)]);
            closed.AddRange(found.Closed.Count == 0 ? [] : [(stage, Closed(stage, found))]);
        }

        return
        [
            .. StageFindings.Warn(unchosen, Remedy, Doubt.Data),
            .. StageFindings.Warn(closed, "Otherwise the rule may give an option to patients who never get it.", Doubt.Rule),
        ];
    }

    private static List<Column> Deciders(BoundModel model, BoundStage stage, Table used, Table table)
    {
        IEnumerable<BoundStage> sofar = model.Stages.Take(stage.Number);
        HashSet<string> known =
        [
            .. sofar.SelectMany(each => each.History.Concat(each.Conditions)).SelectMany(input => input.Tree.ColumnNames()),
            .. sofar.Select(each => each.Treatment.Name),
        ];
        HashSet<string> later =
        [
            .. model.Stages.Skip(stage.Number - 1).Select(each => each.Treatment.Name),
            .. model.Outcome.Tree.ColumnNames().Except(known),
        ];
        return Restrictions
            .Deciders(table, stage.Treatment.Name, known, later)
            .ConvertAll(column => used.Columns.FirstOrDefault(own => own.Name == column.Name) ?? column);
    }

    private static string NoChoice(BoundStage stage, Restrictions found, int[] decided, Column treatment)
    {
        List<string> cells = [.. decided.Where(row => !treatment[row].IsMissing).Select(treatment.TextAt).Distinct()];
        string what = cells.Count switch
        {
            0 => "The treatment is missing for",
            1 => $"The treatment is '{cells[0]}' for",
            _ => "The history settles the treatment of",
        };
        string condition = Restrictions.Outside(found.NoChoice);
        string eligible = stage.Eligible is { } given ? $"({given.Text}) & {condition}" : condition;
        return $"{what} all {Numerals.Count(decided.Length, "patient")} with {Inside(found.NoChoice)}, so it looks like a filler and no choice. "
            + $"Write eligible = {Deparser.Text(eligible)}.";
    }

    private static string Closed(BoundStage stage, Restrictions found)
    {
        string Label(Cell option) => option.Label(stage.Treatment.Kind);
        IEnumerable<string> facts = found.Closed.Select(each =>
            $"nobody with {Inside(each.Groups)} received '{Label(each.Option)}'"
        );
        IEnumerable<string> entries =
            from option in stage.Options.Index()
            let given = stage.Feasible[option.Index] is { } condition ? [$"({condition.Text})"] : Array.Empty<string>()
            let conditions = given.Concat(
                found.Closed.Where(each => each.Option == option.Item).Select(each => Restrictions.Outside(each.Groups))
            )
            where conditions.Any()
            select $"{Deparser.Text(Label(option.Item))} = {Deparser.Text(string.Join(" & ", conditions))}";
        return $"In the data, {Listing.Of(facts)}. If that is by design, write feasible = {{ {string.Join(", ", entries)} }}.";
    }

    private static string Inside(List<PatientGroup> groups) => string.Join(" or ", groups.Select(group => group.Condition));

    /// <summary>Signs that only some patients faced a later decision, where no column says who.</summary>
    private static string? Unexplained(BoundModel model, BoundStage stage, Presence presence)
    {
        if (stage.Number == 1 || stage.Eligible is not null)
        {
            return null;
        }

        int filler = stage is { Options.Count: > 2, Source: { Options.Count: 0, Feasible.Count: 0 } }
            ? stage.Labels.ToList().FindIndex(IsFiller)
            : -1;
        if (filler >= 0)
        {
            string count = Numerals.Count(presence.Received.Count(option => option == filler), "patient");
            return $"'{stage.Labels[filler]}' is treated as an option, but looks like a filler for {count}. If it is a real option, list the options.";
        }

        int untreated = presence.Received.Where((option, row) => option < 0 && presence.Choosing[row]).Count();
        return untreated > 0 && model.Source.Missing != MissingData.Ipw
            ? $"The treatment is missing for {Numerals.Count(untreated, "patient")}, who are dropped from every stage."
            : null;
    }
}
