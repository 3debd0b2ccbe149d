using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What is said of a comparison of regimes, in the terminal and on the page.</summary>
internal static class ComparisonWording
{
    public static string MeansTitle(Model model) =>
        $"{(model.Survival.HasValue ? $"The {SurvivalWording.Mean(model)}" : "Mean outcome")} if every patient followed the regime";

    public const string DifferencesTitle = "Differences between regimes";

    public const string DifferencesKey =
        "The errors allow for patients whom two regimes share. The intervals and p-values do not allow for the number of pairs.";

    public const string EstimatorsKey =
        "The weighted mean uses the design alone. AIPW also uses the working models, which usually makes it more precise. "
        + "Choose between them before seeing the results.";

    public static (string Name, JointInference Inference, Func<ComparedRegime, Estimate> Mean)[] Estimators(
        RegimeComparison comparison
    ) => [("Weighted", comparison.Weighted, regime => regime.Weighted), ("AIPW", comparison.Aipw, regime => regime.Aipw)];

    public static string Title(RegimeComparison comparison, string? dataName) =>
        $"Comparison of {Numerals.Count(comparison.Regimes.Count, comparison.IsEmbedded ? "embedded regime" : "regime")}"
        + (string.IsNullOrEmpty(dataName) ? "" : $" on {dataName}");

    /// <summary>Tables and plots refer to a regime by this number, since its name may be long.</summary>
    public static string Number(RegimeComparison comparison, ComparedRegime regime) =>
        Digits.Whole(comparison.Regimes.IndexOf(regime) + 1);

    public static string Label(RegimeComparison comparison, ComparedRegime regime) =>
        $"{Number(comparison, regime)}. {regime.Name}";

    public static IEnumerable<(string Name, string Text)> Tests(RegimeComparison comparison) =>
        Estimators(comparison).Select(each => (each.Name, each.Inference.Omnibus.Select(Test).Or("no test")));

    public static IEnumerable<(string Name, string Text)> BestSets(RegimeComparison comparison) =>
        Estimators(comparison).Select(each => (each.Name, BestSet(comparison, each.Inference.Best)));

    public static string BestKey(RegimeComparison comparison) =>
        $"With {Digits.Level(comparison.Options.Intervals.Level)} confidence, such a set holds the regime with the "
        + $"{(comparison.Model.Goal == Goal.Maximize ? "largest" : "smallest")} mean. Those in it need not be equally good.";

    private static string Test(OmnibusTest test)
    {
        string p = Digits.PValue(test.PValue);
        string reference = test.DenominatorDegreesOfFreedom.HasValue
            ? $" (from F, with {Numerals.Rounded(test.DenominatorDegreesOfFreedom.Value, 3)} denominator df)"
            : "";
        return $"Wald statistic {Digits.Fixed(test.Statistic, 2)} on {Digits.Whole(test.DegreesOfFreedom)} df, "
            + $"p {(p[0] == '<' ? $"< {p[1..]}" : $"= {p}")}{reference}";
    }

    private static string BestSet(RegimeComparison comparison, ValueList<ComparedRegime> best) =>
        best.Count == comparison.Regimes.Count
            ? $"all {Digits.Whole(best.Count)} regimes"
            : string.Join("; ", best.Select(regime => $"{Number(comparison, regime)} ({regime.Name})"));
}
