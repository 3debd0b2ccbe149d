using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Recommendations as plain text: a row for each patient, then the totals.</summary>
internal static class RecommendationText
{
    public static void Write(
        TextPage page,
        IReadOnlyList<Recommendation> recommendations,
        double level,
        Column? id,
        Codebook options
    )
    {
        var grid = new Grid([
            id is null ? new GridColumn("Row", CellKind.Key) : GridColumn.Label(id.Name),
            new GridColumn("Stage", CellKind.Key),
            GridColumn.Label("Give"),
            GridColumn.Number("Advantage"),
            GridColumn.Range($"{Digits.Level(level)} CI"),
            GridColumn.Label("Over"),
            GridColumn.Label("Note"),
        ]);
        foreach ((int place, Recommendation recommendation) in recommendations.Index())
        {
            grid.Add([id?.TextAt(place) ?? Numerals.Exact(place + 1), .. Cells(recommendation, options)]);
        }

        page.Table(grid.WithoutEmptyColumns());
        page.Gap();
        page.Line(Totals(recommendations));
        if (recommendations.OfType<Treat>().Any(treat => !treat.IsOnlyOption && !treat.Advantage.HasValue))
        {
            page.Line(SearchWording.NoAdvantage);
        }

        int outside = recommendations.OfType<Treat>().Count(treat => treat.OutsideRange.Count > 0);
        if (outside > 0)
        {
            page.Line($"Outside the range of the data: {Digits.Whole(outside)}.");
        }
    }

    private static string[] Cells(Recommendation recommendation, Codebook options) =>
        recommendation switch
        {
            Treat treat =>
            [
                Digits.Whole(treat.Stage),
                $"{treat.Treatment} = {options.Show(treat.Treatment, treat.Option)}",
                .. Cells(treat.Advantage.Select(gain => gain with { Over = options.Show(treat.Treatment, gain.Over) })),
                Remark(treat),
            ],
            Undetermined unknown => [Digits.Whole(unknown.Stage), "undetermined", "", "", "", unknown.Reason],
            _ => ["", "no decision", "", "", "", ((NoDecision)recommendation).Reason],
        };

    private static string[] Cells(Maybe<Advantage> advantage) =>
        advantage
            .Select(gain => (string[])[Digits.Value(gain.Estimate, 2), Digits.Range(gain.Estimate, 2), gain.Over])
            .Or(["", "", ""]);

    private static string Remark(Treat treat)
    {
        string[] only = treat.IsOnlyOption ? ["the only feasible option"] : [];
        string[] outside =
            treat.OutsideRange.Count == 0 ? [] : [$"outside the data's range: {string.Join(", ", treat.OutsideRange)}"];
        string[] thin =
            treat.FewSimilar.Count == 0 || outside.Length > 0
                ? []
                : [$"few similar patients received {string.Join(" or ", treat.FewSimilar)}"];
        return string.Join("; ", [.. only, .. outside, .. thin]);
    }

    private static string Totals(IReadOnlyList<Recommendation> recommendations)
    {
        (int Count, string What)[] totals =
        [
            (recommendations.OfType<Treat>().Count(), "with a recommendation"),
            (recommendations.OfType<NoDecision>().Count(), "with no decision to make"),
            (recommendations.OfType<Undetermined>().Count(), "undetermined"),
        ];
        string parts = string.Join(
            ", ",
            totals.Where(total => total.Count > 0).Select(total => $"{Digits.Whole(total.Count)} {total.What}")
        );
        return Numerals.Count(recommendations.Count, "patient") + (parts.Length > 0 ? $": {parts}." : ".");
    }
}
