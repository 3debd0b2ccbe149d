using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Plots of a regime's value, and of what it gains over simpler care.</summary>
internal static class ValueCharts
{
    private const int MostAlternatives = 17;

    /// <summary>Each estimate of the value with its interval, against the mean under the care observed.</summary>
    public static Chart Values(Model model, IReadOnlyList<(Pen Pen, RegimeValue Value)> regimes)
    {
        regimes = [.. regimes.Select(regime => (regime.Pen, SurvivalWording.InTime(model, regime.Value)))];
        ValueEstimator[] rows =
        [
            .. ValueEstimator.All.Where(estimator => regimes.Any(regime => estimator.Of(regime.Value) is not null)),
        ];
        Estimate observed = regimes[0].Value.Observed;
        Layer[] layers =
        [
            new Guide(Pen.Reference with { Dash = Dash.Dotted }, observed.Value, IsVertical: true),
            .. regimes.Select(
                (regime, place) =>
                    Row(regime.Pen, rows[..^1].Select(row => row.Of(regime.Value)), Whiskers.Shift(place, regimes.Count))
            ),
            new Whiskers(Pen.Reference, [Read(rows.Length - 1, observed)], IsHorizontal: true),
        ];
        return new Chart(
            "The regime's value",
            MeanOutcome(model),
            new ChartAxis("") { Categories = [.. rows.Select(row => row.Name)] },
            layers
        );
    }

    /// <summary>The doubly robust differences from the care observed and from the fixed sequences, the best of those first.</summary>
    public static Chart Differences(Model model, IReadOnlyList<(Pen Pen, ValueList<Comparison> Comparisons)> regimes)
    {
        int sign = model.Goal == Goal.Maximize ? -1 : 1;
        ValueList<Comparison> all = regimes[0].Comparisons;
        Comparison[] rows = [.. all.OrderBy(each => (each.Sequence.Count > 0, sign * each.Aipw.Value)).Take(MostAlternatives)];
        Layer[] layers =
        [
            new Guide(Pen.Reference, 0, IsVertical: true),
            .. regimes.Select(
                (regime, place) =>
                    Row(
                        regime.Pen,
                        rows.Select(row =>
                            regime.Comparisons.FirstOrDefault(each => each.Sequence.Equals(row.Sequence))?.AipwDifference
                        ),
                        Whiskers.Shift(place, regimes.Count)
                    )
            ),
        ];
        var names = new ChartAxis("") { Categories = [.. rows.Select(FitWording.Alternative)] };
        return new Chart("The regime against simpler care", new ChartAxis("Regime less alternative (AIPW)"), names, layers)
        {
            Remark =
                FitWording.Difference(model)
                + (all.Count > rows.Length ? $" Only the best {Digits.Whole(rows.Length - 1)} sequences are drawn." : ""),
        };
    }

    /// <summary>The methods' paired differences from the best fixed sequence, and from the best of them.</summary>
    public static IEnumerable<Chart> Ranking(MethodRanking ranking, Model model)
    {
        var names = new ChartAxis("") { Categories = [.. ranking.Methods.Select(row => row.Method.Short())] };
        var across = new ChartAxis($"Difference in value ({(model.Goal == Goal.Maximize ? "larger" : "smaller")} is better)");
        Chart Less(string other, Func<RankedMethod, Maybe<Estimate>> difference)
        {
            IEnumerable<Layer> rows = ranking.Methods.Select(
                (row, place) => Row(Pen.Of(row.Method) with { Name = "" }, difference(row).AsEnumerable(), place)
            );
            return new Chart(
                $"Each method less {other}",
                across,
                names,
                [new Guide(Pen.Reference, 0, IsVertical: true), .. rows]
            );
        }

        return
        [
            Less("the best fixed sequence", row => row.DifferenceFromFixed),
            Less("the best method", row => row.DifferenceFromBest),
        ];
    }

    /// <summary>A forest plot for each estimator, on one scale, in which the regimes that may be the best stand out.</summary>
    public static IEnumerable<Chart> Forests(RegimeComparison comparison)
    {
        ValueList<ComparedRegime> regimes = comparison.Regimes;
        var names = new ChartAxis("") { Categories = [.. regimes.Select(regime => ComparisonWording.Label(comparison, regime))] };
        ChartAxis across = MeanOutcome(comparison.Model) with
        {
            Includes =
            [
                .. from regime in regimes
                from interval in regime.Weighted.Interval.AsEnumerable().Concat(regime.Aipw.Interval.AsEnumerable())
                from end in (double[])[interval.Lower, interval.Upper]
                select end,
            ],
        };
        var kept = new Pen(Pen.Of(Method.QLearning).Colour, "May be the best");
        var excluded = new Pen(Pen.Soft, "Not the best", Shape: Shape.Ring);
        foreach (
            (string name, JointInference inference, Func<ComparedRegime, Estimate> mean) in ComparisonWording.Estimators(
                comparison
            )
        )
        {
            Whiskers[] layers =
            [
                Row(kept, regimes.Select(regime => inference.Best.Contains(regime) ? mean(regime) : null), 0),
                Row(excluded, regimes.Select(regime => inference.Best.Contains(regime) ? null : mean(regime)), 0),
            ];
            string title = $"{name} means, with {Digits.Level(comparison.Options.Intervals.Level)} intervals";
            yield return new Chart(title, across, names, [.. layers.Where(layer => layer.Readings.Count > 0)]);
        }
    }

    private static ChartAxis MeanOutcome(Model model) =>
        new(
            $"{(model.Survival.HasValue ? "Survival time" : "Mean outcome")} ({(model.Goal == Goal.Maximize ? "larger" : "smaller")} is better)"
        );

    private static Whiskers Row(Pen pen, IEnumerable<Estimate?> estimates, double shift) =>
        new(
            pen,
            [.. estimates.Index().Where(each => each.Item is not null).Select(each => Read(each.Index + shift, each.Item!))],
            IsHorizontal: true
        );

    private static Reading Read(double position, Estimate estimate) =>
        estimate.Interval.HasValue
            ? new(position, estimate.Value, estimate.Interval.Value.Lower, estimate.Interval.Value.Upper)
            : new(position, estimate.Value);
}
