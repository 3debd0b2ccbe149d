namespace Dtr.Core;

/// <summary>A regression method for the flexible parts of a stage. It may be called from several threads at once.</summary>
public interface IRegressionLearner
{
    /// <summary>Estimates the mean response given the features, doing any tuning of its own.</summary>
    IRegressionFunction Fit(RegressionData data);
}

/// <summary>A fitted regression function. A regime that recommends with one can be saved only if it is a <see cref="TreeEnsemble"/>.</summary>
public interface IRegressionFunction
{
    /// <summary>The mean response for one patient. It may be called from several threads at once.</summary>
    double Predict(IReadOnlyList<double> features);
}

/// <summary>What a learner is fitted to.</summary>
/// <param name="Features">A row of finite numbers for each patient.</param>
/// <param name="Response">A response for each patient.</param>
/// <param name="Weights">A positive weight for each patient.</param>
/// <param name="Seed">The source of any randomness, so that a fit can be repeated.</param>
public sealed record RegressionData(
    ValueList<ValueList<double>> Features,
    ValueList<double> Response,
    ValueList<double> Weights,
    int Seed
);
