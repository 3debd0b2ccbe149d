using System.Globalization;
using Dtr.Core;

namespace Dtr.Facade;

/// <summary>Every number printed in section 6 of Schulte et al. (2014), each set beside the figure that this run gives for it.</summary>
internal sealed class PublishedNumbers(int replicates)
{
    /// <summary>The paper's replicates in each cell.</summary>
    public const int Replicates = 10_000;

    /// <summary>Among some forty comparisons, probability alone then marks one in about one run in ten.</summary>
    public const int ToleratedErrors = 3;

    private const string Table = "Table 1";
    private const string HivText = "Section 6.3: the HIV scenario's regimes";

    public IEnumerable<PublishedNumber> OneDecision(StudyCell cell) =>
        CorrectModels("Section 6.1: one decision, correct models", cell, ["1.06", "2.74"], ["0.97", "0.95"]);

    public IEnumerable<PublishedNumber> TwoDecisions(StudyCell cell) =>
        CorrectModels(
            "Section 6.2: two decisions, correct models",
            cell,
            ["1.07", "1.03", "1.19", "1.44", "1.98"],
            ["0.96", "0.96"]
        );

    public IEnumerable<PublishedNumber> Hiv(StudyCell cell, HivThresholds thresholds)
    {
        (MethodSummary q, MethodSummary a) = (cell.Methods[0], cell.Methods[1]);
        return
        [
            .. Column(Table, "Q-learning mean", q, each => each.Mean, ["154.8", "-0.775", "507.3", "-1.584"]),
            .. Column(Table, "Q-learning SD", q, each => each.Sd, ["23.2", "0.052", "49.2", "0.092"]),
            .. Column(Table, "A-learning mean", a, each => each.Mean, ["249.1", "-0.998", "720.3", "-2.001"]),
            .. Column(Table, "A-learning SD", a, each => each.Sd, ["18.7", "0.041", "48.4", "0.085"]),
            .. Column(Table, "MSE ratio", a, each => each.MseRatio, ["0.036", "0.032", "0.050", "0.040"]),
            Compare(HivText, "Q-learning threshold, stage 1", "199.7", thresholds.Threshold(q.Method, 0)),
            Compare(HivText, "A-learning threshold, stage 1", "249.1", thresholds.Threshold(a.Method, 0)),
            Compare(HivText, "Q-learning, % denied therapy, stage 1", "4.4", thresholds.PercentMissed(q.Method, 0)),
            Compare(HivText, "Q-learning threshold, stage 2", "320.2", thresholds.Threshold(q.Method, 1)),
            Compare(HivText, "A-learning threshold, stage 2", "360.1", thresholds.Threshold(a.Method, 1)),
            Compare(HivText, "Q-learning, % denied therapy, stage 2", "4.3", thresholds.PercentMissed(q.Method, 1)),
            Compare(HivText, "Optimal value", "1120", cell.OptimalValue.Value, theirError: 0),
            .. Value(q, "1117.1", "1.3"),
            .. Value(a, "1119.9", "0.3"),
        ];
    }

    private static PublishedNumber Compare(
        string section,
        string quantity,
        string published,
        MonteCarloFigure ours,
        double theirError
    )
    {
        decimal printed = decimal.Parse(published, CultureInfo.InvariantCulture);
        double rounding = 0.5 * Math.Pow(10, -printed.Scale);
        double tolerance = rounding + (ToleratedErrors * double.Hypot(ours.Mcse.Value, theirError));
        return new PublishedNumber(section, quantity, published, ours, Math.Abs(ours.Value - (double)printed) <= tolerance);
    }

    // The paper gives no Monte Carlo errors, so its own are taken to be ours at its number of replicates.
    private PublishedNumber Compare(string section, string quantity, string published, MonteCarloFigure ours) =>
        Compare(section, quantity, published, ours, ours.Mcse.Value * Math.Sqrt((double)replicates / Replicates));

    private IEnumerable<PublishedNumber> CorrectModels(string section, StudyCell cell, string[] ratios, string[] efficiencies) =>
        [
            .. Column(section, "MSE ratio", cell.Methods[1], each => each.MseRatio, ratios),
            .. cell.Methods.Zip(efficiencies, (method, text) =>
                Compare(section, $"{method.Method.Title()} efficiency", text, method.Efficiency.Value)
            ),
        ];

    private IEnumerable<PublishedNumber> Column(
        string section,
        string quantity,
        MethodSummary method,
        Func<CoefficientSummary, Maybe<MonteCarloFigure>> figure,
        string[] published
    ) =>
        method.Contrast.Zip(published, (each, text) =>
            Compare(section, $"{quantity}, stage {each.Stage} {each.Term}", text, figure(each).Value)
        );

    // The paper integrates over patients, so only its replicates make its mean value uncertain.
    private PublishedNumber[] Value(MethodSummary method, string mean, string spread) =>
        [
            Compare(
                HivText,
                $"{method.Method.Title()} value",
                mean,
                method.Value.Value,
                method.ValueSd.Value.Value / Math.Sqrt(Replicates)
            ),
            Compare(HivText, $"{method.Method.Title()} value, SD over replicates", spread, method.ValueSd.Value),
        ];
}
