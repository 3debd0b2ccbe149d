using System.Runtime.CompilerServices;

namespace Dtr.Gpu;

/// <summary>Data sets of similar length as the lanes of one job. A shorter one is padded with rows of no weight, which change no bit.</summary>
internal sealed class RegressionJob(RegressionInput[] lanes, int terms, bool logistic)
{
    private readonly int rows = lanes.Max(data => data.Rows);
    private readonly bool weighted = logistic || lanes.Any(data => data.Rows != lanes[0].Rows || !data.Weights.IsEmpty);

    public Job ToJob(Transfer unpack)
    {
        var layout = new RegressionLayout(rows, terms, weighted, iterated: logistic);
        return new Job(
            logistic ? LogisticKernel.Kernel : LeastSquaresKernel.For(weighted),
            lanes.Length,
            layout.Shared,
            layout.Shape,
            Pack,
            unpack
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(int firstLane, LaneBlock block)
    {
        for (int lane = 0; lane < block.Lanes; lane += LanePacking.Quad)
        {
            ReadOnlySpan<RegressionInput> quad = lanes.AsSpan(firstLane + lane, Math.Min(LanePacking.Quad, block.Lanes - lane));
            if (quad is [var a, var b, var c, var d] && Math.Min(Math.Min(a.Rows, b.Rows), Math.Min(c.Rows, d.Rows)) == rows)
            {
                Span<double> response = block.Values[((terms * rows * block.Stride) + lane)..];
                LanePacking.Interleave(
                    a.Design.Span,
                    b.Design.Span,
                    c.Design.Span,
                    d.Design.Span,
                    block.Values[lane..],
                    block.Stride
                );
                LanePacking.Interleave(
                    a.Response.Span,
                    b.Response.Span,
                    c.Response.Span,
                    d.Response.Span,
                    response,
                    block.Stride
                );
                continue;
            }

            for (int i = 0; i < quad.Length; i++)
            {
                PackColumns(quad[i], block.Values[(lane + i)..], block.Stride);
            }
        }

        for (int lane = 0; weighted && lane < block.Lanes; lane++)
        {
            PackWeights(lanes[firstLane + lane], block.Values[(((terms + 1) * rows * block.Stride) + lane)..], block.Stride);
        }
    }

    private void PackColumns(RegressionInput data, Span<double> target, int stride)
    {
        for (int column = 0; column <= terms; column++)
        {
            ReadOnlySpan<double> values =
                column < terms ? data.Design.Span.Slice(column * data.Rows, data.Rows) : data.Response.Span;
            LanePacking.Spread(values, target[(column * rows * stride)..], stride, rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PackWeights(RegressionInput data, Span<double> target, int stride)
    {
        ReadOnlySpan<double> weights = data.Weights.Span;
        for (int row = 0; row < rows; row++)
        {
            target[row * stride] =
                row < weights.Length ? weights[row]
                : row < data.Rows ? 1
                : 0;
        }
    }
}
