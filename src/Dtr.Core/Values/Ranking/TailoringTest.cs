namespace Dtr.Core;

/// <summary>
/// Tests whether a cross-fitted regime is better than every regime that ignores the history. It must beat each of them, an
/// intersection-union test, so their number needs no correction. Simes's test allows for the choice among methods, whose gains are
/// positively correlated.
/// </summary>
internal static class TailoringTest
{
    /// <summary>
    /// Each fold's patients help to fit the regimes that judge the others. Where the rule is mostly noise, that makes the folds' gains
    /// correlated, and the variance of their sum exceeds the usual estimate. The variance is multiplied by this.
    /// </summary>
    private const double FoldInflation = 1.2;

    /// <summary>The finding for several methods.</summary>
    public static Tailoring Among(IReadOnlyList<CrossFitting> fits, List<Untailored> rivals)
    {
        List<(CrossFitting Fit, Untailored? Rival, double PValue)> contests =
        [
            .. from fit in fits
            let hardest = Hardest(fit, rivals, enough: 1)
            orderby hardest?.PValue ?? 1
            select (fit, hardest?.Rival, hardest?.PValue ?? 1),
        ];
        double pValue = contests.Select((each, place) => each.PValue * fits.Count / (place + 1)).Min();
        bool helps = pValue < Alpha(fits[0]);
        string allowing = $"one-sided {Show(pValue)}, allowing for the choice among {Numerals.Count(fits.Count, "method")}";
        string unbeaten = contests[0].Rival is { } rival
            ? $" The strongest contender did not beat giving everyone {rival.Words(fits[0].Solution.Cohort)}."
            : "";
        string words = helps
            ? $"Tailoring helps: some method's regime is better than every fixed sequence compared ({allowing}). "
                + $"The evidence is strongest for {contests[0].Fit.Solution.Induction.Estimator.Title}."
            : "The data give no evidence that tailoring helps: no method's regime is shown to be better than every fixed sequence "
                + $"({allowing}).{unbeaten} The rules may be chance, though a larger study could show a gain.";
        return new Tailoring(helps, pValue, words);
    }

    /// <summary>The finding for one fit, as a note.</summary>
    public static Note Alone(CrossFitting fit) =>
        Hardest(fit, Untailored.Rivals([fit], []), enough: Alpha(fit)) switch
        {
            null => Note.Info("Nobody followed a fixed sequence, so the regime is not compared with any."),
            var (_, pValue) when pValue < Alpha(fit) => Note.Info(
                $"Tailoring helps: by cross-fitted value, the regime is better than every fixed sequence compared (one-sided {Show(pValue)})."
            ),
            var (rival, _) => Note.Warning(
                "The data give no evidence that tailoring helps: by cross-fitted value, the regime is not shown to be better than "
                    + $"giving everyone {rival.Words(fit.Solution.Cohort)}. Its rules may be chance.",
                Doubt.Evidence
            ),
        };

    /// <summary>The rivals that somebody followed, each with its value by a fit's working models. They are valued one at a time, as asked for.</summary>
    public static IEnumerable<(Untailored Rival, HeldOutValue Value)> Valued(List<Untailored> rivals, CrossFitting fit) =>
        from pair in rivals.Zip(fit.Following(rivals.Select(rival => rival.Arms(fit.Solution.Cohort))))
        where pair.Second is not null
        select (pair.First, pair.Second!);

    private static double Alpha(CrossFitting fit) => 1 - fit.Solution.Induction.Options.Intervals.Level;

    /// <summary>
    /// The rival with the greatest p-value, or the first whose p-value is <paramref name="enough"/>; null if nobody followed any.
    /// It is valued by the fit's own working models, since a difference between two methods' models is no gain from tailoring.
    /// </summary>
    private static Contest? Hardest(CrossFitting fit, List<Untailored> rivals, double enough)
    {
        Contest? hardest = null;
        foreach ((Untailored rival, HeldOutValue value) in Valued(rivals, fit))
        {
            double pValue = PValue(fit, value);
            hardest = hardest?.PValue >= pValue ? hardest : new Contest(rival, pValue);
            if (pValue >= enough)
            {
                break;
            }
        }

        return hardest;
    }

    /// <summary>The one-sided p-value of a regime's gain over a rival; 1 if it is no gain. It is from t, on the patients or the clusters.</summary>
    private static double PValue(CrossFitting fit, HeldOutValue rival)
    {
        Cohort cohort = fit.Solution.Cohort;
        MeanEstimate difference = fit.Aipw!.Mean.Minus(rival.Mean);
        double gain = cohort.Model.Direction * difference.Value;
        if (gain <= cohort.Stages.Max(stage => stage.Treatment.Tie) || fit.Aipw.HasFollowersOf(rival) || HasFewFollowers(fit))
        {
            return 1;
        }

        double degrees = Math.Max(1, Math.Min(difference.DegreesOfFreedom, cohort.Sampling.Units - 1));
        return Wald.Tested(gain, Math.Sqrt(FoldInflation) * difference.StandardError, 1 - Alpha(fit), degrees).PValue.Or(2) / 2;
    }

    /// <summary>The value is then mostly the working models' own, and its standard error does not allow for theirs.</summary>
    private static bool HasFewFollowers(CrossFitting fit) =>
        !(fit.Aipw!.Following.Times(fit.Solution.Nuisance.Weights).EffectiveSize() >= Valuation.FewFollowers);

    private static string Show(double pValue) => pValue < 0.001 ? "p < 0.001" : $"p = {Numerals.Rounded(pValue, 2)}";

    private sealed record Contest(Untailored Rival, double PValue);
}
