namespace Dtr.Core;

/// <summary>
/// Turns the loss towards the patients whose advice is in doubt. A convex loss also tries to fit the size of the effect far from the
/// boundary, and where that is not linear, or the noise is uneven, it bends the boundary to do so, however many patients there are.
/// </summary>
internal static class BoundaryFocus
{
    /// <summary>
    /// The mean focus to end with. It narrows as a kernel smoother's bandwidth does, with the fifth root of the patients for each
    /// coefficient: to 0.58 for 400 patients and four features, and to 0.37 for 4,000.
    /// </summary>
    public static double FinalShare(double[] weights, int coefficients) =>
        Math.Min(1, 1.4 * Math.Pow(weights.EffectiveSize() / coefficients, -0.2));

    /// <summary>
    /// An option counts for less the further its index is behind the patient's leading one, at a rate that gives
    /// second-placed options a mean focus of <paramref name="share"/>.
    /// </summary>
    public static WeightedClasses Around(WeightedClasses classes, double[] coefficients, double[] weights, double share)
    {
        double[][] indices = classes.Indices(coefficients);
        double[] leading = Vectors.Of(classes.Count, patient => classes.Leading(indices, patient));
        double[][] gaps = Array.ConvertAll(indices, index => leading.Minus(index));
        double[] margins = Vectors.Of(classes.Count, patient => SecondLeast(gaps, classes.Focus, patient));
        if (margins.Max() <= 0)
        {
            return classes;
        }

        double width = Width(margins, weights, share);
        double[] Focused(double[] gap, double[] feasible) => Vectors.Of(classes.Count, i => feasible[i] * Kernel(gap[i] / width));
        return classes with { Focus = [.. gaps.Zip(classes.Focus, Focused)] };
    }

    /// <summary>Its tail is long, so that an option which leads nowhere is still held in its place.</summary>
    private static double Kernel(double distance)
    {
        double root = 1 / (1 + (distance * distance));
        return root * root;
    }

    private static double SecondLeast(double[][] gaps, double[][] feasible, int patient)
    {
        (double least, double second) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int option = 0; option < gaps.Length; option++)
        {
            double gap = feasible[option][patient] > 0 ? gaps[option][patient] : double.PositiveInfinity;
            (least, second) = (Math.Min(least, gap), Math.Min(second, Math.Max(least, gap)));
        }

        return second;
    }

    private static double Width(double[] margins, double[] weights, double share)
    {
        const int Halvings = 40;
        double total = weights.Total();
        double mean = Vectors.Dot(margins, weights) / total;
        (double narrow, double wide) = (mean / 100, mean * 100);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double width = Math.Sqrt(narrow * wide);
            double focus = 0;
            for (int patient = 0; patient < margins.Length; patient++)
            {
                focus += weights[patient] * Kernel(margins[patient] / width);
            }

            (narrow, wide) = focus < share * total ? (width, wide) : (narrow, width);
        }

        return wide;
    }
}
