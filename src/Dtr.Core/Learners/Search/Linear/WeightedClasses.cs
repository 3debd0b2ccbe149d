namespace Dtr.Core;

/// <summary>
/// Weighted classification, with the multinomial logistic loss. A patient loses the sum over options j of -k_j g_j log p_j, where g is the
/// gain, k the focus, and p_j is proportional to k_j exp(f_j) for the index f. The loss is convex in f, and whatever the focus, its mean
/// is least where f_j is the log of the mean gain. So the greatest index marks the best option: the loss is Fisher consistent.
/// </summary>
/// <param name="Columns">The intercept and the standardised features.</param>
/// <param name="Gains">For each option, each patient's weighted score less their least, or 0 if it is not feasible.</param>
/// <param name="Focus">For each option, how much it counts for each patient, from 0 if it is not feasible to 1.</param>
internal sealed record WeightedClasses(double[][] Columns, double[][] Gains, double[][] Focus)
{
    public int Count => Columns[0].Length;

    public int Options => Gains.Length;

    public int Width => Columns.Length;

    /// <summary>The coefficients are those of each option after the first, in turn.</summary>
    public int Coefficients => (Options - 1) * Width;

    public WeightedClasses Among(int[] rows)
    {
        double[][] Kept(double[][] arrays) => Array.ConvertAll(arrays, array => Array.ConvertAll(rows, row => array[row]));
        return new WeightedClasses(Kept(Columns), Kept(Gains), Kept(Focus));
    }

    /// <summary>For each option, each patient's index.</summary>
    public double[][] Indices(double[] coefficients)
    {
        double[][] indices = Array.ConvertAll(Gains, _ => new double[Count]);
        for (int next = 0; next < coefficients.Length; next++)
        {
            Vectors.AddScaled(indices[1 + (next / Width)], coefficients[next], Columns[next % Width]);
        }

        return indices;
    }

    /// <summary>The greatest index among a patient's feasible options.</summary>
    public double Leading(double[][] indices, int patient)
    {
        double leading = double.NegativeInfinity;
        for (int option = 0; option < Options; option++)
        {
            leading = Focus[option][patient] > 0 ? Math.Max(leading, indices[option][patient]) : leading;
        }

        return leading;
    }

    /// <summary>The total loss, and each option's p for each patient.</summary>
    public (double Loss, double[][] Probabilities) Evaluate(double[] coefficients)
    {
        double[][] values = Indices(coefficients);
        double loss = 0;
        for (int patient = 0; patient < Count; patient++)
        {
            // The terms in log k do not depend on the coefficients, and are left out.
            double leading = Leading(values, patient);
            (double sum, double gains) = (0, 0);
            for (int option = 0; option < Options; option++)
            {
                (double focus, double gap) = (Focus[option][patient], leading - values[option][patient]);
                loss += focus * Gains[option][patient] * gap;
                gains += focus * Gains[option][patient];
                sum += values[option][patient] = gap > 0 ? focus * Math.Exp(-gap) : focus;
            }

            loss += gains * Math.Log(sum);
            foreach (double[] probabilities in values)
            {
                probabilities[patient] /= sum;
            }
        }

        return (loss, values);
    }
}
