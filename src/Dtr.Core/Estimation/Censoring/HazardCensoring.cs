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

    // For each patient, the place after the last censoring time before min(time, horizon).
    private readonly int[] before;

    public HazardCensoring(FollowUp followUp, double[] sampling)
    {
        (sets, this.sampling) = (followUp.CensoringRiskSets, sampling);

        // With nobody censored before the horizon every weight is 1, whatever the terms.
        terms = Vectors.Dot(followUp.Uncensored, sampling) < sampling.Total() ? followUp.Terms : null;
        Cox = Cox.Fit(sets, terms?.Columns.Slice(1, terms.Width - 1) ?? Design.Of(sampling.Length), sampling);
        before = sets.FacedBefore(followUp.Horizon);
        double[] cumulative = IsKaplanMeier
            ? sets.Cumulative(Array.ConvertAll(Cox.Hazards, hazard => -Math.Log(1 - Math.Min(1, hazard))))
            : Cox.CumulativeHazards;
        Weights = Vectors.Of(sampling.Length, row =>
            followUp.Uncensored[row] * sampling[row] == 0 ? 0 : Math.Exp(Cox.Risks[row] * cumulative[before[row]])
        );
    }

    /// <summary>For the Kaplan-Meier estimate, a model with no terms.</summary>
    public Cox Cox { get; }

    public override double[] Weights { get; }

    public override CensoringRegression? Regression =>
        IsKaplanMeier
            ? null
            : field ??= new CensoringRegression(
                [.. terms!.Names.Skip(1)],
                terms.ToTerms.Block(1, Cox.Terms.Width, 1, Cox.Terms.Width),
                Cox.Coefficients,
                Cox.Scores,
                Cox.Information.ScaledInverse(),
                Cox.CumulativeHazardDerivatives(before)
            );

    private bool IsKaplanMeier => Cox.Terms.Width == 0;

    /// <summary>A patient moves the hazard at each time that they face by their martingale increment over the risk set, and with it every later weight.</summary>
    public override double[] Influence(double[] terms)
    {
        double[] perCensoring = Cox.PerRisk(sets.AmongAtRisk(terms.Times(Cox.Risks), before));
        for (int time = 0; time < perCensoring.Length && IsKaplanMeier; time++)
        {
            perCensoring[time] = Cox.Hazards[time] < 1 ? perCensoring[time] / (1 - Cox.Hazards[time]) : 0;
        }

        double[] expected = sets.Cumulative(perCensoring.Times(Cox.Hazards));
        double[] influence = base.Influence(terms);
        for (int row = 0; row < influence.Length; row++)
        {
            int faced = sets.Faced[row];
            double jump = sets.Censored[row] == 0 ? 0 : perCensoring[faced - 1];
            influence[row] += sampling[row] * (jump - (Cox.Risks[row] * expected[faced]));
        }

        return influence;
    }
}
