using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Overlap and balance at one stage that has a propensity.</summary>
internal sealed class PropensityCharts(StageFit fit, StageDiagnostics stage, double[][] probabilities)
{
    /// <summary>The standardised difference that is conventionally taken for negligible.</summary>
    private const double Negligible = 0.1;

    private const int MostCovariates = 25;
    private const int Bins = 40;

    private readonly int[] arms = [.. stage.Received.Distinct().Order()];

    /// <summary>For each option whose probability varies, that probability among those who received it, and mirrored below among the others.</summary>
    public IEnumerable<Chart> Overlap()
    {
        var histogram = new Histogram(0, 1.0 / Bins, Bins);
        var zero = new Guide(Pen.Reference, 0, IsVertical: false);
        foreach (int option in arms.Length == 2 ? arms[1..] : arms)
        {
            double[] probability = probabilities[option];
            int[] open = [.. Enumerable.Range(0, probability.Length).Where(i => probability[i] > 0)];
            if (open.All(i => probability[i] == probability[open[0]]))
            {
                continue;
            }

            Bar[] Count(bool received) =>
                histogram.Of(
                    open.Where(i => (stage.Received[i] == option) == received).Select(i => probability[i]),
                    received ? 1 : -1
                );
            Pen others = arms.Length == 2 ? Received(arms[0]) : new Pen("#8b96a2", "Received another");
            yield return new Chart(
                $"Overlap: the probability of {fit.Options[option]}",
                new ChartAxis($"Probability that {fit.Treatment} is {fit.Options[option]}"),
                new ChartAxis("Patients") { IsMirrored = true },
                [new Bars(Received(option), Count(received: true)), new Bars(others, Count(received: false)), zero]
            );
        }
    }

    public IEnumerable<Chart> Balances() => arms.Skip(1).Select(BalanceOf);

    /// <summary>For each arm, the range of its patients' probabilities of it, and what their inverse weights leave of its size.</summary>
    public Grid Weights()
    {
        string[] titles = ["Patients", "Least probability", "Greatest probability", "Largest weight", "Effective size"];
        var grid = new Grid([GridColumn.Label("Received"), .. titles.Select(title => GridColumn.Number(title))]);
        foreach (int option in arms)
        {
            double[] own = [.. probabilities[option].Where((_, i) => stage.Received[i] == option)];
            double[] weights =
            [
                .. stage
                    .PatientWeights.Where((_, i) => stage.Received[i] == option)
                    .Zip(own, (weight, probability) => weight / probability),
            ];
            double effective = weights.EffectiveSize();
            grid.Add([
                fit.Options[option],
                Digits.Whole(own.Length),
                Probability(own.Min()),
                Probability(own.Max()),
                Digits.Fixed(weights.Max(), 1),
                Digits.Whole((long)Math.Round(effective)),
            ]);
        }

        return grid;
    }

    private static string Probability(double probability) =>
        Digits.Beside(probability, Math.Min(Math.Min(probability, 1 - probability), 0.05), 2);

    private Pen Received(int option) => Pen.OfOption(option, $"Received {fit.Options[option]}");

    private Chart BalanceOf(int option)
    {
        List<Balance> all = Balance.Of(stage, probabilities, option, arms[0]);
        Balance[] shown =
        [
            .. all.OrderByDescending(each => Math.Max(Math.Abs(each.Before), Math.Abs(each.After))).Take(MostCovariates),
        ];
        Whiskers Marks(Pen pen, Func<Balance, double> difference) =>
            new(pen, [.. shown.Select((each, row) => new Reading(row, difference(each)))], IsHorizontal: true);

        Pen limit = Pen.Reference with { Dash = Dash.Dotted };
        Layer[] layers =
        [
            new Guide(Pen.Reference, 0, IsVertical: true),
            new Guide(limit, -Negligible, IsVertical: true),
            new Guide(limit, Negligible, IsVertical: true),
            Marks(new Pen("#d55e00", "As observed", Shape: Shape.Ring), each => each.Before),
            Marks(new Pen("#0072b2", "Weighted"), each => each.After),
        ];
        var covariates = new ChartAxis("") { Categories = [.. shown.Select(each => each.Covariate)] };
        return new Chart(
            $"Balance: {fit.Options[option]} against {fit.Options[arms[0]]}",
            new ChartAxis("Standardised difference"),
            covariates,
            layers
        )
        {
            Remark =
                $"Beyond ±0.1: {Digits.Whole(all.Count(each => Math.Abs(each.Before) > Negligible))} of "
                + $"{Numerals.Count(all.Count, "covariate")} as observed, "
                + $"{Digits.Whole(all.Count(each => Math.Abs(each.After) > Negligible))} when weighted."
                + (all.Count > shown.Length ? $" The {Digits.Whole(shown.Length)} least balanced are drawn." : ""),
        };
    }
}
