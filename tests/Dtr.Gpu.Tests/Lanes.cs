namespace Dtr.Gpu.Tests;

/// <summary>Runs a small kernel with one lane for each row of inputs.</summary>
internal static class Lanes
{
    public static double[][] Run(
        IBackend backend,
        double[][] inputs,
        int outputs,
        Action<Scratch, Scratch> pass,
        params double[] shared
    )
    {
        int count = inputs[0].Length;
        Kernel kernel = Kernel.Record("Test", () => Flow.Pass("Only", () => pass(new Scratch(0), new Scratch(count))));
        return Run(backend, kernel, inputs, outputs, 64, shared);
    }

    public static double[][] Run(
        IBackend backend,
        Kernel kernel,
        double[][] inputs,
        int outputs,
        int work,
        params double[] shared
    )
    {
        double[][] results = [.. inputs.Select(_ => new double[outputs])];
        var shape = new ScratchShape(inputs[0].Length, outputs, work);
        backend.Run(new Job(kernel, inputs.Length, shared, shape, Pack, Unpack), CancellationToken.None);
        return results;

        void Pack(int first, LaneBlock block)
        {
            for (int i = 0; i < block.Lanes * shape.Inputs; i++)
            {
                block[i / block.Lanes, i % block.Lanes] = inputs[first + (i % block.Lanes)][i / block.Lanes];
            }
        }

        void Unpack(int first, LaneBlock block)
        {
            for (int i = 0; i < block.Lanes * outputs; i++)
            {
                results[first + (i % block.Lanes)][i / block.Lanes] = block[i / block.Lanes, i % block.Lanes];
            }
        }
    }

    public static double[] Map(IBackend backend, IEnumerable<double> values, Func<Real, Real> function) =>
        [
            .. Run(backend, [.. values.Select(x => new[] { x })], 1, (input, output) => output[0] = function(input[0]))
                .Select(row => row[0]),
        ];
}
