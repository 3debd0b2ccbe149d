namespace Dtr.Core;

/// <summary>Looks for patients whom the model treats as having had a choice that they did not have.</summary>
internal static class ChoiceChecks
{
    private const string Remedy =
        "Patients who did not face a decision (responders, say) must be left out of it by eligible, which keeps them in the earlier ones.";

    private const string WriteEligible = "Write eligible = ";

    private const string WriteFeasible = "If that is by design, write feasible = ";

    private static readonly string[] Fillers =
    [
        "none",
        "no treatment",
        "no change",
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

    /// <summary>How a label begins that says the patient went on as before, or was not randomised again.</summary>
    private static readonly string[] FillerWords =
    [
        "CONTINUE",
        "CONTINUED",
        "CONTINUES",
        "CONTINUING",
        "CONTINUATION",
        "CONT",
        "MAINTAIN",
        "MAINTAINED",
        "MAINTENANCE",
        "SAME",
        "UNCHANGED",
        "NOT",
        "INELIGIBLE",
        "SKIP",
        "SKIPPED",
        "RESPONDER",
        "RESPONDED",
        "REMISSION",
        "REMITTED",
    ];

    public static bool IsFiller(string label) =>
        Fillers.Contains(label, StringComparer.OrdinalIgnoreCase) || FillerWords.Contains(ColumnNames.Stem(label));

    /// <summary>What to make of groups that are only <see cref="Restrictions.Suspect"/>, given the condition that leaves them out.</summary>
    public static string IfFiller(string eligible) =>
        $"If that was known before the treatment and left them no choice, the cell is a filler: write eligible = {Deparser.Text(eligible)}.";

    /// <summary>Whether a note says that the data show, and do not just suggest, a restriction which the model lacks.</summary>
    public static bool ShowsRestriction(Note note) =>
        note.Message.Contains(WriteEligible, StringComparison.Ordinal)
        || note.Message.Contains(WriteFeasible, StringComparison.Ordinal);

    /// <summary>Warns of missing treatments and of options named like fillers, without the search of the columns that <see cref="Run"/> adds.</summary>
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
        List<(BoundStage, string)> doses = [];
        Column? cluster = model.Sampling.Cluster is { } named ? used.Find(named) : null;
        List<Column> outcomes = [.. model.OutcomeColumns.Select(name => used.Find(name)!)];
        foreach (BoundStage stage in model.Stages)
        {
            Presence presence = screening.Stages[stage.Number - 1];
            if (IsDoseInDisguise(stage))
            {
                doses.Add((stage, $"Each of its {stage.Options.Count} different numbers is taken as an option of its own."));
            }

            if (stage is { Dose: not null, Number: 1 })
            {
                continue;
            }

            Column received = used.Find(stage.Treatment.Name)!;
            Column? previous = stage.Number == 1 ? null : used.Find(model.Stages[stage.Number - 2].Treatment.Name);
            Column treatment = stage.Dose is null ? received : DoseCells.AsOptions(received, previous);
            bool keepsUntreated = stage.Number > 1 && model.Source.Missing != MissingData.Error;
            int[] rows =
            [
                .. Enumerable
                    .Range(0, table.RowCount)
                    .Where(row => presence.Choosing[row] && (keepsUntreated || presence.Received[row] >= 0)),
            ];
            (List<Column> deciders, HashSet<string> later) = Deciders(model, stage, used, table);
            bool IsFeasible(Cell option, int row) => stage.Dose is null && presence.Feasible[stage.Options.IndexOf(option)][row];
            Restrictions found = Restrictions.Find(treatment, previous, rows, deciders, IsFeasible, cluster);
            bool LeftTheStudy(int row) => treatment[row].IsMissing && model.Source.Missing == MissingData.Ipw;
            string? finding = rows.Except(found.Deviations).Any(row => !found.HadChoice(row) && !LeftTheStudy(row))
                ? $"{found.Describe(treatment, rows, table.DescribeRow)}, so it looks like a filler and no choice. "
                    + $"{WriteEligible}{Deparser.Text(Eligible(stage, found))}."
                : null;
            if (finding is null && previous is not null)
            {
                int[] stayed = Array.FindAll(rows, row =>
                    !treatment[row].IsMissing || outcomes.TrueForAll(column => !column.IsMissingAt(row))
                );
                Restrictions suspected = Restrictions.Suspect(treatment, previous, stayed, deciders, table, later, cluster);
                finding =
                    suspected.NoChoice.Count == 0
                        ? null
                        : $"{suspected.Describe(treatment, stayed, table.DescribeRow)}. {IfFiller(Eligible(stage, suspected))}";
            }

            finding ??= FillerDose(stage, presence, received) ?? Unexplained(model, stage, presence);
            unchosen.AddRange(finding is null ? [] : [(stage, finding)]);
            closed.AddRange(found.Closed.Count == 0 ? [] : [(stage, Closed(stage, found))]);
        }

        return
        [
            .. StageFindings.Warn(
                doses,
                "For a dose, write dose = [least, greatest]. If they are options, list them in options.",
                Doubt.Data
            ),
            .. StageFindings.Warn(unchosen, Remedy, Doubt.Data),
            .. StageFindings.Warn(closed, "Otherwise the rule may give an option to patients who never get it.", Doubt.Rule),
        ];
    }

    private static bool IsDoseInDisguise(BoundStage stage) =>
        stage is { Options.Count: > DoseCells.MostOptions, Source.Options.Count: 0, Treatment.Kind: ColumnKind.Number };

    private static string? FillerDose(BoundStage stage, Presence presence, Column received) =>
        stage is { Dose: not null, Eligible: null }
        && DoseCells.Filler(received.AsNumbers().Where((_, row) => presence.Choosing[row])) is var (dose, patients)
            ? $"{Numerals.Exact(dose)} is treated as a dose, but looks like a filler for {Numerals.Count(patients, "patient")}. "
                + "If it is a real dose, write eligible = \"TRUE\"; if not, add a column that says who they are."
            : null;

    /// <summary>The columns that may have decided a stage's treatment, and the names of those that surely came after it.</summary>
    private static (List<Column> Deciders, HashSet<string> Later) Deciders(
        BoundModel model,
        BoundStage stage,
        Table used,
        Table table
    )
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
            .. model.OutcomeColumns.Except(known),
        ];
        List<Column> deciders = Restrictions.Deciders(table, stage.Treatment.Name, known, later);
        return (deciders.ConvertAll(column => used.Columns.FirstOrDefault(own => own.Name == column.Name) ?? column), later);
    }

    private static string Eligible(BoundStage stage, Restrictions found) =>
        (stage.Eligible is { } given ? $"({given.Text}) & " : "") + Restrictions.Outside(found.NoChoice);

    private static string Closed(BoundStage stage, Restrictions found)
    {
        string Label(Cell option) => option.Label(stage.Treatment.Kind);
        IEnumerable<string> facts = found.Closed.Select(each =>
            $"nobody with {Restrictions.Inside(each.Groups)} received '{Label(each.Option)}'"
        );
        IEnumerable<string> entries =
            from option in stage.Options.Index()
            let given = stage.Feasible[option.Index] is { } condition ? [$"({condition.Text})"] : Array.Empty<string>()
            let conditions = given.Concat(
                found.Closed.Where(each => each.Option == option.Item).Select(each => Restrictions.Outside(each.Groups))
            )
            where conditions.Any()
            select $"{Deparser.Text(Label(option.Item))} = {Deparser.Text(string.Join(" & ", conditions))}";
        return $"In the data, {Listing.Of(facts)}. {WriteFeasible}{{ {string.Join(", ", entries)} }}.";
    }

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
            return $"'{stage.Labels[filler]}' is treated as an option, but looks like a filler for {count}. If it is a real option, list the options; if not, add a column that says who they are.";
        }

        int untreated = presence.Received.Where((option, row) => option < 0 && presence.Choosing[row]).Count();
        return untreated > 0 && model.Source.Missing != MissingData.Ipw
            ? $"The treatment is missing for {Numerals.Count(untreated, "patient")}, who are dropped from every stage. If they left the study, set missing = \"ipw\"."
            : null;
    }
}
