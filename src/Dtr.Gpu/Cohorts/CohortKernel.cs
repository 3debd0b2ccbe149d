using System.Collections.Concurrent;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>A kernel that fits cohorts of one shape. Its outputs are a failure's cause, then the coefficients of every stage.</summary>
internal sealed record CohortKernel(Kernel Kernel, Workspace.Layout Layout)
{
    // The arguments of a bootstrap, after the workspace's own. Its one input is the resample's number.
    public const int SeedAt = Workspace.FirstArgument;
    public const int SizeAt = SeedAt + 2;
    public const int UnitsAt = SizeAt + 1;

    /// <summary>The argument that says where the columns start; the loose numbers come before them.</summary>
    public const int ColumnsAt = UnitsAt + 1;

    public const int Arguments = ColumnsAt + 1;

    private const int MostRemembered = 32;

    private static readonly ConcurrentDictionary<(CohortShape, bool, Tuning), CohortKernel> Recorded = [];

    /// <summary>A lane is a resample: the cohort is in the shared buffer, and the kernel draws a count for each patient.</summary>
    public static CohortKernel ForResamples(CohortShape shape, Tuning tuning) => Find(shape, resamples: true, tuning);

    /// <summary>A lane is a cohort, in its inputs.</summary>
    public static CohortKernel ForDataSets(CohortShape shape, Tuning tuning) => Find(shape, resamples: false, tuning);

    private static CohortKernel Find(CohortShape shape, bool resamples, Tuning tuning)
    {
        if (Recorded.Count > MostRemembered)
        {
            Recorded.Clear();
        }

        return Recorded.GetOrAdd((shape, resamples, tuning), _ =>
        {
            Workspace.Layout? layout = null;
            Kernel kernel = Kernel.Record(resamples ? "Bootstrap" : "DataSets", () => layout = Record(shape, resamples, tuning));
            return new CohortKernel(kernel, layout!);
        });
    }

    private static Workspace.Layout Record(CohortShape shape, bool resamples, Tuning tuning)
    {
        var space = new Workspace(tuning, inputs: resamples ? 1 : null);
        space.AddArguments(new double[Arguments - SeedAt]);
        Scratch outputs = space.Reserve(1 + shape.Coefficients);
        var inputs = new Scratch(0);
        Integer columns = Shared.Integer(ColumnsAt);
        ModelRows rows = resamples
            ? new CohortRows(space, i => Shared.Real(i + Arguments), i => Shared.Real(columns + i)).Read(
                shape,
                DrawCounts(space, shape.HasClusters)
            )
            : new CohortRows(space, i => inputs[i], i => inputs[columns + i]).Read(shape, Product.One);

        var induction = new BackwardInduction(new Algebra(space), rows, [shape.Method]);
        space.Pass("Report", () => Report(induction, outputs));
        return space.Finish(1 + shape.Coefficients);
    }

    private static StoredFactor DrawCounts(Workspace space, bool hasClusters)
    {
        StoredFactor counts = space.Column();
        space.Pass("Resample", () =>
        {
            LaneRandom random = LaneRandom.Of(SeedAt, new Scratch(0)[0], (uint)Purpose.Resample);
            (Integer size, Real units) = (Shared.Integer(SizeAt), Shared.Real(UnitsAt));
            Flow.For(space.Stride, row => counts.Slots[row] = 0);
            int pairs = space.Strands(25);
            Flow.For(0, (size + 1) / 2, pairs, first => Flow.Interleave(pairs, strand =>
                {
                    // Additions of whole numbers commute, so strands may tally the same unit.
                    Integer pair = first + strand;
                    (Real even, Real odd) = random.Uniforms(pair, 0);
                    counts.Slots.Tally(even * units, ((pair * 2).Real < size.Real).Indicator);
                    counts.Slots.Tally(odd * units, (((pair * 2) + 1).Real < size.Real).Indicator);
                }));
        });

        if (hasClusters)
        {
            // A cluster's number is at most its patients' rows, so going backward reads each count before it is overwritten.
            space.Pass("Members", () => Flow.For(space.Rows, back =>
                {
                    Integer row = space.Rows - back - 1;
                    counts.Slots[row] = counts.Slots[Shared.Integer(Shared.Integer(ColumnsAt) + row)];
                }));
        }

        return counts;
    }

    private static void Report(BackwardInduction induction, Scratch outputs)
    {
        MethodFit fit = induction.Fits[0];
        outputs[0] = Verdict.First(induction.Verdicts(fit));
        int start = 1;
        for (int stage = 0; stage < fit.Coefficients.Length; stage++)
        {
            int width = induction.Rows.Stages[stage].Width;
            Flow.For(width, i => outputs[i + start] = fit.Coefficients[stage][i]);
            start += width;
        }
    }
}
