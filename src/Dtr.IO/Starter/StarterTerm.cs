namespace Dtr.IO;

/// <summary>A term that a starter might add to a formula.</summary>
/// <param name="Text">The term as a formula writes it.</param>
/// <param name="Columns">Its columns, each as a function of the data's row. NaN is missing.</param>
internal sealed record StarterTerm(string Text, IReadOnlyList<Func<int, double>> Columns)
{
    /// <summary>The covariate that it stands for; null for a square, a product or another coding of one.</summary>
    public Covariate? Covariate { get; init; }

    /// <summary>The lower-order terms. It is tested beyond them, and brings them with it.</summary>
    public IReadOnlyList<StarterTerm> Margins { get; init; } = [];

    /// <summary>Whether its columns span the margins', so that it takes their place instead.</summary>
    public bool ReplacesMargins { get; init; }

    public StarterTerm Squared() => new($"I({Text}^2)", [row => Columns[0](row) * Columns[0](row)]) { Margins = [this] };

    public StarterTerm Times(StarterTerm other) =>
        new(
            $"{Text}:{other.Text}",
            [.. from own in Columns from theirs in other.Columns select (Func<int, double>)(row => own(row) * theirs(row))]
        )
        {
            Margins = [this, other],
        };

    /// <summary>A formula's terms with this one.</summary>
    public IEnumerable<string> AddedTo(IEnumerable<string> terms)
    {
        IEnumerable<string> margins = Margins.Select(margin => margin.Text);
        return (ReplacesMargins ? terms.Except(margins) : terms.Union(margins)).Union([Text]);
    }
}
