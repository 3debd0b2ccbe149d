using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Gathers lanes' outputs, which come from any thread and in any order, into blocks, and hands on each block as it fills.</summary>
internal sealed class BlockAssembler(
    ReplicateJob job,
    SimulationOutputs layout,
    int first,
    int count,
    Action<ReplicateBlock> receive,
    CancellationToken cancellation
)
{
    private const int Size = ReplicateBlock.Size;

    private readonly Lock gate = new();
    private readonly List<OpenBlock> open = [];
    private readonly Stack<OpenBlock> spare = new();

    public void Pack(int firstLane, LaneBlock inputs)
    {
        for (int lane = 0; lane < inputs.Lanes; lane++)
        {
            inputs[0, lane] = (double)first + firstLane + lane;
        }
    }

    public void Unpack(int firstLane, LaneBlock outputs)
    {
        for (int lane = 0, lanes; lane < outputs.Lanes; lane += lanes)
        {
            int index = (firstLane + lane) % Size;
            lanes = Math.Min(Size - index, outputs.Lanes - lane);
            OpenBlock filling = Find(firstLane + lane - index);
            Read(new LaneBlock(outputs.Values[lane..], outputs.Stride, lanes), filling.Block, index);
            if (Interlocked.Add(ref filling.Filled, lanes) == filling.Block.Count)
            {
                receive(filling.Block);
                Release(filling);
            }
        }
    }

    private OpenBlock Find(int start)
    {
        lock (gate)
        {
            foreach (OpenBlock candidate in open)
            {
                if (candidate.Block.First == first + start)
                {
                    return candidate;
                }
            }

            OpenBlock block = spare.TryPop(out OpenBlock? used)
                ? used
                : new OpenBlock(new ReplicateBlock(layout.Methods, layout.Coefficients));
            (block.Block.First, block.Block.Count, block.Filled) = (first + start, Math.Min(Size, count - start), 0);
            open.Add(block);
            return block;
        }
    }

    private void Release(OpenBlock block)
    {
        lock (gate)
        {
            open.Remove(block);
            spare.Push(block);
        }
    }

    private static void Copy(LaneBlock outputs, int firstSlot, double[] target, int index)
    {
        for (int slot = firstSlot; index < target.Length; slot++, index += Size)
        {
            for (int lane = 0; lane < outputs.Lanes; lane++)
            {
                target[index + lane] = outputs[slot, lane];
            }
        }
    }

    private void Read(LaneBlock outputs, ReplicateBlock block, int index)
    {
        for (int method = 0; method < layout.Methods; method++)
        {
            MethodBlock results = block.Methods[method];
            Copy(outputs, layout.Estimates(method), results.Estimates, index);
            if (job.Intervals is not null)
            {
                Copy(outputs, layout.StandardErrors(method), results.StandardErrors, index);
            }

            if (job.ValuePatients > 0)
            {
                Copy(outputs, layout.Value(method), results.Values, index);
                Copy(outputs, layout.SquaredDifference(method), results.SquaredDifferences, index);
            }

            for (int lane = 0; lane < outputs.Lanes; lane++)
            {
                if ((results.Causes[index + lane] = (FailureCause)outputs[layout.Cause(method), lane]) == Verdict.Referred)
                {
                    Refer(job.Methods[method], block.First + index + lane, results, index + lane);
                }
            }
        }

        if (job is { ValuePatients: > 0, Cell.Optimal: not null })
        {
            Copy(outputs, SimulationOutputs.OptimalValue, block.OptimalValues, index);
        }
    }

    /// <summary>Has Core fit one replicate by one method, so that the other methods' results stay as they are without it.</summary>
    private void Refer(Method method, int replicate, MethodBlock results, int index)
    {
        var single = new ReplicateBlock(1, layout.Coefficients) { First = replicate, Count = 1 };
        new PlainReplicates(job with { Methods = [method] }, default, null, cancellation).Run(single, 0);
        MethodBlock plain = single.Methods[0];
        results.Causes[index] = plain.Causes[0];
        (results.Values[index], results.SquaredDifferences[index]) = (plain.Values[0], plain.SquaredDifferences[0]);
        for (int at = 0; at < plain.Estimates.Length; at += Size)
        {
            (results.Estimates[at + index], results.StandardErrors[at + index]) = (plain.Estimates[at], plain.StandardErrors[at]);
        }
    }

    private sealed class OpenBlock(ReplicateBlock block)
    {
        public int Filled;

        public ReplicateBlock Block { get; } = block;
    }
}
