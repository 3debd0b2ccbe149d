using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables that set the paper's numbers beside ours.</summary>
internal static class PaperTables
{
    public const string Title = "Schulte, Tsiatis, Laber and Davidian (2014), section 6, run again";

    public static string Verdict(Reproduction reproduction)
    {
        int all = reproduction.Comparisons.Count;
        int agreeing = reproduction.Comparisons.Count(number => number.Agrees);
        string rest = agreeing == all ? "" : $"; {Digits.Whole(all - agreeing)} {(all - agreeing == 1 ? "differs" : "differ")}";
        return $"Ours agree with {Digits.Whole(agreeing)} of the {Numerals.Count(all, "published number")} within Monte Carlo "
            + $"error and rounding{rest}.";
    }

    public static string Run(Reproduction reproduction)
    {
        Study[] studies = [.. reproduction.Figures.Select(figure => figure.Study), reproduction.Table];
        string backends = string.Join(", ", studies.Select(study => Phrases.Backend(study.Backend)).Distinct());
        return $"{Numerals.Count(studies.Sum(study => study.Cells.Count), "cell")} of "
            + $"{Numerals.Count(reproduction.Table.Options.Replicates, "replicate")}"
            + FormattableString.Invariant(
                $", seed {reproduction.Table.Options.Seed}. Back end: {backends}, {Phrases.Seconds(reproduction.Seconds)}."
            );
    }

    public static Grid Comparisons(IEnumerable<PublishedNumber> numbers)
    {
        var grid = new Grid([
            GridColumn.Label(""),
            GridColumn.Number("Published"),
            .. GridColumn.Simulated("Ours"),
            GridColumn.Label(""),
        ]);
        foreach (IGrouping<string, PublishedNumber> section in numbers.GroupBy(number => number.Section))
        {
            grid.AddSection(section.Key);
            foreach (PublishedNumber number in section)
            {
                grid.Add(
                    [number.Quantity, number.Published, .. Digits.WithMcse(number.Ours), number.Agrees ? "agrees" : "DIFFERS"],
                    number.Agrees ? RowKind.Plain : RowKind.Marked
                );
            }
        }

        return grid;
    }

    /// <summary>Our Table 1, in the paper's layout.</summary>
    public static Grid TableOne(Study study)
    {
        ValueList<MethodSummary> methods = study.Cells[0].Methods;
        var grid = new Grid([
            GridColumn.Label("Parameter"),
            GridColumn.Number("Truth"),
            .. methods.SelectMany(method =>
                (GridColumn[])
                    [.. GridColumn.Simulated("Mean", method.Method.Short()), .. GridColumn.Simulated("SD", method.Method.Short())]
            ),
            .. GridColumn.Simulated("MSE ratio"),
        ]);
        for (int j = 0; j < methods[0].Contrast.Count; j++)
        {
            grid.Add([
                StudyWording.Coefficient(study, methods[0].Contrast[j]),
                methods[0].Contrast[j].Truth.Select(truth => Numerals.Rounded(truth, 6)).Or(""),
                .. methods.SelectMany(method =>
                    (string[])[.. Digits.WithMcse(method.Contrast[j].Mean), .. Digits.WithMcse(method.Contrast[j].Sd)]
                ),
                .. Digits.WithMcse(methods[^1].Contrast[j].MseRatio),
            ]);
        }

        return grid.WithoutEmptyColumns();
    }

    public static Grid Pairs(PaperFigure figure)
    {
        string[] models = ["Propensity model", "Outcome model"];
        var grid = new Grid(
            models.SelectMany(model =>
                (GridColumn[])[GridColumn.Number("Coefficient", model), GridColumn.Number("Mean t", model)]
            )
        );
        foreach (MisspecifiedPair pair in figure.Pairs)
        {
            grid.Add([
                Digits.Fixed(pair.Propensity, 2),
                Digits.Fixed(pair.PropensityStatistic, 2),
                Digits.Fixed(pair.Outcome, 3),
                Digits.Fixed(pair.OutcomeStatistic, 2),
            ]);
        }

        return grid;
    }
}
