using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Cox's regression of the hazard of censoring, with Breslow's ties and baseline hazard, at some coefficients.</summary>
internal sealed class Cox
{
    private const int MostIterations = 100;
    private const int MostHalvings = 30;

    /// <summary>The tolerance on the Newton decrement. Convergence is quadratic, so only rounding error is left after that step.</summary>
    private const double Converged = 1e-12;

    /// <summary>Below this decrement a step is not checked against the likelihood, whose gain is then near its rounding error.</summary>
    private const double SafeStep = 1e-3;

    private readonly RiskSets sets;
    private readonly double[] weights;
    private readonly double[] logRisks;
    private readonly double[] weightedRisks;
    private readonly double[] censorings;

    /// <param name="sets">Who was at risk when.</param>
    /// <param name="terms">Centred columns without an intercept. With none, the hazard is Nelson and Aalen's.</param>
    /// <param name="weights">Each patient's weight.</param>
    /// <param name="coefficients">The log hazard ratios.</param>
    public Cox(RiskSets sets, Design terms, double[] weights, double[] coefficients)
    {
        (this.sets, Terms, this.weights, Coefficients) = (sets, terms, weights, coefficients);
        logRisks = terms.Times(coefficients);
        Risks = Array.ConvertAll(logRisks, Math.Exp);
        weightedRisks = weights.Times(Risks);
        AtRisk = sets.AmongAtRisk(weightedRisks, sets.Faced);
        censorings = sets.AmongCensored(weights);
        Hazards = PerRisk(censorings);
        CumulativeHazards = sets.Cumulative(Hazards);
    }

    public Design Terms { get; }

    public double[] Coefficients { get; }

    /// <summary>Each patient's hazard ratio.</summary>
    public double[] Risks { get; }

    /// <summary>At each time, the weighted sum of the hazard ratios of those at risk.</summary>
    public double[] AtRisk { get; }

    /// <summary>The baseline hazard at each time.</summary>
    public double[] Hazards { get; }

    /// <summary>The baseline hazard, summed as <see cref="RiskSets.Cumulative"/> does.</summary>
    public double[] CumulativeHazards { get; }

    public Matrix<double> Information
    {
        get
        {
            Design patients = Terms.Scaled(Array.ConvertAll(Expected.Times(weights), Math.Sqrt));
            Design times = Design.Of(Hazards.Length, Means).Scaled(Array.ConvertAll(censorings, Math.Sqrt));
            return patients.Cross(patients) - times.Cross(times);
        }
    }

    /// <summary>Each patient's weighted score residuals.</summary>
    public Design Scores => Design.Of(Terms.Rows, Terms.Columns.Zip(Means, (term, means) => ScoresOf(term, means, sets.Faced)));

    private double[][] Means => field ??= [.. Terms.Columns.Select(MeansOf)];

    /// <summary>Each patient's cumulative hazard over their follow-up.</summary>
    private double[] Expected => field ??= Vectors.Of(Risks.Length, row => Risks[row] * CumulativeHazards[sets.Faced[row]]);

    private double LogLikelihood =>
        Vectors.Dot(weights.Times(sets.Censored), logRisks)
        - Vectors.Dot(censorings, Array.ConvertAll(AtRisk, sum => sum > 0 ? Math.Log(sum) : 0));

    /// <summary>Maximises the partial likelihood by Newton's method.</summary>
    public static Cox Fit(RiskSets sets, Design terms, double[] weights)
    {
        var current = new Cox(sets, terms, weights, new double[terms.Width]);
        for (int iteration = 0; iteration < MostIterations && terms.Width > 0; iteration++)
        {
            double[] score = terms.Scaled(weights.Times(sets.Censored.Minus(current.Expected))).Totals();
            double[] step = current.Information.TrySolve(score) ?? throw Separation();
            double decrement = Vectors.Dot(step, score);
            current = current.Advance(step, decrement < SafeStep ? null : current.LogLikelihood);
            if (decrement < Converged)
            {
                return terms.Times(step).Any(move => Math.Abs(move) > Logistic.StillMoving) ? throw Separation() : current;
            }
        }

        return terms.Width == 0 ? current : throw Separation();
    }

    /// <summary>The derivative in the coefficients of each patient's cumulative hazard over so many times, Breslow's estimate moving with them.</summary>
    public Design CumulativeHazardDerivatives(int[] faced) =>
        Design.Of(Terms.Rows, Terms.Columns.Zip(Means, (term, means) => CumulativeHazardDerivative(term, means, faced)));

    /// <summary>Each patient's weighted score residual for any term, from the times before each of some limits.</summary>
    public double[][] ScoresOf(Regressor term, IEnumerable<int[]> facedBeforeLimits)
    {
        double[] means = MeansOf(term);
        return [.. facedBeforeLimits.Select(faced => ScoresOf(term, means, faced))];
    }

    /// <summary>Sums at each time over <see cref="AtRisk"/>; 0 where a resample has left nobody at risk.</summary>
    public double[] PerRisk(double[] sums) => Vectors.Of(sums.Length, time => AtRisk[time] > 0 ? sums[time] / AtRisk[time] : 0);

    private static ProblemException Separation() =>
        ProblemException.Estimation(
            FailureCause.Separation,
            "The Cox model has no finite estimate, as when nobody in some group is censored, or a term is also in strata(). Use fewer terms, or merge rare levels."
        );

    /// <summary>A term's mean among those at risk at each time, weighted by their hazard ratios.</summary>
    private double[] MeansOf(Regressor term) => PerRisk(sets.AmongAtRisk(term.ToArray().Times(weightedRisks), sets.Faced));

    private double[] ScoresOf(Regressor term, double[] means, int[] faced)
    {
        double[] expected = CumulativeHazardDerivative(term, means, faced);
        return Vectors.Of(expected.Length, row =>
        {
            double observed = sets.Censored[row] != 0 && faced[row] == sets.Faced[row] ? term[row] - means[faced[row] - 1] : 0;
            return weights[row] * (observed - expected[row]);
        });
    }

    private double[] CumulativeHazardDerivative(Regressor term, double[] means, int[] faced)
    {
        double[] drift = sets.Cumulative(means.Times(Hazards));
        return Vectors.Of(faced.Length, row => Risks[row] * ((term[row] * CumulativeHazards[faced[row]]) - drift[faced[row]]));
    }

    private Cox Advance(double[] step, double? leastLikelihood)
    {
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            var next = new Cox(sets, Terms, weights, Coefficients.Plus(step, Math.ScaleB(1, -halvings)));
            if (leastLikelihood is null || next.LogLikelihood >= leastLikelihood)
            {
                return next;
            }
        }

        throw Separation();
    }
}
