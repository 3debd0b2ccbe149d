namespace Dtr.Gpu;

/// <summary>Chooses as Core's <c>Treatment</c> does: the feasible arm with the best contrast, and the earliest of any that tie.</summary>
internal static class Choices
{
    /// <summary>For each arm but the reference, whether it beats every earlier one. The last that does is chosen.</summary>
    public static Mask[] Takeovers(Real[] contrasts, Mask[] open, double direction, Real tie)
    {
        var takeovers = new Mask[contrasts.Length];
        Real toBeat = Real.Select(open[0], direction * tie, direction * double.NegativeInfinity);
        for (int arm = 0; arm < contrasts.Length; arm++)
        {
            takeovers[arm] = open[arm + 1] & (direction > 0 ? contrasts[arm] > toBeat : contrasts[arm] < toBeat);
            toBeat = Real.Select(takeovers[arm], contrasts[arm] + (direction * tie), toBeat);
        }

        return takeovers;
    }

    public static Mask[] Takeovers(StageRows stage, Row row, Real[] contrasts, double direction) =>
        Takeovers(contrasts, Array.ConvertAll(stage.Feasible, open => row[open] > 0), direction, stage.Tie());

    /// <summary>The chosen arm's entry of <paramref name="others"/>, or <paramref name="reference"/>.</summary>
    public static Real Chosen(Mask[] takeovers, Real reference, Real[] others)
    {
        for (int arm = 0; arm < takeovers.Length; arm++)
        {
            reference = Real.Select(takeovers[arm], others[arm], reference);
        }

        return reference;
    }

    public static Mask IsChosen(Mask[] takeovers, int nonReferenceArm)
    {
        Mask chosen = takeovers[nonReferenceArm];
        for (int later = nonReferenceArm + 1; later < takeovers.Length; later++)
        {
            chosen &= !takeovers[later];
        }

        return chosen;
    }
}
