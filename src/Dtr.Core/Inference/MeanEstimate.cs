namespace Dtr.Core;

/// <summary>A mean with its influence function for each independent unit, scaled by 1 / n, so that differences have standard errors too.</summary>
internal sealed record MeanEstimate(double Value, double[] InfluenceFunction)
{
    public double StandardError => Vectors.Norm(InfluenceFunction);

    /// <summary>With the correction for few clusters, one fewer than the clusters that the mean rests on.</summary>
    public double DegreesOfFreedom { get; init; } = double.PositiveInfinity;

    /// <summary>The difference, with Welch's degrees of freedom.</summary>
    public MeanEstimate Minus(MeanEstimate other)
    {
        double share = Math.Pow(StandardError / double.Hypot(StandardError, other.StandardError), 2);
        double inverse = (share * share / DegreesOfFreedom) + ((1 - share) * (1 - share) / other.DegreesOfFreedom);
        return new(Value - other.Value, InfluenceFunction.Minus(other.InfluenceFunction))
        {
            DegreesOfFreedom = inverse > 0 ? 1 / inverse : double.PositiveInfinity,
        };
    }
}
