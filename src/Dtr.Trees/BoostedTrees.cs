using Dtr.Core;

namespace Dtr.Trees;

/// <summary>
/// Gradient-boosted regression trees from ML.NET's FastTree. The size and number of the trees are tuned by cross-validated squared
/// error. The same data and seed give the same <see cref="TreeEnsemble"/>, which predicts without ML.NET.
/// </summary>
public sealed class BoostedTrees : IRegressionLearner
{
    /// <inheritdoc />
    /// <exception cref="ArgumentException">The data's lengths differ, a value is not finite, or a weight is not positive.</exception>
    /// <exception cref="DllNotFoundException">The processor is x64 or x86, and ML.NET's FastTreeNative library does not load.</exception>
    public IRegressionFunction Fit(RegressionData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        var sample = new TrainingSample(data);
        if (!sample.CanSplit)
        {
            return new TreeEnsemble(sample.Mean, []);
        }

        TreeSettings settings = CrossValidation.Tune(sample, data.Seed);
        return sample.Restore(Booster.Train(sample, [.. Enumerable.Range(0, sample.Count)], settings));
    }
}
