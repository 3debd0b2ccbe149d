namespace Dtr.Gpu;

/// <summary>A number that each patient has: one of the things that sums of products are made of.</summary>
internal class Factor(int number, Func<Row, Real> read)
{
    /// <summary>Factors are always multiplied in the order of their numbers, so equal products round alike.</summary>
    public int Number { get; } = number;

    public Func<Row, Real> Read { get; } = read;

    /// <summary>Whether it is 0 or 1, and so its own square.</summary>
    public bool IsBinary { get; init; }

    /// <summary>Indicators of one family, such as a treatment's options, are never 1 together.</summary>
    public object? Family { get; init; }
}

/// <summary>A factor kept in scratch, for every patient or for those of the current tile.</summary>
internal sealed class StoredFactor(int number, Scratch slots, bool isTile)
    : Factor(number, row => slots[isTile ? row.InTile : row.Index])
{
    public Scratch Slots { get; } = slots;

    public void Write(Row row, Real value)
    {
        Slots[isTile ? row.InTile : row.Index] = value;
        row.Remember(this, value);
    }
}

/// <summary>One patient in one turn of a loop. Each factor is read once.</summary>
internal sealed class Row(Integer index, Integer inTile)
{
    private readonly Dictionary<Factor, Node> known = [];

    public Integer Index { get; } = index;

    public Integer InTile { get; } = inTile;

    public Real this[Factor factor] =>
        new(known.TryGetValue(factor, out Node? value) ? value : known[factor] = factor.Read(this).Node);

    public Real this[Product product] => product.IsZero ? 0 : Leading(product, product.Factors.Length);

    public void Remember(Factor factor, Real value) => known[factor] = value.Node;

    /// <summary>The product of the first <paramref name="count"/> factors.</summary>
    public Real Leading(Product product, int count)
    {
        Real value = 1;
        for (int i = 0; i < count; i++)
        {
            value *= this[product.Factors[i]];
        }

        return value;
    }

    /// <summary><paramref name="start"/> plus each term times its coefficient.</summary>
    public Real Dot(Product[] terms, Scratch coefficients, Real start)
    {
        for (int i = 0; i < terms.Length; i++)
        {
            start = Real.Fma(this[terms[i]], coefficients[i], start);
        }

        return start;
    }
}
