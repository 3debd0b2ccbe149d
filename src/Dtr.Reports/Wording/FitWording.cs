using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What is said of a fit or an evaluation, in the terminal and on the page.</summary>
internal static class FitWording
{
    public const string Skipped = "Skipped: no patient faced a choice here.";

    public const string SharedTitle = "Shared across stages";

    public const string CoxTitle = "The Cox model for censoring";

    public const string TreeKey =
        "Each tree is fitted to the rule's recommendations, weighted by the size of the advantage. "
        + "Its loss is the mean outcome given up by following it in place of the rule at that stage.";

    /// <summary>What a fixed sequence holds at a stage that nobody faced.</summary>
    private const string SkippedOption = "-";

    public static string ValueTitle(Model model) =>
        $"Value: the {SurvivalWording.Mean(model)} if every patient followed the regime";

    public static string EvaluationTitle(string? regimeName) =>
        $"Evaluation of {(string.IsNullOrEmpty(regimeName) ? "a regime" : regimeName)}";

    public static string Size(Sample sample, Model model) =>
        Numerals.Count(sample.Patients, "patient")
        + (sample.Clusters.HasValue ? $" in {Numerals.Count(sample.Clusters.Value, "cluster")} ({model.Cluster.Value})" : "")
        + (
            sample.EffectivePatients.HasValue
                ? $", weighted by {model.Weights.Value} and worth {Digits.Whole((long)Math.Round(sample.EffectivePatients.Value))}"
                : ""
        )
        + $", {Numerals.Count(model.Stages.Count, "stage")}";

    public static string Methods(IEnumerable<Fit> fits) => Listing.Of(fits.Select(fit => fit.Options.Method.Title()));

    public static string Stage(StageFit stage) =>
        $"{Phrases.Stage(stage.Number, stage.Treatment)}: {Numerals.Count(stage.Patients, "patient")}"
        + (stage.Censored.Or(0) > 0 ? $", {Digits.Whole(stage.Censored.Value)} of them censored" : "");

    /// <summary>Who was censored, and who was left out.</summary>
    public static IEnumerable<string> Patients(Sample sample, Model model) =>
        [.. SurvivalWording.FollowUp(model, sample), .. LeftOut(sample)];

    /// <summary>Who was left out, and for which columns; nothing when everybody was analysed.</summary>
    public static IEnumerable<string> LeftOut(Sample sample)
    {
        int all = sample.Patients + sample.Dropped + sample.Reweighted;
        if (sample.Dropped > 0)
        {
            yield return $"Dropped for missing values: {Digits.CountOf(sample.Dropped, all)} of {Numerals.Count(all, "patient")}";
        }

        if (sample.Reweighted > 0)
        {
            yield return $"Left the study, and represented by dropout weights: {Digits.CountOf(sample.Reweighted, all)} of "
                + $"{Numerals.Count(all, "patient")}";
        }

        if (sample.Missing.Count > 0)
        {
            yield return "Missing, by column: "
                + string.Join(", ", sample.Missing.Select(column => $"{column.Label} ({Digits.Whole(column.Count)})"));
        }
    }

    /// <summary>Those of a method that has coefficients, since only they may come from a bootstrap.</summary>
    public static string Intervals(IReadOnlyList<Fit> fits) => Intervals(Regression(fits).Options, fits[0].Sample);

    /// <summary>The first fit whose rule is a regression's, or else the first.</summary>
    public static Fit Regression(IReadOnlyList<Fit> fits) => fits.FirstOrDefault(fit => !fit.IsSearched(), fits[0]);

    public static string Intervals(FitOptions options, Sample sample) =>
        Phrases.Intervals(options.Intervals)
        + (
            options.Intervals.Kind == IntervalKind.Sandwich
                ? ""
                : " for main and contrast coefficients; standard errors and other intervals from the sandwich"
        )
        + (
            !sample.Clusters.HasValue ? ""
            : options.Intervals.SmallSample && !sample.Imputations.HasValue
                ? $", by cluster, and t on {Digits.Whole(sample.Clusters.Value - 1)} df"
            : ", by cluster"
        );

    /// <summary>What a reader needs to know of one stage's coefficients: their scale, their regularity and their bootstrap.</summary>
    public static IEnumerable<string> StageRemarks(IReadOnlyList<Fit> fits, int stage)
    {
        Stage model = fits[0].Model.Stages[stage];
        if (model.Link == Link.Logit)
        {
            yield return "Main and contrast coefficients are log odds.";
        }

        if (
            fits.Select(fit => fit.Stages[stage].Dose)
                .FirstOrDefault(dose => dose.HasValue && dose.Value.ResidualDeviation.HasValue) is
            { HasValue: true } doses
        )
        {
            yield return $"The dose's residual standard deviation is {Numerals.Rounded(doses.Value.ResidualDeviation.Value)}.";
        }

        if (model.Flexible != FlexibleParts.None)
        {
            yield return $"A flexible learner fits {Phrases.Flexible(model.Flexible)}, for which there are no coefficients.";
        }

        foreach (string remark in SearchWording.Remarks(fits, stage).Concat(SelectionWording.Withheld(fits[0], stage)))
        {
            yield return remark;
        }

        string[] shares =
        [
            .. fits.SelectMany(fit =>
                fit.Stages[stage].NonRegularShare.Select(share => Digits.Percent(share) + Of(fits, fit)).AsEnumerable()
            ),
        ];
        if (shares.Length > 0)
        {
            yield return $"Patients with a later contrast that cannot be told from zero: {string.Join(", ", shares)}";
        }

        foreach (Fit fit in fits.Where(fit => fit.Stages[stage].Resampling.HasValue))
        {
            yield return $"Bootstrap{Of(fits, fit)}: {Bootstrap(fit.Stages[stage].Resampling.Value, fit.Sample.Clusters.HasValue ? "cluster" : "patient")}";
        }
    }

    public static string Tree(TreeSummary tree) =>
        $"Agrees with the rule for {Digits.Percent(tree.Agreement)} of patients. Loss of value: {Numerals.Rounded(tree.Loss, 3)}.";

    public static string Leaf(DecisionLeaf leaf) =>
        Numerals.Count(leaf.Patients, "patient")
        + (leaf.Patients == 0 ? "" : $", {Digits.Percent((double)leaf.Agreeing / leaf.Patients)} agree");

    public static string Alternative(Comparison comparison) =>
        comparison.Sequence.Count == 0
            ? "Care observed"
            : Sequence([.. comparison.Sequence.Where(option => option != SkippedOption)]);

    public static string Difference(Model model) =>
        $"A difference is the regime's {(model.IsRestrictedMean ? "mean survival time" : "value")} less the alternative's, so "
        + $"{(model.Goal == Goal.Maximize ? "above" : "below")} 0 favours the regime."
        + (
            model.Stages.Any(stage => stage.Feasible.Count > 0)
                ? " Where its option is not feasible, a fixed sequence gives the first that is."
                : ""
        );

    public static IEnumerable<string> Gains(IReadOnlyList<Fit> fits) =>
        fits.SelectMany(fit => SurvivalWording.Gain(fit.Model, fit.Value, fit.Options.Intervals.Level, Of(fits, fit)));

    /// <summary>Which of a fit's values to believe.</summary>
    public static string Optimism(IReadOnlyList<Fit> fits)
    {
        const string Flattered = "judge the regime on the patients it was fitted to, which flatters it";
        if (fits.Any(fit => fit.Value.CrossFittedAipw.HasValue))
        {
            return $"Trust the cross-fitted values, unless a warning doubts them. The others {Flattered}.";
        }

        return fits.Any(fit => fit.Value.Aipw.HasValue)
            ? $"These values {Flattered}; cross-fitting removes that."
            : $"{PluginOnly(fits[0].Model, fits[0].Value)} It is also flattered, being judged on the patients that the regime was fitted to.";
    }

    /// <summary>Why there is only a plug-in value.</summary>
    public static string PluginOnly(Model model, RegimeValue value) =>
        (
            !model.HasWeightedValues ? ModelRules.WhyUnweighted(model)
            : value.HasPropensities ? "Nobody followed the regime at every stage, so there is no weighted or AIPW value."
            : "Weighted and AIPW values need a propensity at every stage."
        ) + " The plug-in value trusts the models.";

    /// <summary>What a leaf gives, and in turn what it gives where that is not feasible.</summary>
    public static string Give(DecisionLeaf leaf) =>
        $"give {leaf.Option}" + string.Concat(leaf.Fallbacks.Select(option => $", or {option} if that is not feasible"));

    /// <summary>Names the method only where there are several.</summary>
    public static string Of(IReadOnlyList<Fit> fits, Fit fit) => fits.Count == 1 ? "" : $" ({fit.Options.Method.Title()})";

    public static string Sequence(ValueList<string> options) =>
        options.Distinct().Count() == 1 ? $"Always {options[0]}" : string.Join(options.Count == 2 ? ", then " : ", ", options);

    private static string Bootstrap(Resampling resampling, string unit)
    {
        long failed = resampling.Failures.Sum(failure => failure.Count);
        string size = resampling.Alpha.HasValue
            ? $"m = {Digits.Whole(resampling.Size)} (alpha = {Numerals.Rounded(resampling.Alpha.Value)})"
            : Numerals.Count(resampling.Size, unit);
        string failures =
            failed == 0 ? "none failed" : $"{Digits.Whole(failed)} failed and left out ({Phrases.Failures(resampling.Failures)})";
        return $"{Numerals.Count(resampling.Resamples, "resample")} of {size} on {Phrases.Backend(resampling.Backend)}; {failures}";
    }
}
