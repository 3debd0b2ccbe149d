namespace Dtr.Core;

/// <summary>A search's progress. Its length is not known ahead, so each run takes a share of what is left, and the bar never goes back.</summary>
internal sealed class PowerProgress(IProgress<double>? progress, int fullReplicates)
{
    private const double FullRunShare = 0.45;
    private const double RoughRunShare = 0.04;

    private readonly Lock gate = new();
    private double done;

    /// <summary>Starts a run, and gives what to tell of its replicates as they finish.</summary>
    public Action<int> Start(int replicates)
    {
        double each = (1 - done) * (replicates == fullReplicates ? FullRunShare : RoughRunShare) / replicates;
        return count =>
        {
            lock (gate)
            {
                double before = done;
                done += count * each;
                if ((int)(done * 1000) > (int)(before * 1000))
                {
                    progress?.Report(done);
                }
            }
        };
    }

    public void Finish() => progress?.Report(1);
}
