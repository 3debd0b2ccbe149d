namespace Dtr.Core;

/// <summary>Counts the successes at one n. Blocks may come from any thread and in any order, and give the same bits.</summary>
internal sealed class PowerTally(Criterion criterion, int patients, int replicates)
{
    private readonly BlockCount[] blocks = new BlockCount[((replicates - 1) / ReplicateBlock.Size) + 1];
    private readonly FailureCause[] causes = new FailureCause[replicates];

    public void Add(ReplicateBlock block)
    {
        Span<FailureCause> own = causes.AsSpan(block.First - 1, block.Count);
        Screen(block, own);
        Span<double> regrets = stackalloc double[ReplicateBlock.Size];
        (int successes, int measured, double bias) = (0, 0, 0);
        for (int index = 0; index < block.Count; index++)
        {
            if (own[index] != FailureCause.None)
            {
                continue;
            }

            successes += criterion.Succeeds(block, index) ? 1 : 0;
            if (criterion is RegretCriterion regret)
            {
                regrets[measured++] = regret.Regret(block, index);
                bias += regret.MeasurementBias(block, index);
            }
        }

        blocks[(block.First - 1) / ReplicateBlock.Size] = new BlockCount(successes, Moments.Of(regrets[..measured]), bias);
    }

    public PowerPoint Total()
    {
        FailureCause[] failed = Array.FindAll(causes, cause => cause != FailureCause.None);
        return new PowerPoint(patients, replicates, blocks.Sum(block => block.Successes))
        {
            Failures = [.. failed.Order().CountBy(cause => cause).Select(count => new FailureCount(count.Key, count.Value))],
            FirstFailed = failed.Length > 0 ? Array.IndexOf(causes, failed[0]) + 1 : Maybe.None<int>(),
            Regret = Figures.Mean(blocks.Aggregate(default(Moments), (all, block) => all.Join(block.Regrets))),
            MeasurementBias = blocks.Sum(block => block.MeasurementBias) / replicates,
        };
    }

    private void Screen(ReplicateBlock block, Span<FailureCause> own)
    {
        MethodBlock results = block.Methods[0];
        results.Causes.AsSpan(0, block.Count).CopyTo(own);
        BlockTallier.FailUnlessFinite(results.Estimates, own);
        if (criterion.Job.Intervals is not null)
        {
            BlockTallier.FailUnlessFinite(results.StandardErrors, own);
        }

        if (criterion.Job.ValuePatients > 0)
        {
            BlockTallier.FailUnlessFinite(results.Values, own);
            BlockTallier.FailUnlessFinite(block.OptimalValues, own);
        }
    }

    private readonly record struct BlockCount(int Successes, Moments Regrets, double MeasurementBias);
}
