using Dtr.Core;

namespace Dtr.Trees;

/// <summary>Chooses from the grid by weighted squared error on held-out patients.</summary>
internal static class CrossValidation
{
    /// <summary>Past this many patients, three folds rank the grid as well as five.</summary>
    private const int LargeSample = 2_000;

    /// <summary>One run for each fold scores every number of trees, none included, since each tree only adds to those before it.</summary>
    public static TreeSettings Tune(TrainingSample sample, int seed)
    {
        int folds = sample.Count > LargeSample ? 3 : 5;
        int[] order = [.. Enumerable.Range(0, sample.Count)];
        new Random(seed).Shuffle(order);
        return TreeSettings
            .Grid(sample.Count)
            .SelectMany(settings =>
                Errors(sample, order, folds, settings)
                    .Select((error, trees) => (error, Settings: settings with { Trees = trees }))
            )
            .MinBy(candidate => candidate.error)
            .Settings;
    }

    private static double[] Errors(TrainingSample sample, int[] order, int folds, TreeSettings settings)
    {
        double[] errors = new double[settings.Trees + 1];
        for (int fold = 0; fold < folds; fold++)
        {
            TreeEnsemble ensemble = Booster.Train(sample, [.. order.Where((_, place) => place % folds != fold)], settings);
            for (int place = fold; place < order.Length; place += folds)
            {
                AddErrors(sample, order[place], ensemble, errors);
            }
        }

        return errors;
    }

    private static void AddErrors(TrainingSample sample, int row, TreeEnsemble ensemble, double[] errors)
    {
        float[] features = sample.Features[row];
        double residual = sample.Response[row] - ensemble.Baseline;
        for (int trees = 0; trees < errors.Length; trees++)
        {
            errors[trees] += sample.Weights[row] * residual * residual;
            if (trees < ensemble.Trees.Count)
            {
                residual -= Predict(ensemble.Trees[trees], features);
            }
        }
    }

    private static double Predict(RegressionTree node, float[] features)
    {
        while (node is RegressionSplit split)
        {
            node = features[split.Feature] <= split.Threshold ? split.AtMost : split.Above;
        }

        return ((RegressionLeaf)node).Value;
    }
}
