using ILGPU;

namespace Dtr.Gpu;

/// <summary>An emitted kernel, as a type that <see cref="DeviceEntry"/> can be closed over.</summary>
internal interface IKernelBody
{
    void Run(ref double scratch, ref double shared, int firstPass, int endPass);
}

/// <summary>What each device thread does in one launch.</summary>
internal static class DeviceEntry
{
    public static void Launch<TBody>(
        ArrayView<double> scratch,
        ArrayView<double> shared,
        ArrayView<double> inputs,
        ArrayView<double> outputs,
        Launch launch
    )
        where TBody : struct, IKernelBody
    {
        int lane = Grid.GlobalIndex.X;
        if (lane >= launch.Lanes)
        {
            return;
        }

        for (int slot = 0; slot < launch.InputsToRead; slot++)
        {
            scratch[Tiles.Position(lane, slot, launch.Slots)] = inputs[Tiles.Position(lane, slot, launch.InputsToRead)];
        }

        default(TBody).Run(ref scratch[Tiles.Position(lane, 0, launch.Slots)], ref shared[0], launch.FirstPass, launch.EndPass);

        for (int slot = 0; slot < launch.OutputsToWrite; slot++)
        {
            outputs[Tiles.Position(lane, slot, launch.OutputsToWrite)] = scratch[
                Tiles.Position(lane, launch.FirstOutput + slot, launch.Slots)
            ];
        }
    }
}
