namespace Dtr.Core;

/// <summary>Gathers the patient-level quantities and the contrast curves that a report plots.</summary>
internal sealed class DiagnosticsBuilder(Solution solution, Regime regime)
{
    private const int CurveSteps = 80;
    private const int MostCurveColumns = 6;
    private const int MostLevels = 20;

    private Cohort Cohort => solution.Cohort;

    /// <summary>With imputed data, the pooled solution, which gives the contrasts and recommendations. Its first rows are those plotted.</summary>
    public Solution? Pooled { get; init; }

    /// <summary>The comparisons for a report, which goes on without them if they fail.</summary>
    public static ValueList<Comparison> Comparisons(Valuation valuation, List<Note> notes) =>
        Results
            .Catch(() => valuation.Comparisons(notes, forReport: true))
            .Match(
                compared => compared,
                problem =>
                {
                    notes.Add(Note.Warning($"The fixed sequences could not be compared. {problem.Message}"));
                    return [];
                }
            );

    public Diagnostics Build(Valuation valuation)
    {
        List<Note> notes = [];
        ValueList<Comparison> comparisons = Comparisons(valuation, notes);
        return new Diagnostics(Stages(), comparisons) { ComparisonNotes = [.. notes], Curves = SurvivalCurves(valuation) };
    }

    public SurvivalCurves? SurvivalCurves(Valuation valuation) =>
        Core.SurvivalCurves.Of(
            valuation,
            Pooled?.Stages.Select(stage => Array.ConvertAll(stage.Chosen, arm => arm[..Cohort.Size]))
        );

    public IReadOnlyList<StageDiagnostics> Stages()
    {
        int[] places = Vectors.Starts(Cohort.Complete.Select(complete => (int)complete));
        return [.. Cohort.Model.Stages.Select(stage => Stage(stage, places))];
    }

    private StageDiagnostics Stage(BoundStage stage, int[] places)
    {
        int index = Cohort.IndexOf(stage);
        StageSolution? solved = index < 0 ? null : solution.Stages[index];
        StageSolution? advised = index < 0 ? null : (Pooled ?? solution).Stages[index];
        int[] rows = [.. solved?.Data.Rows ?? []];
        return new StageDiagnostics
        {
            Patients = Array.ConvertAll(rows, row => places[row]),
            Received = Options(solved?.Data.Treatment.Received),
            Recommended = Options(advised?.Chosen),
            PatientWeights = Among(solution.Nuisance.PropensityWeights),
            Fitted = Among(solved?.FittedModel.Mean(solved.Problem.EstimatingFunction.Fitted)),
            Residuals = Among(
                solved
                    ?.Problem.Residuals(solved.FittedModel)
                    .Zip(Cohort.Uncensored, (residual, known) => known == 0 ? double.NaN : residual)
                    .ToArray()
            ),
            Contrasts = PerOption(advised?.FittedModel.Contrasts),
            Probabilities =
                solved is not null && solution.Nuisance.Propensities[index] is { Dose: null } propensity
                    ? PerOption(propensity.Probabilities)
                    : null,
            Covariates = solved is null
                ? []
                : [.. Covariates(solved.Data).Select(covariate => (covariate.Name, Among(covariate.Values)))],
            Curves = solved is not { Rule: null } || stage.Dose is not null ? [] : [.. Curves(regime.Deciders[stage.Number - 1], rows)],
            Dose =
                advised is null || stage.Dose is null
                    ? null
                    : DoseDiagnostics.Of(
                        advised,
                        solution.Nuisance.Propensities[index]?.Dose,
                        new TypicalPatient(regime, stage.Number, Cohort.Table, rows)
                    ),
        };

        double[] Among(double[]? values) => Array.ConvertAll(rows, row => values?[row] ?? 0);

        double[][] PerOption(double[][]? arms) =>
            [.. stage.Options.Select((_, option) => Among(stage.Arms.IndexOf(option) is >= 0 and int arm ? arms![arm] : null))];

        int[] Options(double[][]? arms) =>
            Array.ConvertAll(rows, row => stage.Dose is not null ? 0 : stage.Arms[Array.FindIndex(arms!, arm => arm[row] != 0)]);
    }

    private IEnumerable<(string Name, double[] Values)> Covariates(StageData data)
    {
        var reader = new FormulaReader(Cohort.Reader, data.Active);
        return new[] { data.Stage.Propensity ?? Formula.None, data.Stage.Main, data.Stage.Contrast }
            .SelectMany(formula => formula.Coding.Terms.Zip(reader.Terms(formula).Columns))
            .Where(pair => pair.First.Parts.Count > 0)
            .DistinctBy(pair => pair.First.Name)
            .Select(pair => (pair.First.Name, pair.Second.Values));
    }

    private IEnumerable<ContrastCurve> Curves(Decider decider, int[] rows)
    {
        var typical = new TypicalPatient(regime, decider.Number, Cohort.Table, rows);
        List<ObservedRange?> varied = typical.Columns.Count == 0 ? [null] : [.. typical.Varied.Take(MostCurveColumns)];
        return from range in varied
               from arm in Enumerable.Range(1, decider.Rule.Arms.Count - 1)
               let held = typical.Held(except: range?.Column)
               let curve = Curve(decider, arm, range, typical.History)
               where curve.Points.Count > 0
               select new ContrastCurve(decider.Rule.Arms[arm], range?.Column ?? "", held, curve.Points, curve.Thresholds)
               {
                   Time = range is null ? TimeKind.None : regime.Layout.Time(regime.Layout.Slot(range.Column)),
               };
    }

    private (ValueList<CurvePoint> Points, ValueList<double> Thresholds) Curve(
        Decider decider,
        int arm,
        ObservedRange? range,
        Cell[] typical
    )
    {
        if (range is null)
        {
            return ([.. Point(0, "everyone", typical)], []);
        }

        int slot = regime.Layout.Slot(range.Column);
        if (range.Levels.Count > 0)
        {
            return (
                [
                    .. range
                        .Levels.Take(MostLevels)
                        .SelectMany(
                            (level, place) =>
                                Point(
                                    place,
                                    regime.Layout.Show(level, slot),
                                    [
                                        .. typical.Select(
                                            (value, other) => other == slot ? regime.Layout.Value(level, slot) : value
                                        ),
                                    ]
                                )
                        ),
                ],
                []
            );
        }

        var line = new ContrastLine(decider, typical, range);
        return (
            [
                .. Enumerable
                    .Range(0, CurveSteps + 1)
                    .Select(step => double.Lerp(range.Least, range.Greatest, (double)step / CurveSteps))
                    .SelectMany(position => Point(position, null, line.History(position))),
            ],
            [
                .. (line.Stretches(other => other == 0 || other == arm, [], CurveSteps) ?? [])
                    .Skip(1)
                    .Select(stretch => stretch.From),
            ]
        );

        IEnumerable<CurvePoint> Point(double position, string? level, Cell[] history) =>
            decider.Contrast!.Contrasts(history) is { } contrasts
                ?
                [
                    new CurvePoint(
                        position,
                        level,
                        contrasts[arm],
                        Wald.Bounded(
                                contrasts[arm],
                                decider.Contrast.StandardError(history, arm, 0),
                                regime.Definition.Level,
                                regime.Definition.DegreesOfFreedom
                            )
                            .Interval.AsEnumerable()
                            .FirstOrDefault()
                    ),
                ]
                : [];
    }
}
