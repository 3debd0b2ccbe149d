using Dtr.Core;
using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;
using FastTree = Microsoft.ML.Trainers.FastTree.RegressionTree;
using RegressionTree = Dtr.Core.RegressionTree;

namespace Dtr.Trees;

/// <summary>Runs FastTree once, and copies its trees out.</summary>
internal static class Booster
{
    /// <summary>FastTree keeps its thread pool and counters in static fields, which it sets before it takes its own lock.</summary>
    private static readonly Lock Gate = new();

    public static TreeEnsemble Train(TrainingSample sample, int[] rows, TreeSettings settings)
    {
        double mean = rows.Sum(row => sample.Weights[row] * sample.Response[row]) / rows.Sum(row => sample.Weights[row]);
        if (settings.Trees == 0 || !CanSplit(sample, rows, settings.LeastInLeaf))
        {
            return new TreeEnsemble(mean, []);
        }

        return Copy(Run(new SampleView(sample, rows, mean), settings, sample.IsWeighted), mean);
    }

    private static FastTreeRegressionModelParameters Run(IDataView data, TreeSettings settings, bool isWeighted)
    {
        var options = new FastTreeRegressionTrainer.Options
        {
            // FastTree looks weights up by name for every bin, so equal ones are left out.
            ExampleWeightColumnName = isWeighted ? SampleView.Weight : null,
            NumberOfLeaves = settings.Leaves,
            NumberOfTrees = settings.Trees,
            LearningRate = settings.LearningRate,
            MinimumExampleCountPerLeaf = settings.LeastInLeaf,
            MaximumBinCountPerFeature = FeatureBins.Most,
            HistogramPoolSize = settings.Leaves - 1,
            NumberOfThreads = 1,
            FeatureFlocks = false,
            DiskTranspose = false,

            // The default caps a leaf at 100, which a standardised outlier can pass.
            MaximumTreeOutput = double.MaxValue,
        };
        lock (Gate)
        {
            return new MLContext(seed: 1).Regression.Trainers.FastTree(options).Fit(data).Model;
        }
    }

    public static TreeEnsemble Copy(FastTreeRegressionModelParameters model, double baseline)
    {
        RegressionTreeEnsemble ensemble = model.TrainedTreeEnsemble;
        return new TreeEnsemble(
            baseline + ensemble.Bias,
            [.. ensemble.Trees.Zip(ensemble.TreeWeights, (tree, weight) => Copy(tree, tree.NumberOfNodes == 0 ? ~0 : 0, weight))]
        );
    }

    /// <summary>FastTree numbers a leaf by the complement of its place.</summary>
    private static RegressionTree Copy(FastTree tree, int node, double weight) =>
        node < 0
            ? new RegressionLeaf(weight * tree.LeafValues[~node])
            : new RegressionSplit(
                tree.NumericalSplitFeatureIndexes[node],
                tree.NumericalSplitThresholds[node],
                Copy(tree, tree.LeftChild[node], weight),
                Copy(tree, tree.RightChild[node], weight)
            );

    /// <summary>FastTree fails when no feature can leave enough patients on both sides.</summary>
    private static bool CanSplit(TrainingSample sample, int[] rows, int leastInLeaf) =>
        rows.Length >= 2 * leastInLeaf
        && Enumerable
            .Range(0, sample.Features[0].Length)
            .Any(feature =>
            {
                float[] sorted = Array.ConvertAll(rows, row => sample.Features[row][feature]);
                Array.Sort(sorted);
                return sorted[leastInLeaf - 1] < sorted[^leastInLeaf];
            });
}
