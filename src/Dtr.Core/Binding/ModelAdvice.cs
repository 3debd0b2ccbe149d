namespace Dtr.Core;

/// <summary>Notices what is allowed in a model but probably not meant.</summary>
internal static class ModelAdvice
{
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

    /// <summary>Looks for signs that only some patients faced a later decision, though the model has no eligible.</summary>
    public static void OnEligibility(BoundModel model, Screening screening, Table table, ICollection<Note> notes)
    {
        const string Remedy =
            "If they did not face this decision (responders, say), add eligible = \"...\" to the stage, so that they stay in the earlier ones.";
        foreach (BoundStage stage in model.Stages.Skip(1).Where(stage => stage.Eligible is null))
        {
            Presence presence = screening.Stages[stage.Number - 1];
            int untreated = presence.Received.Where((option, row) => option < 0 && presence.Choosing[row]).Count();
            if (untreated > 0 && model.Source.Missing != MissingData.Ipw)
            {
                notes.Add(
                    Note.Warning(
                        $"{stage.Title}: The treatment is missing for {Numerals.Count(untreated, "patient")}, who are dropped from every stage. {Remedy}"
                    )
                );
            }

            if (
                stage.Options.Count > 2
                && stage.Source is { Options.Count: 0, Feasible.Count: 0 }
                && Filler(stage, presence, table) is >= 0 and int filler
            )
            {
                string count = Numerals.Count(presence.Received.Count(option => option == filler), "patient");
                notes.Add(
                    Note.Warning(
                        $"{stage.Title}: '{stage.Labels[filler]}' is treated as an option, but looks like a filler for {count}. {Remedy} If it is a real option, list the options."
                    )
                );
            }
        }
    }

    /// <summary>Looks for an option that is probably another one mistyped: nearly its name, and very rare beside it.</summary>
    public static void OnLabels(BoundModel model, Screening screening, Table table, ICollection<Note> notes)
    {
        const int Rarity = 20;
        foreach (BoundStage stage in model.Stages.Where(stage => stage is { Options.Count: > 2, Source.Options.Count: 0 }))
        {
            int[] received = screening.Stages[stage.Number - 1].Received;
            int[] counts = [.. stage.Options.Select((_, option) => received.AsSpan().Count(option))];
            foreach ((int option, string label) in stage.Labels.Index().Where(entry => counts[entry.Index] > 0))
            {
                string suggestion = Spelling.Suggest(
                    label,
                    stage.Labels.Where((_, other) => counts[other] >= Rarity * counts[option])
                );
                if (suggestion.Length > 0 || counts[option] == 1)
                {
                    notes.Add(
                        Note.Warning(
                            $"{stage.Title}: '{label}' is treated as an option, though only {Numerals.Count(counts[option], "patient")} received it, "
                                + $"as in {table.DescribeRow(Array.IndexOf(received, option))}.{suggestion}"
                        )
                    );
                }
            }
        }
    }

    /// <summary>Looks for arms that no chain of patients' choices links to the reference, which the data cannot compare with it.</summary>
    public static void OnFeasibility(BoundStage stage, Presence presence, ICollection<Note> notes)
    {
        List<int> linked = [stage.Arms[0]];
        for (int next = 0; next < linked.Count && stage.Source.Feasible.Count > 0; next++)
        {
            bool[] open = presence.Feasible[linked[next]];
            linked.AddRange([
                .. stage
                    .Arms.Except(linked)
                    .Where(option => presence.Feasible[option].Where((also, row) => also && open[row]).Any()),
            ]);
        }

        if (stage.Source.Feasible.Count > 0 && linked.Count < stage.Arms.Count)
        {
            notes.Add(
                Note.Warning(
                    $"{stage.Title}: {Names(linked.Order())} are never open to the same patient as {Names(stage.Arms.Except(linked))}, "
                        + "so one reference cannot serve them all. Give each group of patients its own treatment column and stage, with eligible; "
                        + "or code both groups' options alike, such as 0 and 1, and put the group in main and contrast."
                )
            );
        }

        string Names(IEnumerable<int> options) => Listing.Quoted(options.Select(option => stage.Labels[option]));
    }

    public static IEnumerable<Note> OnMethod(Cohort cohort, Method method)
    {
        List<BoundStage> stages = [.. cohort.Stages.Select(data => data.Stage)];
        List<BoundStage> omitting = stages.FindAll(stage => Omitted(stages, stage).Any());
        if (method == Method.QLearning && omitting.Count > 0)
        {
            string where = omitting is [var only]
                ? only.Title
                : $"Stages {Listing.Of(omitting.Select(stage => Numerals.Exact(stage.Number)))}";
            yield return Note.Warning(
                $"{where}: main and contrast omit the earlier treatment {Listing.Quoted(omitting.SelectMany(stage => Omitted(stages, stage)).Distinct())}. "
                    + "In Q-learning, the earlier effect then reaches the fit only through this stage's covariates."
            );
        }

        foreach (BoundStage stage in stages)
        {
            if (method != Method.QLearning && stage.Variance is not null)
            {
                yield return Note.Info($"{stage.Title}: variance weights Q-learning only; {method.Title()} does not use it.");
            }

            if (stage.Source.Dropout.HasValue && cohort.Model.Source.Missing != MissingData.Ipw)
            {
                yield return Note.Warning(
                    $"{stage.Title}: dropout is not used, because the model does not set missing = \"ipw\"."
                );
            }
        }
    }

    private static IEnumerable<string> Omitted(List<BoundStage> stages, BoundStage stage) =>
        stages
            .Where(earlier => earlier.Number < stage.Number)
            .Select(earlier => earlier.Treatment.Name)
            .Except(stage.QInputs.SelectMany(input => input.Tree.ColumnNames()));

    /// <summary>An option with a filler's name, or one that exactly the patients on one side of some yes-or-no column have; else -1.</summary>
    private static int Filler(BoundStage stage, Presence presence, Table table)
    {
        List<string> labels = [.. stage.Labels];
        int named = labels.FindIndex(label => Fillers.Contains(label, StringComparer.OrdinalIgnoreCase));
        return named >= 0
            ? named
            : Enumerable.Range(0, labels.Count).FirstOrDefault(option => table.Columns.Any(column => Tells(column, option)), -1);

        bool Tells(Column column, int option)
        {
            var sides = new Cell?[2];
            for (int row = 0; row < column.Length; row++)
            {
                if (
                    presence.Received[row] >= 0
                    && (sides[presence.Received[row] == option ? 1 : 0] ??= column[row]) != column[row]
                )
                {
                    return false;
                }
            }

            return sides[0] != sides[1];
        }
    }
}
