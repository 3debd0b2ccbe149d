using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Where a replicate's results are among a lane's outputs.</summary>
/// <param name="Coefficients">The contrast coefficients of all stages, or the estimates that take their place.</param>
/// <param name="Methods">The methods.</param>
internal sealed record SimulationOutputs(int Coefficients, int Methods)
{
    public const int OptimalValue = 0;

    // The optimal regime has a second result, as the others do.
    private const int Common = 2;

    public int Count => Cause(Methods);

    public int Cause(int method) => Common + (method * (3 + (2 * Coefficients)));

    public int Value(int method) => Cause(method) + 1;

    public int SquaredDifference(int method) => Cause(method) + 2;

    public int Estimates(int method) => Cause(method) + 3;

    public int StandardErrors(int method) => Estimates(method) + Coefficients;
}

/// <summary>
/// A kernel that generates a replicate, fits it by each method and values the regimes. Its one input is the replicate's number.
/// The seed, n, the parameters and all that comes from the pilot are in <see cref="Shared"/>, so the cells of a sweep share code.
/// </summary>
internal sealed record SimulationKernel(Kernel Kernel, Workspace.Layout Layout, int Patients, SimulationOutputs Outputs)
{
    public double[] Shared => Layout.Buffer(Patients, inputs: 1);

    public ScratchShape Shape => Layout.Shape(Patients, inputs: 1);

    public static SimulationKernel For(ReplicateJob job, Tuning tuning)
    {
        var outputs = new SimulationOutputs(job.Estimates, job.Methods.Count);
        Workspace.Layout? layout = null;
        Kernel kernel = Kernel.Record("Simulation", () => layout = new SimulationRecorder(job, outputs, tuning).Record());
        return new SimulationKernel(kernel, layout!, job.Cell.Patients, outputs);
    }
}
