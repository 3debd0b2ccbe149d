namespace Dtr.Core;

/// <summary>One typical patient's dose-response curve: the effect of each dose in their range against the median dose received.</summary>
/// <param name="Patient">What sets them apart, such as "weight = 58"; empty if the rule reads nothing.</param>
/// <param name="Points">The curve.</param>
/// <param name="Best">Its point at their best dose.</param>
internal sealed record DoseResponse(string Patient, ValueList<CurvePoint> Points, CurvePoint Best);

/// <summary>The curves of patients who differ in one column, the other columns being <paramref name="HeldAt"/> typical values.</summary>
internal sealed record DoseResponses(string Column, string HeldAt, ValueList<DoseResponse> Curves);

/// <summary>What a report plots of a dose. The arrays have an element for each of the stage's patients.</summary>
internal sealed record DoseDiagnostics(
    double[] Received,
    double[] Recommended,
    double Reference,
    ValueList<DoseResponses> Responses
)
{
    private const int Steps = 40;
    private const int MostColumns = 4;
    private const int MostLevels = 4;

    private static readonly double[] Percentiles = [0.1, 0.5, 0.9];

    /// <summary>The propensity model's mean dose; null where it has none.</summary>
    public double[]? Expected { get; private init; }

    public static DoseDiagnostics Of(StageSolution solved, DoseModel? propensity, TypicalPatient typical)
    {
        double[] Among(double[] values) => Array.ConvertAll(typical.Rows, row => values[row]);
        double[] received = Among(solved.Data.Treatment.Dosing!.Received);
        double reference = received.Order().ElementAt(received.Length / 2);
        IEnumerable<DoseResponses> responses = typical
            .Varied.Take(MostColumns)
            .Select(range => Vary(typical, range, reference))
            .DefaultIfEmpty(
                new DoseResponses("", typical.Held(except: null), [.. Response(typical, "", typical.History, reference)])
            );
        return new DoseDiagnostics(received, Among(solved.Chosen[Dosing.Linear]), reference, [.. responses])
        {
            Expected = propensity is null ? null : Among(propensity.Mean),
        };
    }

    private static DoseResponses Vary(TypicalPatient typical, ObservedRange range, double reference)
    {
        List<Cell> values = typical.Values(range.Column);
        double[] sorted = [.. values.Select(value => value.Number).Order()];
        IEnumerable<Cell> chosen =
            range.Levels.Count > 0
                ? values
                    .CountBy(value => value)
                    .OrderByDescending(level => level.Value)
                    .Take(MostLevels)
                    .Select(level => level.Key)
                : Percentiles.Select(share => (Cell)sorted[(int)(share * sorted.Length)]).Distinct();
        IEnumerable<DoseResponse> curves = chosen.SelectMany(value =>
            Response(typical, typical.Describe(range.Column, value), typical.With(range.Column, value), reference)
        );
        return new DoseResponses(range.Column, typical.Held(except: range.Column), [.. curves]);
    }

    /// <summary>None if the history has no curve, as for a combination of levels that the data lacked.</summary>
    private static IEnumerable<DoseResponse> Response(TypicalPatient typical, string patient, Cell[] history, double reference)
    {
        if (
            ((DoseFunction)typical.Decider.Contrast!).Curve(history) is not { Curve: var curve } estimate
            || curve.Least > curve.Greatest
        )
        {
            return [];
        }

        IEnumerable<double> doses = Enumerable
            .Range(0, Steps + 1)
            .Select(step => double.Lerp(curve.Least, curve.Greatest, (double)step / Steps));
        return [new DoseResponse(patient, [.. doses.Select(Point)], Point(curve.Best(typical.Decider.Rule.Tie)))];

        CurvePoint Point(double dose)
        {
            RegimeDefinition regime = typical.Regime.Definition;
            (double gain, double error) = estimate.Gain(dose, reference);
            Estimate effect = Wald.Bounded(regime.Goal.Direction() * gain, error, regime.Level, regime.DegreesOfFreedom);
            return new CurvePoint(dose, null, effect.Value, effect.Interval.AsEnumerable().FirstOrDefault());
        }
    }
}
