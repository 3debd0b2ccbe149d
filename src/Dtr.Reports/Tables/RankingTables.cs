using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables of a ranking of methods, and what is said under them.</summary>
internal sealed class RankingTables(MethodRanking ranking, Fit fit)
{
    public const string Title = "Which method? By cross-fitted AIPW value, on the same folds";

    public const string AgreementTitle = "How often two methods' regimes give a patient the same option";

    public const string FixedName = "Best fixed";

    /// <summary>With more stages than this, only the agreement at all of them is shown.</summary>
    private const int MostStages = 6;

    private IEnumerable<Estimate> Differences =>
        ranking.Methods.SelectMany(row => row.DifferenceFromBest.AsEnumerable().Concat(row.DifferenceFromFixed.AsEnumerable()));

    public Grid Values()
    {
        double level = fit.Options.Intervals.Level;
        var values = new EstimateColumns(level, ranking.Methods.Select(row => row.Value), Density.Brief);
        var differences = new EstimateColumns(level, Differences, Density.WithoutErrors);
        string[] Difference(Maybe<Estimate> estimate) =>
            estimate is { HasValue: true, Value: { Interval.HasValue: false } point }
                ? [Digits.Beside(point.Value, Digits.Spread(ranking.Methods[0].Value), 3), "", "", ""]
                : differences.Cells(estimate.AsEnumerable().FirstOrDefault(), tested: false);

        var grid = new Grid([
            GridColumn.Label(""),
            .. values.Under("Value")[..2],
            .. differences.Under("Less the first", "Diff."),
            .. differences.Under("Less best fixed", "Diff."),
        ]);
        foreach (RankedMethod row in ranking.Methods)
        {
            grid.Add([
                $"{Digits.Whole(row.Rank)}. {row.Method.Short()}",
                .. values.Cells(row.Value)[..2],
                .. Difference(row.DifferenceFromBest),
                .. Difference(row.DifferenceFromFixed),
            ]);
        }

        foreach (FixedSequence sequence in ranking.BestFixed.AsEnumerable())
        {
            grid.Add([FixedName, .. values.Cells(sequence.Value)[..2], .. Difference(default), .. Difference(default)]);
        }

        return grid.WithoutEmptyColumns();
    }

    public IEnumerable<string> Key()
    {
        foreach (FixedSequence sequence in ranking.BestFixed.AsEnumerable())
        {
            yield return $"The best fixed sequence gives everyone {sequence.Words}.";
        }

        yield return $"Differences are paired, and {(fit.Model.Goal == Goal.Maximize ? "above" : "below")} 0 favours the method. "
            + "Their intervals do not allow for the choice of the best, whose value is a little flattered.";

        if (Differences.Any(difference => !difference.Interval.HasValue))
        {
            yield return "A difference has no interval where the same held-out patients followed both regimes. "
                + "Regimes that gave them all the same options tie, and their values differ only by the working models.";
        }

        List<string> close =
        [
            .. from row in ranking.Methods
            from difference in row.DifferenceFromBest.AsEnumerable()
            where row.Rank > 1 && difference.PValue.Or(1) >= 1 - fit.Options.Intervals.Level
            select row.Method.Title(),
        ];
        if (close.Count > 0)
        {
            yield return $"{Listing.Of(close)} cannot be told from {ranking.Methods[0].Method.Title()}, which ranks first.";
        }
    }

    public Grid Agreement()
    {
        List<StageFit> stages = fit.Stages.Count is > 1 and <= MostStages ? [.. fit.Stages] : [];
        var grid = new Grid([
            GridColumn.Label(""),
            .. stages.Select(stage => GridColumn.Number($"Stage {Digits.Whole(stage.Number)}")),
            GridColumn.Number(fit.Stages.Count > 1 ? "Every stage" : "Patients"),
        ]);
        foreach (MethodAgreement pair in ranking.Agreement)
        {
            grid.Add([
                $"{pair.First.Short()} and {pair.Second.Short()}",
                .. stages.Select(stage => pair.Stages[stage.Number - 1].Select(Digits.Percent).Or("")),
                Digits.Percent(pair.Throughout),
            ]);
        }

        return grid.WithoutEmptyColumns();
    }
}
