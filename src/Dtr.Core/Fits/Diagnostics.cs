namespace Dtr.Core;

/// <summary>A fit with the patient-level quantities that a report plots, which are worked out only when asked for.</summary>
internal sealed record Analysis(Fit Fit, Lazy<Diagnostics> Diagnostics)
{
    /// <summary>How the columns that the model uses were read.</summary>
    public Lazy<ValueList<ColumnSummary>> Columns { get; init; } = new(() => []);

    /// <summary>What the cross-fitted value came from; null if there is none, or it is pooled over imputed data sets.</summary>
    public CrossFitting? CrossFitted { get; init; }
}

/// <summary>Patient-level quantities of a fit.</summary>
/// <param name="Stages">One for each stage, the first decision first.</param>
/// <param name="Comparisons">The regime against the care observed and each fixed sequence; empty without propensities.</param>
internal sealed record Diagnostics(IReadOnlyList<StageDiagnostics> Stages, ValueList<Comparison> Comparisons)
{
    /// <summary>Which sequences are not compared, and why.</summary>
    public ValueList<Note> ComparisonNotes { get; init; } = [];

    /// <summary>Null unless the outcome is a survival time.</summary>
    public SurvivalCurves? Curves { get; init; }
}

/// <summary>Every array has an element for each of the stage's patients. Options are positions in <see cref="StageFit.Options"/>, and any dose is 0.</summary>
internal sealed record StageDiagnostics
{
    /// <summary>Each patient's place among the analysed patients, which links the stages for a flow diagram.</summary>
    public required int[] Patients { get; init; }

    public required int[] Received { get; init; }

    public required int[] Recommended { get; init; }

    /// <summary>Each patient's sampling weight times their dropout weight.</summary>
    public required double[] PatientWeights { get; init; }

    public required double[] Fitted { get; init; }

    /// <summary>NaN for a censored patient.</summary>
    public required double[] Residuals { get; init; }

    /// <summary>For each option, the estimated contrast with the reference, which is 0 for the reference itself.</summary>
    public required double[][] Contrasts { get; init; }

    /// <summary>For each option, its probability, which is 0 where it is not feasible. Null when the stage has no propensity.</summary>
    public required double[][]? Probabilities { get; init; }

    /// <summary>The columns of the stage's formulas, without the intercept, for judging balance.</summary>
    public required IReadOnlyList<(string Name, double[] Values)> Covariates { get; init; }

    public required IReadOnlyList<ContrastCurve> Curves { get; init; }

    /// <summary>Null for a stage with options.</summary>
    public DoseDiagnostics? Dose { get; init; }
}

/// <summary>One option's contrast with the reference along one column, the other columns held at typical values.</summary>
/// <param name="Option">The option.</param>
/// <param name="Column">The column that varies; empty when the contrast is constant, and there is then one point.</param>
/// <param name="HeldAt">The other columns' values in words, such as "site = north, age = 61"; empty when there are none.</param>
/// <param name="Points">The curve, in order.</param>
/// <param name="Thresholds">Where it crosses zero within the data's range.</param>
internal sealed record ContrastCurve(
    string Option,
    string Column,
    string HeldAt,
    ValueList<CurvePoint> Points,
    ValueList<double> Thresholds
)
{
    /// <summary>Whether the column holds dates, times or durations, whose positions are in days.</summary>
    public TimeKind Time { get; init; }
}

/// <summary>A point of a curve, with its Wald band. It has a level where the column takes a few separate values.</summary>
internal sealed record CurvePoint(double Position, string? Level, double Contrast, Interval? Band);
