using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>The bootstrap on a back end, with a resample in each lane.</summary>
internal sealed class ResampleBatch(IBackend backend, Action<int>? finished = null) : IResampler
{
    public string Name => backend.Name;

    public Resamples Run(Cohort cohort, Method method, int size, int count, long seed, CancellationToken cancellation)
    {
        CohortShape shape = CohortShape.Of(cohort, method, isPadded: false);
        CohortKernel kernel = CohortKernel.ForResamples(shape, backend.Tuning);
        var data = new CohortData(cohort, shape, startsWarm: true);
        double[] shared = Share(kernel.Layout, data);
        LaneRandom.Split(seed).CopyTo(shared, CohortKernel.SeedAt);
        shared[CohortKernel.SizeAt] = size;
        shared[CohortKernel.UnitsAt] = cohort.Sampling.Units;

        var results = new Resamples(new FailureCause[count], new double[count][]);
        backend.Run(
            new Job(kernel.Kernel, count, shared, kernel.Layout.Shape(cohort.Size, inputs: 1), Number, Unpack),
            cancellation
        );
        return results;

        void Unpack(int first, LaneBlock outputs)
        {
            for (int lane = 0; lane < outputs.Lanes; lane++)
            {
                (results.Causes[first + lane], results.Coefficients[first + lane]) =
                    outputs[0, lane] == (int)Verdict.Referred
                        ? data.Refer(cohort.Sampling.Resample(size, seed, first + lane + 1), cancellation)
                        : data.Read(outputs, lane);
            }

            finished?.Invoke(outputs.Lanes);
        }
    }

    private static void Number(int first, LaneBlock inputs)
    {
        for (int lane = 0; lane < inputs.Lanes; lane++)
        {
            inputs[0, lane] = first + lane + 1;
        }
    }

    private static double[] Share(Workspace.Layout layout, CohortData data)
    {
        int stride = Workspace.StrideOf(data.Rows);
        long length = data.Numbers.Count + ((long)data.Columns * stride);
        if (length > Array.MaxLength - CohortKernel.Arguments)
        {
            throw ProblemException.Usage(
                $"{Numerals.Count(data.Rows, "patient")} are too many to resample with this model. Use the sandwich."
            );
        }

        double[] shared = layout.Buffer(data.Rows, inputs: 1, (int)length);
        int start = CohortKernel.Arguments + data.Numbers.Count;
        shared[CohortKernel.ColumnsAt] = start;
        data.Numbers.CopyTo(shared, CohortKernel.Arguments);
        for (int column = 0; column < data.Columns; column++)
        {
            data.Fill(column, shared.AsSpan(start + (column * stride)));
        }

        return shared;
    }
}
