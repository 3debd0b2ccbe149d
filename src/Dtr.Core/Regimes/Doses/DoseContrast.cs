namespace Dtr.Core;

/// <summary>The effect a * slope + a² * curvature of a dose a. The coefficients are the slope's and then the curvature's.</summary>
/// <param name="Slope">The terms that the dose multiplies.</param>
/// <param name="Curvature">The terms that its square multiplies.</param>
/// <param name="Range">The doses that the rule may give.</param>
/// <param name="Received">The least and greatest that the fitted patients received.</param>
/// <param name="Coefficients">The estimates.</param>
/// <param name="CovarianceRoot">As in <see cref="ParametricContrast"/>.</param>
internal sealed record DoseContrast(
    Coding Slope,
    Coding Curvature,
    DoseRange Range,
    Interval Received,
    ValueList<double> Coefficients,
    ValueList<ValueList<double>> CovarianceRoot
) : ParametricContrast(Coefficients, CovarianceRoot, Link.Identity)
{
    public static DoseContrast Of(StageData stage, ValueList<double> coefficients, ValueList<ValueList<double>> covarianceRoot)
    {
        BoundStage bound = stage.Stage;
        double[] doses = [.. stage.Rows.Select(row => stage.Treatment.Dosing!.Received[row])];
        return new DoseContrast(
            bound.Contrast.Coding,
            bound.Curvature.Coding,
            new DoseRange(bound.Dose!.Least.Text, bound.Dose.Greatest.Text),
            new Interval(doses.Min(), doses.Max()),
            coefficients,
            covarianceRoot
        );
    }
}
