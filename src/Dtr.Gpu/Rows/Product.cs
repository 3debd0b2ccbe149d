namespace Dtr.Gpu;

/// <summary>A product of factors in its simplest form, so that a sum which several matrices need is made once.</summary>
internal sealed class Product : IEquatable<Product>
{
    private Product(Factor[] factors, bool isZero = false)
    {
        Factors = factors;
        IsZero = isZero;
    }

    public static Product One { get; } = new([]);

    public static Product Zero { get; } = new([], isZero: true);

    public Factor[] Factors { get; }

    public bool IsZero { get; }

    public bool IsOne => Factors.Length == 0 && !IsZero;

    public static implicit operator Product(Factor factor) => new([factor]);

    public static Product operator *(Product left, Product right)
    {
        if (left.IsZero || right.IsOne)
        {
            return left;
        }

        if (right.IsZero || left.IsOne)
        {
            return right;
        }

        var factors = new List<Factor>(left.Factors);
        foreach (Factor factor in right.Factors)
        {
            if (factor.Family is not null && factors.Exists(other => other != factor && other.Family == factor.Family))
            {
                return Zero;
            }

            if (!factor.IsBinary || !factors.Contains(factor))
            {
                factors.Insert(factors.FindLastIndex(other => other.Number < factor.Number) + 1, factor);
            }
        }

        return new Product([.. factors]);
    }

    /// <summary>Dictionary order, which puts products with the same leading factors together.</summary>
    public static int Compare(Product left, Product right)
    {
        for (int i = 0; i < left.Factors.Length && i < right.Factors.Length; i++)
        {
            if (left.Factors[i] != right.Factors[i])
            {
                return left.Factors[i].Number - right.Factors[i].Number;
            }
        }

        return left.Factors.Length - right.Factors.Length;
    }

    public Product[] Times(Product[] terms) => Array.ConvertAll(terms, term => this * term);

    public bool Equals(Product? other) => other is not null && IsZero == other.IsZero && Compare(this, other) == 0;

    public override bool Equals(object? obj) => Equals(obj as Product);

    public override int GetHashCode()
    {
        int hash = 0;
        foreach (Factor factor in Factors)
        {
            hash = (hash * 8191) + factor.Number + 1;
        }

        return hash;
    }
}
