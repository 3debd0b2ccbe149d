using Dtr.Core;
using MathNet.Numerics.Distributions;

namespace Dtr.Facade;

/// <summary>The CD4 counts below which the average estimated rules of the HIV scenario give therapy.</summary>
internal sealed class HivThresholds
{
    /// <summary>At each stage, the scenario's true threshold and the normal distribution of its CD4 count.</summary>
    private static readonly (double Threshold, Normal Count)[] Stages =
    [
        (250, new Normal(450, 150)),
        (360, new Normal(1.25 * 450, double.Hypot(1.25 * 150, 60))),
    ];

    private readonly Dictionary<(Method Method, int Stage), PairedMoments> coefficients = [];

    public void Add(ReplicateResult result)
    {
        for (int stage = 0; stage < result.Contrast.Count / 2; stage++)
        {
            PairedMoments one = PairedMoments.Of([result.Contrast[2 * stage].Value], [result.Contrast[(2 * stage) + 1].Value]);
            coefficients[(result.Method, stage)] = coefficients.GetValueOrDefault((result.Method, stage)).Join(one);
        }
    }

    /// <summary>Where the mean intercept plus the mean slope times the count is zero, at a stage counted from 0.</summary>
    public MonteCarloFigure Threshold(Method method, int stage)
    {
        PairedMoments line = coefficients[(method, stage)];
        double threshold = -line.MeanX / line.MeanY;
        return new MonteCarloFigure(threshold, line.ErrorOf(1, threshold) / Math.Abs(line.MeanY));
    }

    /// <summary>The percentage of all patients who should get therapy, and would not under that threshold.</summary>
    public MonteCarloFigure PercentMissed(Method method, int stage)
    {
        (double truth, Normal count) = Stages[stage];
        MonteCarloFigure threshold = Threshold(method, stage);
        double share = count.CumulativeDistribution(truth) - count.CumulativeDistribution(threshold.Value);
        return new MonteCarloFigure(100 * share, 100 * count.Density(threshold.Value) * threshold.Mcse.Value);
    }
}
