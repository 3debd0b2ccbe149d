using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The report of a comparison of regimes.</summary>
internal static class ComparisonPage
{
    /// <summary>The pairs of 8 regimes. More are folded away.</summary>
    private const int MostPairsShown = 28;

    public static HtmlPage Of(RegimeComparison comparison, string? dataName)
    {
        Model model = comparison.Model;
        var page = new HtmlPage(
            ComparisonWording.Title(comparison, dataName),
            [
                FitWording.Size(comparison.Sample, model),
                Phrases.Outcome(model),
                .. FitWording.Patients(comparison.Sample, comparison.Model),
                .. ImputationWording.Heading(comparison.Sample),
            ]
        );
        page.Notes(comparison.Notes);
        WriteDesign(page, comparison);

        page.Section("The regimes", "Regimes");
        page.Keys(LabelWording.Key(comparison.Codebook));
        page.Rules(comparison.Regimes.Select(regime => (ComparisonWording.Label(comparison, regime), regime.Words)));

        page.Section(ComparisonWording.MeansTitle(model), "Means");
        page.Charts(ValueCharts.Forests(comparison));
        page.Table(ComparisonTables.Means(comparison));
        page.Key($"{FitWording.Intervals(comparison.Options, comparison.Sample)}. {ComparisonWording.EstimatorsKey}");
        page.Keys(ImputationWording.Key(comparison.Sample));
        page.Heading("Test that all the means are equal");
        page.Definitions(ComparisonWording.Tests(comparison));
        page.Heading("Regimes that cannot be told from the best");
        page.Definitions(ComparisonWording.BestSets(comparison));
        page.Key(ComparisonWording.BestKey(comparison));
        WriteDifferences(page, comparison);
        SurvivalSection.Write(page, comparison);

        page.Section("What this rests on", "Assumptions");
        page.Definitions(Assumptions.Of(comparison));
        page.Section("The model", "Model");
        ModelSection.Write(page, model);
        return page;
    }

    private static void WriteDesign(HtmlPage page, RegimeComparison comparison)
    {
        page.Section("The design", "Design");
        if (comparison.Design is null)
        {
            page.Key($"The patients took more than {Digits.Whole(TrialDesign.MostPaths)} paths, which are too many to draw.");
            return;
        }

        page.Drawings([
            (
                "The patients' paths",
                DesignSvg.Draw(comparison.Design, comparison.Model),
                "R marks a randomisation. The counts are of the patients analysed."
            ),
        ]);
    }

    private static void WriteDifferences(HtmlPage page, RegimeComparison comparison)
    {
        page.Section(ComparisonWording.DifferencesTitle, "Differences");
        page.Key(ComparisonWording.DifferencesKey);
        Grid table = ComparisonTables.Differences(comparison);
        if (table.Rows.Count <= MostPairsShown)
        {
            page.Table(table);
        }
        else
        {
            page.Folded($"All {Numerals.Count(table.Rows.Count, "pair")}", () => page.Table(table));
        }
    }
}
