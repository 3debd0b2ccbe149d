namespace Dtr.Core;

/// <summary>
/// Tests whether a cross-fitted regime is better than every regime that ignores the history. It must beat each of them, an
/// intersection-union test, so their number needs no correction. Bonferroni's allows for the choice among methods.
/// </summary>
internal static class TailoringTest
{
    /// <summary>
    /// Each fold's patients help to fit the regimes that judge the others. Where the rule is mostly noise that makes the folds' gains
    /// correlated, and their sum's variance exceeds the usual estimate. This factor covers the worst case that was simulated.
    /// </summary>
    private const double FoldInflation = 1.2;

    /// <summary>The difference between two cross-fitted values. What is only rounding, as between equal regimes, is 0.</summary>
    public static MeanEstimate Difference(MeanEstimate first, MeanEstimate second, Cohort cohort)
    {
        MeanEstimate difference = first.Minus(second);
        double tie = cohort.Stages.Max(stage => stage.Treatment.Tie);
        return Math.Abs(difference.Value) + difference.StandardError > tie
            ? difference
            : new MeanEstimate(0, new double[difference.InfluenceFunction.Length]);
    }

    /// <summary>The two-sided p-value of a regime's gain over a rival; 1 if it is no gain. Clusters get a t test, however many they are.</summary>
    public static double PValue(CrossFitting fit, MeanEstimate rival)
    {
        Cohort cohort = fit.Solution.Cohort;
        MeanEstimate difference = Difference(fit.Aipw!, rival, cohort);
        double gain = cohort.Model.Direction * difference.Value;
        double degrees = Math.Max(1, Math.Min(difference.DegreesOfFreedom, cohort.Sampling.Units - 1));
        double level = fit.Solution.Induction.Options.Intervals.Level;
        return gain > 0 ? Wald.Tested(gain, Math.Sqrt(FoldInflation) * difference.StandardError, level, degrees).PValue.Or(1) : 1;
    }

    /// <summary>The finding for several methods, from each one's greatest p-value over the rivals.</summary>
    public static Tailoring Among(IReadOnlyList<(Estimator Method, double PValue)> methods, double level)
    {
        (Estimator strongest, double least) = methods.MinBy(method => method.PValue);
        double pValue = Math.Min(1, methods.Count * least);
        bool helps = pValue < 1 - level;
        string allowing = $"{Show(pValue)}, allowing for the choice among {Numerals.Count(methods.Count, "method")}";
        return new Tailoring(
            helps,
            pValue,
            helps
                ? $"Tailoring helps: the regime by {strongest.Title} is better than every fixed sequence ({allowing})."
                : $"The data give no evidence that tailoring helps: no method's regime is shown to be better than every fixed sequence ({allowing}). "
                    + "The rules may be chance, though a larger study could show a gain."
        );
    }

    /// <summary>The finding for one fit, as a note.</summary>
    public static Note Alone(CrossFitting fit)
    {
        Cohort cohort = fit.Solution.Cohort;
        double alpha = 1 - fit.Solution.Induction.Options.Intervals.Level;
        List<double> pValues = [];
        foreach ((Untailored rival, MeanEstimate value) in Valued(Untailored.Rivals([fit], []), fit))
        {
            pValues.Add(PValue(fit, value));
            if (pValues[^1] >= alpha)
            {
                return Note.Warning(
                    "The data give no evidence that tailoring helps: by cross-fitted value, the regime is not shown to be better than "
                        + $"giving everyone {rival.Words(cohort)}. Its rules may be chance.",
                    Doubt.Evidence
                );
            }
        }

        return Note.Info(
            pValues.Count == 0
                ? "Nobody followed a fixed sequence, so the regime is not compared with any."
                : $"Tailoring helps: by cross-fitted value, the regime is better than every fixed sequence that was followed ({Show(pValues.Max())})."
        );
    }

    /// <summary>The rivals that somebody followed, each with its value by a fit's working models. They are valued one at a time, as asked for.</summary>
    public static IEnumerable<(Untailored Rival, MeanEstimate Value)> Valued(List<Untailored> rivals, CrossFitting fit) =>
        from pair in rivals.Zip(fit.Following(rivals.Select(rival => rival.Arms(fit.Solution.Cohort))))
        where pair.Second is not null
        select (pair.First, pair.Second!);

    private static string Show(double pValue) => pValue < 0.001 ? "p < 0.001" : $"p = {Numerals.Rounded(pValue, 2)}";
}
