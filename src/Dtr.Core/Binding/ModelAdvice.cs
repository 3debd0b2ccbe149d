namespace Dtr.Core;

/// <summary>Warnings about what is allowed in a model but probably not meant.</summary>
internal static class ModelAdvice
{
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

    /// <summary>Looks for arms whose contrast is not identified: no chain of overlapping feasible sets links them to the reference.</summary>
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

    public static IEnumerable<Note> OnUnusedDropout(BoundModel model) =>
        StageFindings.Warn(
            from stage in model.Stages
            where stage.Source.Dropout.HasValue && model.Source.Missing != MissingData.Ipw
            select (stage, "dropout is not used,"),
            "because the model does not set missing = \"ipw\".",
            Doubt.Data
        );
}
