namespace Dtr.Core;

/// <summary>A tree that gives each patient an option: a leaf or a split.</summary>
internal abstract record PolicyNode
{
    /// <summary>The leaf of one of the patients that the tree was searched on.</summary>
    public PolicyLeaf LeafOf(IReadOnlyList<SearchFeature> features, int patient)
    {
        PolicyNode node = this;
        while (node is PolicySplit split)
        {
            node = split.GoesLeft(features[split.Feature].Values[patient]) ? split.Left : split.Right;
        }

        return (PolicyLeaf)node;
    }

    public int OptionOf(ScoredPatients patients, int patient) =>
        patients.FirstFeasible(LeafOf(patients.Features, patient).Ranking, patient);
}

/// <summary>A patient here has the first option of the ranking that is feasible.</summary>
/// <param name="Ranking">Every option, once.</param>
/// <param name="Given">How many of the leading options some patient here was given. The rest are in order of their scores over all leaves.</param>
internal sealed record PolicyLeaf(ValueList<int> Ranking, int Given) : PolicyNode;

/// <summary>A question about one feature.</summary>
internal abstract record PolicySplit(int Feature, PolicyNode Left, PolicyNode Right) : PolicyNode
{
    public abstract bool GoesLeft(double value);
}

/// <summary>
/// Among the patients who reach it, <c>Below</c> is the greatest value that goes left and <c>Above</c> the least that goes right.
/// Any threshold between them gives the same total.
/// </summary>
internal sealed record NumericSplit(int Feature, double Below, double Above, PolicyNode Left, PolicyNode Right)
    : PolicySplit(Feature, Left, Right)
{
    public override bool GoesLeft(double value) => value <= Below;
}

/// <summary><c>LeftLevels</c> go left, in rising order. A level that no patient here has goes with the greater number of patients.</summary>
internal sealed record FactorSplit(int Feature, ValueList<int> LeftLevels, PolicyNode Left, PolicyNode Right)
    : PolicySplit(Feature, Left, Right)
{
    public override bool GoesLeft(double value) => LeftLevels.Contains((int)value);
}
