using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>A checked batch of regressions.</summary>
internal sealed class Regressions
{
    /// <summary>Of one data set. A CPU thread holds up to eight at once, and a device 32.</summary>
    public const int MostNumbers = 20_000_000;

    // A logistic regression sums its cross-products about this many times.
    private const int NewtonSteps = 7;

    private readonly RegressionInput[] dataSets;
    private readonly bool logistic;
    private readonly int terms;

    public Regressions(IEnumerable<RegressionInput> dataSets, bool logistic)
    {
        this.dataSets = [.. dataSets];
        this.logistic = logistic;
        for (int index = 0; index < this.dataSets.Length; index++)
        {
            terms = Check(this.dataSets[index], index, terms);
        }

        if ((long)this.dataSets.Length * RegressionLayout.CountOutputs(terms) > Array.MaxLength)
        {
            throw ProblemException.Usage("The batch has more results than an array can hold. Split it.");
        }
    }

    public JobSize Size => new(dataSets.Length, MeanRows * (logistic ? NewtonSteps : 1), terms) { SendsData = true };

    private long MeanRows => dataSets.Sum(data => (long)data.Rows) / Math.Max(1, dataSets.Length);

    public RegressionBatch Solve(IBackend backend, IProgress<double>? progress, CancellationToken cancellation)
    {
        int width = RegressionLayout.CountOutputs(terms);
        var outputs = new double[dataSets.Length * width];
        var meter = new ProgressMeter(progress, dataSets.Length);
        cancellation.ThrowIfCancellationRequested();
        foreach (int[] group in GroupByLength())
        {
            backend.Run(
                new RegressionJob(Array.ConvertAll(group, index => dataSets[index]), terms, logistic).ToJob(Unpack),
                cancellation
            );

            void Unpack(int firstLane, LaneBlock block)
            {
                for (int lane = 0; lane < block.Lanes; lane++)
                {
                    Span<double> result = outputs.AsSpan(group[firstLane + lane] * width, width);
                    for (int slot = 0; slot < result.Length; slot++)
                    {
                        result[slot] = block[slot, lane];
                    }
                }

                meter.Add(block.Lanes);
            }
        }

        return new RegressionBatch(BackendNames.Parse(backend.Name), terms, outputs);
    }

    /// <summary>Gives the data set's columns, which must be <paramref name="terms"/> unless it is the first.</summary>
    private static int Check(RegressionInput? data, int index, int terms)
    {
        FormattableString? fault = data switch
        {
            null => $"is null",
            { Rows: 0 } => $"has no rows",
            _ when data.Design.IsEmpty || data.Design.Length % data.Rows != 0 =>
                $"has {data.Rows} responses, and its design of {data.Design.Length} numbers is not one or more columns of that length",
            _ when index > 0 && data.Design.Length != (long)terms * data.Rows =>
                $"has {data.Design.Length / data.Rows} columns, and the first has {terms}. Put each shape of model in a batch of its own",
            _ when !data.Weights.IsEmpty && data.Weights.Length != data.Rows =>
                $"has {data.Rows} responses and {data.Weights.Length} weights",
            _ when data.Design.Length > (long)Limits.Terms * data.Rows =>
                $"has {data.Design.Length / data.Rows} columns, and the limit is {Limits.Terms}",
            { Design.Length: > MostNumbers } => $"has a design of {data.Design.Length} numbers, and the limit is {MostNumbers}",
            _ => (FormattableString?)null,
        };

        return fault is null
            ? data!.Design.Length / data.Rows
            : throw ProblemException.Data(
                FormattableString.Invariant($"The data set at index {index} {FormattableString.Invariant(fault)}.")
            );
    }

    // Within a group no data set is twice as long as another, so padding at most doubles the work.
    private IEnumerable<int[]> GroupByLength() =>
        Enumerable.Range(0, dataSets.Length).GroupBy(index => int.Log2(dataSets[index].Rows)).Select(group => group.ToArray());
}
