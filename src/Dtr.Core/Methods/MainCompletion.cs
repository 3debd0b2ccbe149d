namespace Dtr.Core;

/// <summary>
/// Adds to each stage's main formula the contrast's terms that it lacks, and a dose's curvature's. The weights of dWOLS balance the options, but only a
/// term in main absorbs a covariate's own effect, which would otherwise bias the contrast.
/// </summary>
internal static class MainCompletion
{
    /// <summary>The same object, unless some main lacks a term.</summary>
    public static Cohort WithContrastTerms(Cohort cohort, string method, ICollection<Note> notes) =>
        With(_ => true, cohort, $"{method} needs each of the contrast's terms there too.", notes);

    /// <summary>The same object, unless some main lacks the contrast's intercept.</summary>
    public static Cohort WithIntercept(Cohort cohort, string method, ICollection<Note> notes) =>
        With(
            term => term.Parts.Count == 0,
            cohort,
            $"Without it, the rule of {method} would depend on the outcome's origin.",
            notes
        );

    private static Cohort With(Predicate<Term> isNeeded, Cohort cohort, string reason, ICollection<Note> notes)
    {
        BoundStage[] stages = [.. cohort.Model.Stages];
        List<(BoundStage, string)> additions = [];
        foreach (StageData data in cohort.Stages.Where(data => data.Stage.Nonlinear is null))
        {
            BoundStage stage = data.Stage;
            Coding effects = stage.Contrast.Coding.With(stage.Curvature.Coding, stage.Curvature.Coding.Terms);
            if (Lacking(data, effects).FindAll(isNeeded) is { Count: > 0 } terms)
            {
                stages[stage.Number - 1] = stage with { Main = Extended(stage, effects, terms) };
                additions.Add((stage, $"{Listing.Of(terms.Select(term => term.Name))} added to main."));
            }
        }

        if (additions.Count == 0)
        {
            return cohort;
        }

        notes.Add(StageFindings.Inform(additions, reason).Single());
        return CohortBuilder.Rebuild(cohort.Model with { Stages = [.. stages] }, cohort.Table) with { Sample = cohort.Sample };
    }

    private static List<Term> Lacking(StageData data, Coding effects)
    {
        if (effects.Terms.All(term => data.Main.Names.Contains(term.Name)))
        {
            return [];
        }

        // Candidates may span anything, being more than the patients, and only some of them will be kept.
        if (data.Stage.HasCandidates)
        {
            return [.. effects.Terms.ExceptBy(data.Main.Names, term => term.Name)];
        }

        Design columns = Design.Join(data.Size, data.Contrast.Columns, data.Curvature?.Columns ?? Design.Of(data.Size));
        bool[] isNew = ColumnSpan.Extends(data.Main.Columns, columns, data.Active);
        return [.. effects.Terms.Where((_, index) => isNew[index])];
    }

    private static Formula Extended(BoundStage stage, Coding effects, List<Term> terms)
    {
        Coding coding = stage.Main.Coding.With(effects, terms);
        return stage.Main with
        {
            Variables = [.. stage.Main.Variables, .. stage.Contrast.Variables, .. stage.Curvature.Variables],
            Coding = coding with { Terms = [.. coding.Terms.OrderBy(term => term.Parts.Count > 0)] },
        };
    }
}
