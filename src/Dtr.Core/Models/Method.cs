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

    /// <summary>The best shallow tree at each stage, by exact search on doubly robust scores.</summary>
    PolicyTree,

    /// <summary>Outcome weighted learning: a linear rule, by weighted classification on doubly robust scores.</summary>
    Owl,
}
