using MathNet.Numerics.Distributions;

namespace Dtr.Core;

/// <summary>Reasons to doubt the doses received, and their model.</summary>
internal static class DoseModelChecks
{
    private const double FalseAlarm = 1e-3;

    /// <summary>A dose is stray if it is this many times as far from the median as all but the most extreme hundredth are.</summary>
    private const double Stray = 3;

    /// <summary>Its square gives one mistyped dose the leverage to set the whole curve.</summary>
    public static IEnumerable<Note> OnStrayDoses(Cohort cohort) =>
        StageFindings.Warn(
            from stage in cohort.Stages
            let finding = stage.Treatment.Dosing is { } dosing ? StrayDose(stage, dosing.Received, cohort.Table) : null
            where finding is not null
            select (stage.Stage, finding),
            "One such dose can set the whole curve, and so every patient's advice. Correct it if it is a slip; if doses are that skewed, use their log.",
            Doubt.Data
        );

    /// <summary>What the residuals of each dose model contradict. A-learning uses only its mean and variance, and dWOLS its whole shape.</summary>
    public static IEnumerable<Note> OnModel(Solution solution, bool needsNormal) =>
        StageFindings.Warn(
            from stage in solution.Cohort.Stages.Zip(solution.Nuisance.Propensities)
            let faults = stage.Second?.Dose is { } model ? Faults(stage.First, model, needsNormal).ToList() : []
            where faults.Count > 0
            select (stage.First.Stage, $"The dose model does not fit: {Listing.Of(faults)}."),
            $"{solution.Induction.Estimator.Title} is then unbiased only if main is right. Add terms to propensity, or use the log of the dose"
                + (needsNormal ? "; --method a does not need normal doses." : "."),
            Doubt.Rule
        );

    /// <summary>One over a normal density has no finite mean, so a few patients in the tails can carry most of the weight.</summary>
    public static IEnumerable<Note> OnInverseDensities(Solution solution) =>
        StageFindings.Warn(
            from stage in solution.Stages
            where stage.Data.Treatment.Dosing is not null
            let worth = stage.Problem.Weights.EffectiveSize()
            let patients = stage.Problem.Weights.Count(weight => weight > 0)
            select (
                stage.Data.Stage,
                $"Weighted by one over the dose's density, the {Numerals.Count(patients, "patient")} are worth {Numerals.Rounded(worth, 2)}."
            ),
            "The few with unusual doses carry dWOLS, and a wrong main can still bias it. "
                + (
                    solution.Induction.Options.Intervals.Kind == IntervalKind.Sandwich
                        ? "Its standard errors are too small, so its intervals and p-values allow for those patients' leverage, and are wider. "
                        : "Its standard errors and bootstrap intervals are too small; the default intervals allow for that. "
                )
                + "--method a needs no such weights, and is usually far more precise.",
            Doubt.Intervals
        );

    private static string? StrayDose(StageData stage, double[] doses, Table table)
    {
        int[] rows = [.. stage.Rows];
        double[] sorted = [.. rows.Select(row => doses[row]).Order()];
        int trimmed = Math.Min(Math.Max(2, sorted.Length / 100), sorted.Length / 4);
        (double low, double median, double high) = (sorted[trimmed], sorted[sorted.Length / 2], sorted[^(trimmed + 1)]);
        double usual = Math.Max(high - median, median - low);
        int farthest = rows.MaxBy(row => Math.Abs(doses[row] - median));
        return usual > 0 && Math.Abs(doses[farthest] - median) > Stray * usual
            ? $"The dose is {Numerals.Exact(doses[farthest])} in {table.DescribeRow(farthest)}, where nearly all are from {Numerals.Rounded(low)} to {Numerals.Rounded(high)}."
            : null;
    }

    private static IEnumerable<string> Faults(StageData stage, DoseModel model, bool needsNormal)
    {
        int[] rows = [.. stage.Rows];
        double deviation = Math.Sqrt(model.Variance);
        double[] residuals = Array.ConvertAll(rows, row => model.Residuals[row] / deviation);
        double[] means = Array.ConvertAll(rows, row => model.Mean[row]);
        double centre = means.Average();
        Design terms = model.Terms.Columns.Take(rows);
        double[] ones = Vectors.Filled(rows.Length, 1);

        // Ramsey's test for a curved mean, and Koenker's for a variance that changes.
        if (
            Predicts(
                terms,
                Design.Of(rows.Length, Array.ConvertAll(means, mean => Math.Pow((mean - centre) / deviation, 2))),
                residuals
            )
        )
        {
            yield return "the mean dose is not linear in the terms of propensity";
        }

        if (Predicts(Design.Of(rows.Length, ones), terms, residuals.Times(residuals)))
        {
            yield return "the doses' spread differs between patients";
        }

        // Jarque and Bera's test.
        double skewness = residuals.Average(residual => Math.Pow(residual, 3));
        double excess = residuals.Average(residual => Math.Pow(residual, 4)) - 3;
        if (needsNormal && ChiSquared.CDF(2, rows.Length * ((skewness * skewness / 6) + (excess * excess / 24))) > 1 - FalseAlarm)
        {
            yield return $"the doses are not normal about their mean (skewness {Numerals.Rounded(skewness, 2)}, excess kurtosis {Numerals.Rounded(excess, 2)})";
        }
    }

    /// <summary>The score test that some further columns explain a response beyond what the known ones do.</summary>
    private static bool Predicts(Design known, Design further, double[] response)
    {
        int size = response.Length;
        bool[] isNew = ColumnSpan.Extends(known, further, Vectors.Filled(size, 1));
        var added = new Design(size, [.. further.Columns.Where((_, column) => isNew[column])]);
        Design all = Design.Join(size, known, added, Design.Of(size, response));
        double[] unexplained = [.. all.Triangle(all.Width).Column(all.Width - 1).Skip(known.Width)];
        double statistic = size * Math.Pow(Vectors.Norm(unexplained.AsSpan(0, added.Width)) / Vectors.Norm(unexplained), 2);
        return added.Width > 0 && double.IsFinite(statistic) && ChiSquared.CDF(added.Width, statistic) > 1 - FalseAlarm;
    }
}
