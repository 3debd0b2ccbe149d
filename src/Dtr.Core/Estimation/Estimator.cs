namespace Dtr.Core;

/// <summary>
/// A stage's estimating equations: the sum over patients of Weight * gradient(Instruments) * (V - Fitted) is 0, where
/// the gradient is with respect to the stage's coefficients.
/// </summary>
internal sealed record Equations(double[] Weight, Loading Instruments, Loading Fitted)
{
    public bool IsLeastSquares => ReferenceEquals(Instruments, Fitted);
}

/// <summary>What a stage hands back: Kept * V + Added, for the V that it was given.</summary>
internal sealed record HandBack(double[] Kept, Loading Added);

/// <summary>A method: its equations at one stage, and what it hands back. Backward induction and the sandwich do the rest.</summary>
internal abstract class Estimator
{
    /// <summary>Whether a stage's response also has the earlier stages' regrets added.</summary>
    public virtual bool UsesEarlierRegrets => false;

    public static Estimator For(Method method) =>
        method switch
        {
            Method.QLearning => new QLearning(),
            Method.ALearning => new ALearning(),
            Method.Dwols => new Dwols(),
            _ => new RegretLearning(),
        };

    /// <summary>The equations, given each arm's chance; Q-learning is given none.</summary>
    public abstract Equations Equations(StageData stage, double[][] chances);

    /// <summary>The derivative of each part of the equations with respect to one arm's log odds; null when they use no chance.</summary>
    public abstract Equations? Slopes(StageData stage, double[][] chances, int arm);

    /// <summary>V + contrast(chosen) - contrast(received), unless a method says otherwise.</summary>
    public virtual HandBack HandBack(StageData stage, double[][] chosen) =>
        new(Vectors.Filled(stage.Size, 1), stage.Difference(chosen, stage.Received));

    /// <summary>h + the contrast of the treatment received.</summary>
    protected static Loading Observed(StageData stage) => new(stage.Active, stage.Received);

    /// <summary>h + the sum over arms of (1{A = j} - π_j) * contrast_j.</summary>
    protected static Loading Centred(StageData stage, double[][] chances) =>
        stage.Difference(stage.Received, chances) with
        {
            Main = stage.Active,
        };

    /// <summary>The derivative of <see cref="Centred"/>: π_j changes with arm m's log odds by π_j * (1{j = m} - π_m).</summary>
    protected static Loading CentredSlope(StageData stage, double[][] chances, int arm) =>
        Loading.Of(stage.Zeros, stage.Arms, j =>
            Vectors.Of(stage.Size, row => -chances[j][row] * ((j == arm ? 1 : 0) - chances[arm][row]))
        );

    protected static Loading Flat(StageData stage) => Loading.Of(stage.Zeros, stage.Arms, _ => stage.Zeros);
}
