namespace Dtr.Gpu;

/// <summary>A patient's probability of each class, known or fitted.</summary>
/// <param name="Probabilities">For each class.</param>
/// <param name="Residuals">For each class but the first, its indicator minus its probability.</param>
internal sealed record FittedProbabilities(Product[] Probabilities, Product[] Residuals)
{
    public static FittedProbabilities None { get; } = new([], []);

    public static FittedProbabilities Of(Workspace space, Product[] observed, Product[] probabilities)
    {
        var residuals = new Product[observed.Length];
        for (int i = 0; i < residuals.Length; i++)
        {
            int j = i;
            residuals[j] = space.Weight(row => row[observed[j]] - row[probabilities[j + 1]]);
        }

        return new FittedProbabilities(probabilities, residuals);
    }

    /// <summary>With two classes only the residual is stored: most sums need no more, and it is precise where a probability rounds to 1.</summary>
    public static FittedProbabilities OfResidual(Workspace space, Product observed, Factor residual) =>
        new(
            [space.Computed(row => 1 - row[observed] + row[residual]), space.Computed(row => row[observed] - row[residual])],
            [space.Weight(row => row[residual])]
        );
}
