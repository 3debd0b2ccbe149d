namespace Dtr.Core;

/// <summary>Notices a design that the model misdescribes, and regimes that rest on few patients.</summary>
internal static class ComparisonChecks
{
    /// <summary>One follower gives a mean, but no standard error.</summary>
    public const int FewestFollowers = 2;

    /// <summary>Fewer patients than this say little of their group's variance.</summary>
    private const int FewInCell = 5;

    /// <summary>The same for clusters, whatever their sizes.</summary>
    private const int FewClusters = 8;

    /// <summary>The regimes come from the model's account of who was randomised among what, so one that the data contradict is refused.</summary>
    public static void RequireStatedDesign(IEnumerable<Note> notes)
    {
        if (notes.Any(ChoiceChecks.ShowsRestriction))
        {
            throw ProblemException.Model(
                "The data show a restriction that the model lacks, so its embedded regimes would not be the trial's. Add it as the warning "
                    + "says. If those patients left the study, set missing = \"ipw\"; and if it is an accident, name the regimes with --regime."
            );
        }
    }

    /// <summary>Responders and non-responders whose options are coded alike look like one group, unless the model tells them apart.</summary>
    public static IEnumerable<Note> OnUndividedStages(Cohort cohort, Table data)
    {
        const string Remedy =
            "If groups such as responders and non-responders were randomised separately, give each its own stage with eligible, "
            + "and each will have its own choice. The stages may share the column.";
        List<(BoundStage, string)> findings =
        [
            .. from stage in cohort.Stages.Skip(1)
            where stage.Stage.Eligible is null && stage.Active.Total() == cohort.Complete.Total()
            where Randomisation.Among(stage, stage.Rows).Count == 1
            select (stage.Stage, "Each regime gives all its patients the same option here."),
        ];
        return data.Columns.Any(column => ColumnNames.IsResponse(column.Name))
            ? StageFindings.Warn(findings, Remedy, Doubt.Data)
            : StageFindings.Inform(findings, Remedy);
    }

    /// <summary>Why a regime has no estimate; null if it has one.</summary>
    public static string? Unestimable(Adherence adherence) =>
        adherence.Gap is { } gap
            ? $"of the {Numerals.Count(gap.Reached.Length, "patient")} to whom it gives '{gap.Option}' at stage {gap.Stage.Number}, none received that"
        : adherence.Followers < FewestFollowers
            ? $"{(adherence.Followers == 0 ? "nobody" : "only 1 patient")} followed it at every stage"
        : null;

    public static IEnumerable<Note> OnLeftOut(IEnumerable<(string Name, string Why)> regimes)
    {
        const int MostSpeltOut = 4;
        List<IGrouping<string, string>> reasons = [.. regimes.GroupBy(regime => regime.Why, regime => regime.Name)];
        IEnumerable<string> sentences = reasons
            .Take(MostSpeltOut)
            .Select(names => $"There is no estimate for {Listing.Quoted(names)}: {names.Key}.");
        List<string> others = [.. reasons.Skip(MostSpeltOut).SelectMany(names => names)];
        if (reasons.Count > 0)
        {
            yield return Note.Warning(
                string.Join(' ', others.Count == 0 ? sentences : sentences.Append($"Likewise for {Listing.Quoted(others)}."))
                    + " A regime that is left out of the comparison may yet be the best.",
                Doubt.Data
            );
        }
    }

    public static IEnumerable<Note> OnFewFollowers(IEnumerable<(string Name, Adherence Adherence, RegimeMean Mean)> regimes)
    {
        List<string> few = [];
        foreach ((string name, Adherence adherence, RegimeMean mean) in regimes)
        {
            if (mean.EffectiveSize < Valuation.FewFollowers)
            {
                few.Add(
                    $"'{name}' ({Numerals.Count(adherence.Followers, "patient")}, worth {Numerals.Rounded(mean.EffectiveSize, 2)} once weighted)"
                );
            }
            else if (mean.Clusters is < FewClusters and int clusters)
            {
                few.Add($"'{name}' (in only {Numerals.Count(clusters, "cluster")})");
            }
            else if (adherence.Cells.MinBy(cell => cell.Followed) is { Followed: < FewInCell } cell)
            {
                few.Add(
                    $"'{name}' ({cell.Followed} of the {cell.Reached.Length} to whom it gives '{cell.Option}' at stage {cell.Stage.Number})"
                );
            }
        }

        if (few.Count > 0)
        {
            yield return Note.Warning(
                $"Few patients followed {Listing.Of(few)}. Such a regime's estimates and intervals are unreliable, and so are the tests "
                    + "and the set of best that include it.",
                Doubt.Value
            );
        }
    }
}
