namespace Dtr.Core;

/// <summary>
/// The restricted mean's weights 1 / G(Y−), where G is the probability of being still uncensored: Kaplan and Meier's estimate, or
/// exp(−Λ) from a Cox model.
/// </summary>
internal sealed class HazardCensoring : CensoringFit
{
    private readonly RiskSets sets;
    private readonly Basis? terms;
    private readonly double[] sampling;
    private readonly Cox cox;

    // For each patient, how many censoring times come before min(time, horizon).
    private readonly int[] before;

    public HazardCensoring(FollowUp followUp, double[] sampling)
    {
        (sets, this.sampling) = (followUp.CensoringRiskSets, sampling);

        // With nobody censored before the horizon every weight is 1, whatever the terms.
        terms = Vectors.Dot(followUp.Uncensored, sampling) < sampling.Total() ? followUp.Terms : null;
        cox = Cox.Fit(sets, terms?.Columns.Slice(1, terms.Width - 1) ?? Design.Of(sampling.Length), sampling);
        int beforeHorizon = sets.Before(followUp.Horizon);
        before = Array.ConvertAll(sets.Faced, faced => Math.Min(faced, beforeHorizon));
        double[] cumulative = IsKaplanMeier
            ? RiskSets.Cumulative(Array.ConvertAll(cox.Hazards, hazard => -Math.Log(1 - Math.Min(1, hazard))))
            : cox.CumulativeHazards;
        Weights = Vectors.Of(sampling.Length, row =>
            followUp.Uncensored[row] * sampling[row] == 0 ? 0 : Math.Exp(cox.Risks[row] * cumulative[before[row]])
        );
    }

    public override double[] Weights { get; }

    public override CensoringRegression? Regression =>
        IsKaplanMeier
            ? null
            : field ??= new CensoringRegression(
                [.. terms!.Names.Skip(1)],
                terms.ToTerms.Block(1, cox.Terms.Width, 1, cox.Terms.Width),
                cox.Coefficients,
                cox.Scores,
                cox.Information.ScaledInverse(),
                cox.CumulativeHazardDerivatives(before)
            );

    private bool IsKaplanMeier => cox.Terms.Width == 0;

    /// <summary>A patient moves the hazard at each time that they face by their martingale increment over the risk set, and with it every later weight.</summary>
    public override double[] Influence(double[] terms)
    {
        double[] perCensoring = cox.PerRisk(sets.AmongAtRisk(terms.Times(cox.Risks), before));
        for (int time = 0; time < perCensoring.Length && IsKaplanMeier; time++)
        {
            perCensoring[time] = cox.Hazards[time] < 1 ? perCensoring[time] / (1 - cox.Hazards[time]) : 0;
        }

        double[] expected = RiskSets.Cumulative(perCensoring.Times(cox.Hazards));
        double[] influence = base.Influence(terms);
        for (int row = 0; row < influence.Length; row++)
        {
            int faced = sets.Faced[row];
            double jump = sets.Censored[row] == 0 ? 0 : perCensoring[faced - 1];
            influence[row] += sampling[row] * (jump - (cox.Risks[row] * expected[faced]));
        }

        return influence;
    }
}
