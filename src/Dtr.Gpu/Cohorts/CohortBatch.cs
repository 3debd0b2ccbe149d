using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Fits many cohorts, one in each lane. Those of one shape and a similar size run together, padded with inactive rows.</summary>
internal static class CohortBatch
{
    /// <summary>For each cohort, why it failed or its coefficients, laid out as a resample's are.</summary>
    public static Resamples Fit(IBackend backend, IReadOnlyList<Cohort> cohorts, Method method, CancellationToken cancellation)
    {
        var results = new Resamples(new FailureCause[cohorts.Count], new double[cohorts.Count][]);
        foreach (
            IGrouping<(CohortShape Shape, int), int> group in Enumerable
                .Range(0, cohorts.Count)
                .GroupBy(i => (CohortShape.Of(cohorts[i], method, isPadded: true), int.Log2(cohorts[i].Size)))
        )
        {
            Member[] members =
            [
                .. group.Select(i => new Member(i, new CohortData(cohorts[i], group.Key.Shape, startsWarm: false))),
            ];
            Fit(backend, group.Key.Shape, members, results, cancellation);
        }

        return results;
    }

    private static void Fit(
        IBackend backend,
        CohortShape shape,
        Member[] members,
        Resamples results,
        CancellationToken cancellation
    )
    {
        CohortKernel kernel = CohortKernel.ForDataSets(shape, backend.Tuning);
        int rows = members.Max(member => member.Data.Rows);
        int stride = Workspace.StrideOf(rows);
        int numbers = members[0].Data.Numbers.Count;
        int inputs = checked(numbers + (members[0].Data.Columns * stride));
        double[] shared = kernel.Layout.Buffer(rows, inputs);
        shared[CohortKernel.ColumnsAt] = numbers;
        backend.Run(
            new Job(kernel.Kernel, members.Length, shared, kernel.Layout.Shape(rows, inputs), Pack, Unpack),
            cancellation
        );

        void Pack(int first, LaneBlock block)
        {
            for (int lane = 0; lane < block.Lanes; lane++)
            {
                Write(members[first + lane].Data, stride, block, lane);
            }
        }

        void Unpack(int first, LaneBlock outputs)
        {
            for (int lane = 0; lane < outputs.Lanes; lane++)
            {
                Member member = members[first + lane];
                (results.Causes[member.Position], results.Coefficients[member.Position]) =
                    outputs[0, lane] == (int)Verdict.Referred
                        ? member.Data.Refer(null, cancellation)
                        : member.Data.Read(outputs, lane);
            }
        }
    }

    private static void Write(CohortData data, int stride, LaneBlock block, int lane)
    {
        int slot = 0;
        foreach (double number in data.Numbers)
        {
            block[slot++, lane] = number;
        }

        double[] padded = new double[stride];
        for (int column = 0; column < data.Columns; column++)
        {
            data.Fill(column, padded);
            foreach (double value in padded)
            {
                block[slot++, lane] = value;
            }
        }
    }

    private sealed record Member(int Position, CohortData Data);
}
