namespace Dtr.Gpu;

/// <summary>A patient's chance of each class, known or fitted.</summary>
/// <param name="Chances">For each class.</param>
/// <param name="Residuals">For each class but the first: 1 if it is the patient's, less its chance.</param>
internal sealed record FittedChances(Product[] Chances, Product[] Residuals)
{
    public static FittedChances None { get; } = new([], []);

    public static FittedChances Of(Workspace space, Product[] observed, Product[] chances)
    {
        var residuals = new Product[observed.Length];
        for (int i = 0; i < residuals.Length; i++)
        {
            int j = i;
            residuals[j] = space.Weight(row => row[observed[j]] - row[chances[j + 1]]);
        }

        return new FittedChances(chances, residuals);
    }

    /// <summary>Of two classes the residual is kept: it is all that most sums need, and stays precise where a chance rounds to 1.</summary>
    public static FittedChances OfResidual(Workspace space, Product observed, Factor residual) =>
        new(
            [space.Computed(row => 1 - row[observed] + row[residual]), space.Computed(row => row[observed] - row[residual])],
            [space.Weight(row => row[residual])]
        );
}
