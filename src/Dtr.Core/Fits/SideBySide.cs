namespace Dtr.Core;

/// <summary>Fits of one model to the same patients by several methods, which are ranked if cross-fitted values were asked for.</summary>
/// <param name="Analyses">The fits, in the order given.</param>
/// <param name="Ranking">Their ranking, if there is one.</param>
/// <param name="Notes">What concerns the ranking, or why there is none.</param>
internal sealed record SideBySide(IReadOnlyList<Analysis> Analyses, Maybe<MethodRanking> Ranking, ValueList<Note> Notes)
{
    public static SideBySide Of(IReadOnlyList<Analysis> analyses)
    {
        Fit first = analyses[0].Fit;
        if (!first.Options.CrossFit && analyses.Count(analysis => analysis.Fit.Options.Method.Searches()) > 1)
        {
            // A verdict for each search could disagree, and would not allow for the choice among them.
            const string Untested =
                "A search finds some rule even in noise. --cross-fit ranks the methods, and tests whether any of them gains by tailoring.";
            return new(analyses, default, [Note.Info(Untested)]);
        }

        if (analyses.Count == 1 || !first.Options.CrossFit)
        {
            return new([.. analyses.Select(Searching.WithTailoring)], default, []);
        }

        if (first.Model.Imputation.HasValue)
        {
            return Unranked("A ranking does not combine with multiple imputation. Rank them in one imputed data set at a time.");
        }

        return Results
            .Catch(() => new MethodRanker([.. analyses.Select(analysis => analysis.CrossFitted!)]).Rank())
            .Match(ranking => new SideBySide(analyses, ranking, ranking.Notes), problem => Unranked(problem.Message));

        SideBySide Unranked(string reason) =>
            new(analyses, default, [Note.Warning($"The methods are not ranked. {reason}", Doubt.Value)]);
    }
}
