namespace Dtr.Core;

/// <summary>One patient's estimated dose-response curve, with its sampling error.</summary>
/// <param name="curve">The estimate.</param>
/// <param name="covarianceRoot">That of the coefficients; empty when it is unknown.</param>
/// <param name="linear">The patient's terms of the slope.</param>
/// <param name="quadratic">Their terms of the curvature.</param>
internal sealed class PatientCurve(
    DoseCurve curve,
    ValueList<ValueList<double>> covarianceRoot,
    double[] linear,
    double[] quadratic
)
{
    public DoseCurve Curve => curve;

    // The slope's and the curvature's errors, as combinations of the same independent standard normals.
    private double[] SlopeError => field ??= Error(linear, first: 0);

    private double[] CurvatureError => field ??= Error(quadratic, first: linear.Length);

    /// <summary>How much better one dose is than another, with its standard error; NaN where that is unknown.</summary>
    public (double Value, double StandardError) Gain(double dose, double other)
    {
        double middle = (dose + other) / 2;
        double error = covarianceRoot.Count == 0 ? double.NaN : Vectors.Norm(GradientError(middle));
        return ((dose - other) * Gradient(middle), Math.Abs(dose - other) * error);
    }

    /// <summary>
    /// The least and greatest dose that may be the best. Within the range those are the doses at which the curve may be flat, which is
    /// Fieller's interval for its peak; unlike the delta method's, it holds when the curvature is poorly known.
    /// </summary>
    /// <param name="best">The estimated best dose.</param>
    /// <param name="critical">The critical value of a test, in standard errors.</param>
    public Maybe<Interval> Interval(double best, double critical)
    {
        if (covarianceRoot.Count == 0)
        {
            return default;
        }

        bool mayPeak = curve.Curvature <= critical * Vectors.Norm(CurvatureError);
        List<double> plausible = [best, .. mayPeak ? BordersOfFlatness(best, critical) : []];
        plausible.AddRange(MayBeBest(curve.Least, inward: 1) ? [curve.Least] : []);
        plausible.AddRange(MayBeBest(curve.Greatest, inward: -1) ? [curve.Greatest] : []);
        return new Interval(plausible.Min(), plausible.Max());

        // An end is ruled out if the curve plainly rises away from it, or if it is plainly worse than the estimated best.
        bool MayBeBest(double end, int inward) =>
            inward * Gradient(end) <= critical * Vectors.Norm(GradientError(end))
            && Gain(best, end) is var (gain, error)
            && gain <= critical * error;
    }

    /// <summary>The doses in the range at which the gradient is just significant, found as distances from a dose nearby to avoid cancellation.</summary>
    private IEnumerable<double> BordersOfFlatness(double near, double critical)
    {
        (double gradient, double change) = (Gradient(near), 2 * curve.Curvature);
        double[] error = GradientError(near);
        double squared = critical * critical;
        double a = (change * change) - (4 * squared * Vectors.Dot(CurvatureError, CurvatureError));
        double halfB = (gradient * change) - (2 * squared * Vectors.Dot(error, CurvatureError));
        double c = (gradient * gradient) - (squared * Vectors.Dot(error, error));
        double q = -(halfB + Math.CopySign(Math.Sqrt((halfB * halfB) - (a * c)), halfB));
        double[] roots = [near + (q / a), near + (c / q)];
        return roots.Where(dose => dose >= curve.Least && dose <= curve.Greatest);
    }

    private double Gradient(double dose) => curve.Slope + (2 * dose * curve.Curvature);

    private double[] GradientError(double dose) => SlopeError.Plus(CurvatureError, 2 * dose);

    private double[] Error(double[] terms, int first) =>
        Vectors.Of(covarianceRoot[0].Count, column =>
            terms.Select((term, index) => term * covarianceRoot[first + index][column]).Sum()
        );
}
