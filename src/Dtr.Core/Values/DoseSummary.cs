using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>The doses that a stage's patients received, and those that a regime gives them.</summary>
public sealed record DoseSummary
{
    private DoseSummary(ValueList<double> received, ValueList<double> recommended) =>
        (Received, Recommended) = (received, recommended);

    /// <summary>The least, the lower quartile, the median, the upper quartile and the greatest of the doses received.</summary>
    public ValueList<double> Received { get; }

    /// <summary>The same of the doses that the regime gives.</summary>
    public ValueList<double> Recommended { get; }

    /// <summary>The share of the patients to whom it gives the least dose of their range.</summary>
    public double AtLeast { get; private init; }

    /// <summary>The share to whom it gives the greatest.</summary>
    public double AtGreatest { get; private init; }

    /// <summary>The share whose fitted curve bends the wrong way, and so has no peak.</summary>
    public double WithoutPeak { get; private init; }

    /// <summary>The standard deviation σ of the dose about its propensity model's mean, where there is one.</summary>
    public Maybe<double> ResidualDeviation { get; internal init; }

    /// <summary>None for a stage with options.</summary>
    internal static Maybe<DoseSummary> Of(StageSolution solved)
    {
        Treatment treatment = solved.Data.Treatment;
        if (treatment.Dosing is not { } dosing)
        {
            return default;
        }

        int[] rows = [.. solved.Data.Rows];
        double[] given = solved.Chosen[Dosing.Linear];
        return new DoseSummary(Quartiles(dosing.Received), Quartiles(given))
        {
            AtLeast = Share(row => given[row] == dosing.Least[row]),
            AtGreatest = Share(row => given[row] == dosing.Greatest[row] && given[row] > dosing.Least[row]),
            WithoutPeak = Share(row => !treatment.Curve(solved.FittedModel.Contrasts, row).HasPeak),
        };

        double Share(Func<int, bool> holds) => (double)rows.Count(holds) / rows.Length;

        ValueList<double> Quartiles(double[] doses)
        {
            double[] sorted = [.. rows.Select(row => doses[row]).Order()];
            return
            [
                .. Enumerable
                    .Range(0, 5)
                    .Select(quarter => SortedArrayStatistics.QuantileCustom(sorted, quarter / 4.0, QuantileDefinition.R7)),
            ];
        }
    }
}
