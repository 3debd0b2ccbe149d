namespace Dtr.Core;

/// <summary>The doses that a rule may give.</summary>
/// <param name="Least">A number, or an expression in the history.</param>
/// <param name="Greatest">Likewise.</param>
public sealed record DoseRange(string Least, string Greatest)
{
    /// <summary>The same range for everyone.</summary>
    public static DoseRange Between(double least, double greatest) => new(Numerals.Exact(least), Numerals.Exact(greatest));
}
