using Dtr.Core;

namespace Dtr.Reports;

/// <summary>How far apart two arms are in one covariate, in pooled unweighted standard deviations.</summary>
/// <param name="Covariate">Its name.</param>
/// <param name="Before">The difference in means as observed.</param>
/// <param name="After">The difference when each patient is also weighted by the inverse probability of what they received.</param>
internal sealed record Balance(string Covariate, double Before, double After)
{
    /// <summary>Compares an option with the reference among the patients to whom both were open. A constant covariate is left out.</summary>
    public static List<Balance> Of(StageDiagnostics stage, double[][] probabilities, int option, int reference)
    {
        int[] Arm(int received) =>
            [
                .. Enumerable
                    .Range(0, stage.Received.Length)
                    .Where(i => stage.Received[i] == received && probabilities[option][i] > 0 && probabilities[reference][i] > 0),
            ];

        (int[] treated, int[] controls) = (Arm(option), Arm(reference));
        List<Balance> balances = [];
        foreach ((string name, double[] values) in treated.Length > 1 && controls.Length > 1 ? stage.Covariates : [])
        {
            double origin = values[treated[0]];
            Moments one = Measure(values, origin, treated, probabilities[option], stage.PatientWeights);
            Moments other = Measure(values, origin, controls, probabilities[reference], stage.PatientWeights);
            double spread = Math.Sqrt((one.Variance + other.Variance) / 2);
            if (spread > 0)
            {
                balances.Add(
                    new Balance(name, (one.Mean - other.Mean) / spread, (one.WeightedMean - other.WeightedMean) / spread)
                );
            }
        }

        return balances;
    }

    /// <summary>Measured from an origin among the values, so that a constant has no variance and a timestamp keeps its digits.</summary>
    private static Moments Measure(double[] values, double origin, int[] patients, double[] probabilities, double[] patientWeights)
    {
        (double sum, double weightedSum, double weights, double squares) = (0, 0, 0, 0);
        foreach (int i in patients)
        {
            sum += values[i] - origin;
            weightedSum += patientWeights[i] * (values[i] - origin) / probabilities[i];
            weights += patientWeights[i] / probabilities[i];
        }

        double mean = sum / patients.Length;
        foreach (int i in patients)
        {
            squares += (values[i] - origin - mean) * (values[i] - origin - mean);
        }

        return new Moments(mean, weightedSum / weights, squares / (patients.Length - 1));
    }

    private readonly record struct Moments(double Mean, double WeightedMean, double Variance);
}
