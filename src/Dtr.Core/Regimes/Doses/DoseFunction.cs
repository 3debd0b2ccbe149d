namespace Dtr.Core;

/// <summary>Gives a history's dose-response curve. Its contrasts are 0, the slope and the curvature, as a dose is coded.</summary>
internal sealed class DoseFunction : ContrastFunction
{
    private readonly double direction;
    private readonly Encoder slope;
    private readonly Encoder curvature;
    private readonly Func<Cell[], Cell> least;
    private readonly Func<Cell[], Cell> greatest;
    private readonly double[] coefficients;

    public DoseFunction(DoseContrast definition, Goal goal, HistoryLayout layout)
    {
        (Definition, direction, coefficients) = (definition, goal.Direction(), [.. definition.Coefficients]);
        (slope, curvature) = (new Encoder(definition.Slope, layout), new Encoder(definition.Curvature, layout));
        BoundDose range = BoundDose.Bind(definition.Range, layout);
        (least, greatest) = (layout.Compile(range.Least.Tree), layout.Compile(range.Greatest.Tree));
        Inputs = [.. slope.Inputs, .. curvature.Inputs, .. range.Ends];
    }

    public DoseContrast Definition { get; }

    public override IReadOnlyList<BoundExpression> Inputs { get; }

    /// <summary>Null when the history does not give it.</summary>
    public PatientCurve? Curve(Cell[] history)
    {
        if (slope.Encode(history) is not { } linear || curvature.Encode(history) is not { } quadratic)
        {
            return null;
        }

        var curve = new DoseCurve(
            direction * Vectors.Dot(linear, coefficients),
            direction * Vectors.Dot(quadratic, coefficients.AsSpan(linear.Length)),
            least(history).Number,
            greatest(history).Number
        );
        return double.IsFinite(curve.Slope + curve.Curvature + curve.Least + curve.Greatest)
            ? new PatientCurve(curve, Definition.CovarianceRoot, linear, quadratic)
            : null;
    }

    public override string? UnseenLevel(Cell[] history) => slope.UnseenLevel(history) ?? curvature.UnseenLevel(history);

    public override double StandardError(Cell[] history, int arm, int other) => double.NaN;

    protected override double[]? Evaluate(Cell[] history) =>
        Curve(history)?.Curve is { } curve ? [0, direction * curve.Slope, direction * curve.Curvature] : null;
}
