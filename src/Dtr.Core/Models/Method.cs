namespace Dtr.Core;

/// <summary>How each stage is estimated.</summary>
public enum Method
{
    /// <summary>Q-learning: regression, with the fitted value of the best option as the pseudo-outcome.</summary>
    QLearning,

    /// <summary>Contrast-based A-learning (g-estimation).</summary>
    ALearning,

    /// <summary>Dynamic weighted ordinary least squares.</summary>
    Dwols,

    /// <summary>Regret-based A-learning (Murphy 2003), for two options.</summary>
    Regret,
}
