namespace Dtr.Core;

/// <summary>How each stage is estimated.</summary>
public enum Method
{
    /// <summary>Q-learning: regression, handing back the fitted value of the best option.</summary>
    QLearning,

    /// <summary>Contrast-based A-learning (g-estimation).</summary>
    ALearning,

    /// <summary>Dynamic weighted ordinary least squares.</summary>
    Dwols,

    /// <summary>Regret-based A-learning (Murphy 2003), for two options.</summary>
    Regret,
}

/// <summary>The names of the methods in files, on the command line and in prose.</summary>
internal static class MethodNames
{
    public static string Key(this Method method) =>
        method switch
        {
            Method.QLearning => "q",
            Method.ALearning => "a",
            Method.Dwols => "dwols",
            _ => "regret",
        };

    public static string Title(this Method method) =>
        method switch
        {
            Method.QLearning => "Q-learning",
            Method.ALearning => "A-learning",
            Method.Dwols => "dWOLS",
            _ => "Regret-based A-learning",
        };

    public static Method? Parse(string key) =>
        Enum.GetValues<Method>()
            .Cast<Method?>()
            .FirstOrDefault(method => key.Equals(method!.Value.Key(), StringComparison.OrdinalIgnoreCase));
}
