namespace Dtr.Core;

/// <summary>The patients as the search sees them, and the way back from its groups to leaves and splits.</summary>
internal sealed class TreeProblem
{
    private readonly ScoredPatients patients;
    private readonly LeafRankings rankings;

    /// <summary>Every feature, with a bin for each of its values.</summary>
    private readonly NodePatients finest;

    public TreeProblem(ScoredPatients patients)
    {
        int[] included = patients.Included();
        this.patients = patients;
        rankings = LeafRankings.Of(patients, included);
        finest = new NodePatients(
            included,
            LossTable.Of(patients, included, rankings.Orders),
            [.. patients.Features.Select(feature => Binned(feature, included))]
        );
    }

    /// <summary>All the patients, with their features as coarse as the options ask.</summary>
    public (NodePatients Everyone, TreeShortcuts Shortcuts) Prepare(TreeSearchOptions options)
    {
        TreeShortcuts shortcuts = rankings.IsComplete ? TreeShortcuts.None : TreeShortcuts.Fallbacks;
        shortcuts |= options.Lookahead < options.Depth ? TreeShortcuts.Lookahead : TreeShortcuts.None;
        BinnedFeature[] features = [.. finest.Features];
        for (int index = 0; index < features.Length && options.Depth > 0; index++)
        {
            BinnedFeature feature = features[index];
            if (feature.Kind == SplitKind.Subsets && feature.BinCount > options.MostLevels)
            {
                features[index] = InOrderOfGain(feature);
                shortcuts |= options.Depth > 1 || options.LeastLeaf > 1 ? TreeShortcuts.FactorLevels : TreeShortcuts.None;
            }
            else if (feature.Kind == SplitKind.Ordered && feature.BinCount - 1 > options.SplitPoints)
            {
                features[index] = feature.Merged(options.SplitPoints.Value + 1);
                shortcuts |= TreeShortcuts.SplitPoints;
            }
        }

        return (new NodePatients(finest.Patients, finest.Losses, features), shortcuts);
    }

    public PolicyLeaf Leaf(NodePatients group)
    {
        // An option that no one here would be given has no claim to its place, so it goes behind those that someone would.
        int[] ranking = rankings.Orders[Array.IndexOf(group.Totals, group.Totals.Min())];
        HashSet<int> given = [.. group.Patients.Select(patient => patients.FirstFeasible(ranking, patient))];
        return new PolicyLeaf([.. ranking.Where(given.Contains), .. rankings.Overall.Except(given)], given.Count);
    }

    public PolicySplit Join(int feature, (NodePatients Group, PolicyNode Node) left, (NodePatients Group, PolicyNode Node) right)
    {
        SearchFeature asked = patients.Features[feature];
        IEnumerable<double> Values(NodePatients group) => group.Patients.Select(patient => asked.Values[patient]);
        if (!asked.IsFactor)
        {
            return new NumericSplit(feature, Values(left.Group).Max(), Values(right.Group).Min(), left.Node, right.Node);
        }

        IEnumerable<int> Levels(NodePatients group) => Values(group).Select(level => (int)level).Distinct();
        IEnumerable<int> leftLevels =
            left.Group.Count >= right.Group.Count
                ? Enumerable.Range(0, asked.Levels).Except(Levels(right.Group))
                : Levels(left.Group).Order();
        return new FactorSplit(feature, [.. leftLevels], left.Node, right.Node);
    }

    private static BinnedFeature Binned(SearchFeature feature, int[] included) =>
        BinnedFeature.Of(
            feature.Levels > 2 ? SplitKind.Subsets : SplitKind.Ordered,
            Array.ConvertAll(included, patient => feature.Values[patient])
        );

    /// <summary>Orders a factor's levels so that one of the cuts is the best single split on it.</summary>
    private BinnedFeature InOrderOfGain(BinnedFeature factor)
    {
        LossTable levels = finest.Losses.ByBin(factor);
        (int first, int second, _) = Stumps.BestPair(levels);
        double MeanGain(int level) => (double)(levels[level][first] - levels[level][second]) / factor.Size(level);

        double[] places = new double[levels.Count];
        foreach ((int place, int level) in Enumerable.Range(0, levels.Count).OrderBy(MeanGain).Index())
        {
            places[level] = place;
        }

        return BinnedFeature.Of(SplitKind.ManyLevels, Vectors.Of(finest.Count, patient => places[factor.Bins[patient]]));
    }
}
