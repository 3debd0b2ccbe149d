namespace Dtr.Core;

/// <summary>A sum of regression trees: the form in which a flexible rule is saved and applied, with no need of its learner.</summary>
/// <param name="Baseline">The prediction before any tree.</param>
/// <param name="Trees">The trees, whose leaves are added to it.</param>
public sealed record TreeEnsemble(double Baseline, ValueList<RegressionTree> Trees) : IRegressionFunction
{
    /// <inheritdoc />
    public double Predict(IReadOnlyList<double> features)
    {
        double sum = Baseline;
        for (int index = 0; index < Trees.Count; index++)
        {
            RegressionTree node = Trees[index];
            while (node is RegressionSplit split)
            {
                node = features[split.Feature] <= split.Threshold ? split.AtMost : split.Above;
            }

            sum += ((RegressionLeaf)node).Value;
        }

        return sum;
    }
}

/// <summary>Either a <see cref="RegressionSplit"/> or a <see cref="RegressionLeaf"/>.</summary>
public abstract record RegressionTree
{
    private protected RegressionTree() { }
}

/// <summary>A question about one feature.</summary>
/// <param name="Feature">The feature's position, from 0.</param>
/// <param name="Threshold">The value it is compared with.</param>
/// <param name="AtMost">The tree for a feature at or below the threshold.</param>
/// <param name="Above">The tree for a feature above it.</param>
public sealed record RegressionSplit(int Feature, double Threshold, RegressionTree AtMost, RegressionTree Above) : RegressionTree;

/// <summary>A tree's answer.</summary>
/// <param name="Value">What it adds to the prediction.</param>
public sealed record RegressionLeaf(double Value) : RegressionTree;
