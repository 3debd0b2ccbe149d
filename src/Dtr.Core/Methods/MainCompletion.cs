namespace Dtr.Core;

/// <summary>
/// Adds to each stage's main formula the contrast's terms that it lacks. The weights of dWOLS balance the options, but only a
/// term in main absorbs a covariate's own effect, which would otherwise bias the contrast.
/// </summary>
internal static class MainCompletion
{
    /// <summary>The same object, unless some main lacks a term.</summary>
    public static Cohort WithContrastTerms(Cohort cohort, string method, ICollection<Note> notes)
    {
        BoundStage[] stages = [.. cohort.Model.Stages];
        List<(BoundStage, string)> additions = [];
        foreach (StageData data in cohort.Stages.Where(data => data.Stage.Nonlinear is null))
        {
            BoundStage stage = data.Stage;
            if (Lacking(data) is { Count: > 0 } terms)
            {
                stages[stage.Number - 1] = stage with { Main = Extended(stage, terms) };
                additions.Add((stage, $"{Listing.Of(terms.Select(term => term.Name))} added to main."));
            }
        }

        if (additions.Count == 0)
        {
            return cohort;
        }

        notes.Add(StageFindings.Inform(additions, $"{method} needs each of the contrast's terms there too.").Single());
        return CohortBuilder.Rebuild(cohort.Model with { Stages = [.. stages] }, cohort.Table) with { Sample = cohort.Sample };
    }

    private static List<Term> Lacking(StageData data)
    {
        if (data.Contrast.Names.All(data.Main.Names.Contains))
        {
            return [];
        }

        bool[] isNew = ColumnSpan.Extends(data.Main.Columns, data.Contrast.Columns, data.Active);
        return [.. data.Stage.Contrast.Coding.Terms.Where((_, index) => isNew[index])];
    }

    private static Formula Extended(BoundStage stage, List<Term> terms)
    {
        Coding coding = stage.Main.Coding.With(stage.Contrast.Coding, terms);
        return stage.Main with
        {
            Variables = [.. stage.Main.Variables, .. stage.Contrast.Variables],
            Coding = coding with { Terms = [.. coding.Terms.OrderBy(term => term.Parts.Count > 0)] },
        };
    }
}
