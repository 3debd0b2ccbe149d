namespace Dtr.Core;

/// <summary>Deals patients into folds at random, evenly within each path of treatments so that every fold sees every arm.</summary>
internal static class Folds
{
    /// <summary>Each patient's fold. Deals of different <paramref name="round"/> are independent.</summary>
    public static int[] Deal(Cohort cohort, FitOptions options, uint round)
    {
        var stream = new RandomStream(options.Seed, Purpose.Folds, round, 0);
        IOrderedEnumerable<int> order = Enumerable.Range(0, cohort.Size).OrderBy(row => cohort.Complete[row]);
        foreach (StageData stage in cohort.Stages)
        {
            int[] arms = StageData.ArmsOf(stage.Received);
            order = order.ThenBy(row => stage.Active[row] == 0 ? -1 : arms[row]);
        }

        int[] folds = new int[cohort.Size];
        foreach ((int place, int row) in order.ThenBy(stream.Uniform).Index())
        {
            folds[row] = place % options.Folds;
        }

        return folds;
    }
}
