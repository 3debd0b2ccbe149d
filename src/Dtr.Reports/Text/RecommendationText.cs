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
        RegimeDefinition? regime
    )
    {
        Codebook options = regime?.OptionLabels ?? Codebook.Empty;
        var grid = new Grid([
            id is null ? new GridColumn("Row", CellKind.Key) : GridColumn.Label(id.Name),
            new GridColumn("Stage", CellKind.Key),
            GridColumn.Label("Give"),
            GridColumn.Range($"{Digits.Level(level)} CI of the dose"),
            GridColumn.Number(SurvivalWording.AdvantageTitle(regime)),
            GridColumn.Range($"{Digits.Level(level)} CI"),
            GridColumn.Label("Over"),
            GridColumn.Label("Note"),
        ]);
        foreach ((int place, Recommendation recommendation) in recommendations.Index())
        {
            grid.Add([id?.TextAt(place) ?? Numerals.Exact(place + 1), .. Cells(recommendation, options, regime)]);
        }

        page.Table(grid.WithoutEmptyColumns());
        page.Gap();
        page.Line(Totals(recommendations));
        if (recommendations.OfType<Treat>().Any(treat => !treat.IsOnlyOption && !treat.Advantage.HasValue))
        {
            page.Line(SearchWording.NoAdvantage);
        }

        int outside = recommendations.Count(each =>
            each is Treat { OutsideRange.Count: > 0 } or GiveDose { OutsideRange.Count: > 0 }
        );
        if (outside > 0)
        {
            page.Line($"Outside the range of the data: {Digits.Whole(outside)}.");
        }
    }

    private static string[] Cells(Recommendation recommendation, Codebook options, RegimeDefinition? regime) =>
        recommendation switch
        {
            Treat treat =>
            [
                Digits.Whole(treat.Stage),
                $"{treat.Treatment} = {options.Show(treat.Treatment, treat.Option)}",
                "",
                .. Cells(
                    treat.Advantage.Select(gain => new Advantage(
                        options.Show(treat.Treatment, gain.Over),
                        SurvivalWording.Advantage(regime, gain.Estimate)
                    ))
                ),
                Remark(treat),
            ],
            GiveDose dosed => [Digits.Whole(dosed.Stage), .. Cells(dosed), "", "", "", Remark(dosed)],
            Undetermined unknown => [Digits.Whole(unknown.Stage), "undetermined", "", "", "", "", unknown.Reason],
            _ => ["", "no decision", "", "", "", "", ((NoDecision)recommendation).Reason],
        };

    private static string[] Cells(Maybe<Advantage> advantage) =>
        advantage
            .Select(gain => (string[])[Digits.Value(gain.Estimate, 2), Digits.Range(gain.Estimate, 2), gain.Over])
            .Or(["", "", ""]);

    /// <summary>A dose has the same digits however wide its interval is, since it is to be given.</summary>
    private static string[] Cells(GiveDose dosed) =>
        [
            $"{dosed.Treatment} = {Numerals.Rounded(dosed.Dose)}",
            dosed.Interval.Select(ends => $"({Numerals.Rounded(ends.Lower)}, {Numerals.Rounded(ends.Upper)})").Or(""),
        ];

    private static string Remark(GiveDose dosed)
    {
        string[] limit =
            dosed.BendsWrongWay ? ["the better end: the curve has no peak"]
            : dosed.IsAtEnd ? ["at the end of the range"]
            : [];
        string[] thin = dosed.FewSimilar ? ["few similar patients received such a dose"] : [];
        return string.Join("; ", [.. limit, .. Outside(dosed.OutsideRange), .. thin]);
    }

    private static string[] Outside(ValueList<string> columns) =>
        columns.Count == 0 ? [] : [$"outside the data's range: {string.Join(", ", columns)}"];

    private static string Remark(Treat treat)
    {
        string[] only = treat.IsOnlyOption ? ["the only feasible option"] : [];
        string[] outside = Outside(treat.OutsideRange);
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
            (recommendations.Count(each => each is Treat or GiveDose), "with a recommendation"),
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
