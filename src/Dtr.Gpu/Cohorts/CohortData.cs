using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>A cohort as a kernel receives it: columns, and a few loose numbers. <see cref="CohortRows"/> reads them in the same order.</summary>
internal sealed class CohortData
{
    private readonly Cohort cohort;
    private readonly FitOptions options;
    private readonly int count;
    private readonly bool startsWarm;
    private readonly List<Regressor> columns = [];

    /// <param name="cohort">The cohort.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="startsWarm">Whether Newton's method starts from the whole cohort's fit, which its resamples are near.</param>
    public CohortData(Cohort cohort, CohortShape shape, bool startsWarm)
    {
        (this.cohort, this.startsWarm) = (cohort, startsWarm);
        (options, count) = (new FitOptions { Method = shape.Method }, shape.Coefficients);
        Add(shape.HasClusters ? [Array.ConvertAll(cohort.Sampling.Clusters!, cluster => (double)cluster)] : []);
        Add(shape.IsWeighted ? [cohort.Sampling.Weights] : []);
        Add(cohort.Outcome);
        for (int stage = 0; stage < shape.Stages.Count; stage++)
        {
            Add(cohort.Stages[stage], shape.Stages[stage]);
        }

        foreach (DropoutData dropout in cohort.Dropouts)
        {
            Add(dropout.AtRisk, dropout.Stayed);
            Add(WarmStart.ModelOf(dropout));
        }
    }

    public List<double> Numbers { get; } = [];

    public int Columns => columns.Count;

    public int Rows => cohort.Size;

    public void Fill(int column, Span<double> target) => columns[column].Fill(0, target[..Rows]);

    /// <summary>One lane's result, unless it is <see cref="Verdict.Referred"/>.</summary>
    public (FailureCause Cause, double[] Coefficients) Read(LaneBlock outputs, int lane)
    {
        var cause = (FailureCause)outputs[0, lane];
        double[] coefficients = cause == FailureCause.None ? ToTerms(outputs, lane) : [];
        return (double.IsFinite(coefficients.Total()) ? cause : FailureCause.InvalidValue, coefficients);
    }

    /// <summary>Core's result for a resample, or for the whole cohort.</summary>
    public (FailureCause Cause, double[] Coefficients) Refer(Subsample? resample, CancellationToken cancellation) =>
        CoreResampler.Refit(cohort, options, resample, cancellation);

    /// <summary>The coefficients of the formulas' own terms, from those of the conditioned columns.</summary>
    private double[] ToTerms(LaneBlock outputs, int lane)
    {
        double[] coefficients = new double[count];
        int start = 0;
        foreach (StageData stage in cohort.Stages)
        {
            for (int part = 0; part < stage.Arms; part++)
            {
                Basis basis = part == 0 ? stage.Main : stage.Contrast;
                for (int row = 0; row < basis.Width; row++)
                {
                    for (int column = row; column < basis.Width; column++)
                    {
                        coefficients[start + row] += basis.ToTerms.At(row, column) * outputs[1 + start + column, lane];
                    }
                }

                start += basis.Width;
            }
        }

        return coefficients;
    }

    private void Add(StageData stage, StageShape shape)
    {
        Numbers.Add(stage.Treatment.Tie);
        Add(shape.IsEveryoneActive ? [] : [stage.Active]);
        Add(stage.Treatment.Received[1..]);
        Add(shape.IsEveryArmOpen ? [] : stage.Treatment.Feasible);
        Add(stage.Main);
        Add(stage.Contrast);
        Add(shape.HasOffset ? [stage.Offset] : []);
        Add(shape.HasPrecision ? [stage.Precision] : []);
        Add(shape.HasKnownProbabilities ? stage.KnownProbabilities! : []);
        if (shape.Propensity is not null)
        {
            Add(WarmStart.ModelOf(stage));
        }
    }

    private void Add(Logistic model)
    {
        Add(model.Terms);
        Numbers.AddRange(WarmStart.Numbers(model with { Weights = model.Weights.Times(cohort.Sampling.Weights) }, startsWarm));
    }

    private void Add(Basis basis) => columns.AddRange(basis.Columns.Columns.Skip(basis.Width - TermsShape.Of(basis).Stored));

    private void Add(params double[][] values) => columns.AddRange(values.Select(column => new Regressor(column)));
}
