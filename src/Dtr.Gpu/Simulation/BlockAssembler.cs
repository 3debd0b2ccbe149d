using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Gathers lanes' outputs, which come from any thread and in any order, into blocks, and hands on each block as it fills.</summary>
internal sealed class BlockAssembler(
    ReplicateJob job, SimulationOutputs layout, int first, int count, Action<ReplicateBlock> receive, CancellationToken cancellation)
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
            for (int i = 0; i < lanes; i++)
            {
                Read(outputs, lane + i, filling.Block, index + i);
            }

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

            OpenBlock block = spare.TryPop(out OpenBlock? used) ? used : new OpenBlock(new ReplicateBlock(layout.Methods, layout.Coefficients));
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

    private void Read(LaneBlock outputs, int lane, ReplicateBlock block, int index)
    {
        bool hasValues = job.ValuePatients > 0;
        bool hasOptimum = hasValues && job.Cell.Optimal is not null;
        block.OptimalValues[index] = hasOptimum ? outputs[SimulationOutputs.OptimalValue, lane] : 0;
        for (int method = 0; method < layout.Methods; method++)
        {
            MethodBlock results = block.Methods[method];
            bool isFinite = Copy(outputs, layout.Estimates(method), lane, results.Estimates, index)
                && (job.Intervals is null || Copy(outputs, layout.StandardErrors(method), lane, results.StandardErrors, index));
            results.Values[index] = hasValues ? outputs[layout.Value(method), lane] : 0;
            results.SquaredDifferences[index] = hasOptimum && double.IsFinite(block.OptimalValues[index]) ? outputs[layout.SquaredDifference(method), lane] : 0;

            var cause = (FailureCause)outputs[layout.Cause(method), lane];
            results.Causes[index] = cause == FailureCause.None && !(isFinite && double.IsFinite(results.Values[index])) ? FailureCause.InvalidValue : cause;
            if (cause == Verdict.Referred)
            {
                Refer(job.Methods[method], block.First + index, results, index);
            }
        }
    }

    /// <summary>Has Core fit one replicate by one method, so that the other methods' results stay as they are without it.</summary>
    private void Refer(Method method, int replicate, MethodBlock results, int index)
    {
        var single = new ReplicateBlock(1, layout.Coefficients) { First = replicate, Count = 1 };
        new PlainReplicates(job with { Methods = [method] }, default, null, cancellation).Run(single, 0);
        MethodBlock plain = single.Methods[0];
        (results.Causes[index], results.Values[index], results.SquaredDifferences[index]) = (plain.Causes[0], plain.Values[0], plain.SquaredDifferences[0]);
        for (int at = 0; at < plain.Estimates.Length; at += Size)
        {
            (results.Estimates[at + index], results.StandardErrors[at + index]) = (plain.Estimates[at], plain.StandardErrors[at]);
        }
    }

    /// <summary>False if some number is not finite.</summary>
    private bool Copy(LaneBlock outputs, int slot, int lane, double[] target, int index)
    {
        bool isFinite = true;
        for (int j = 0; j < layout.Coefficients; j++)
        {
            isFinite &= double.IsFinite(target[(j * Size) + index] = outputs[slot + j, lane]);
        }

        return isFinite;
    }

    private sealed class OpenBlock(ReplicateBlock block)
    {
        public int Filled;

        public ReplicateBlock Block { get; } = block;
    }
}
