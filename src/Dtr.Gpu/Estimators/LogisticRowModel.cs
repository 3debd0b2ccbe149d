namespace Dtr.Gpu;

/// <summary>A multinomial logistic model over the classes open to each patient: its probabilities, score and information.</summary>
internal sealed class LogisticRowModel
{
    private readonly Workspace space;
    private readonly Product[] open;
    private readonly StoredFactor[] stored;

    /// <param name="space">Where the coefficients and the probabilities live.</param>
    /// <param name="terms">The columns.</param>
    /// <param name="observed">For each class but the first, 1 if it is the patient's.</param>
    /// <param name="open">For each class, 1 if it is open. Two classes are both open to everyone with a weight.</param>
    /// <param name="weight">Each patient's weight.</param>
    public LogisticRowModel(Workspace space, LogisticTerms terms, Product[] observed, Product[] open, Product weight)
    {
        (this.space, this.open, Terms, Observed, Weight) = (space, open, terms, observed, weight);
        Coefficients = space.Reserve(Size);
        stored = Array.ConvertAll(IsBinary ? observed : open, _ => space.Column());
        Fitted = IsBinary
            ? FittedProbabilities.OfResidual(space, observed[0], stored[0])
            : FittedProbabilities.Of(space, observed, [.. stored]);
        Predict = Prediction("Probabilities", Odds.FromLog);
    }

    public LogisticTerms Terms { get; }

    public Product[] Observed { get; }

    public Product Weight { get; }

    /// <summary>Class by class, the first left out.</summary>
    public Scratch Coefficients { get; }

    /// <summary>As of the last <see cref="Predict"/>; once the model is fitted, those of its estimate.</summary>
    public FittedProbabilities Fitted { get; }

    public Product[] Probabilities => Fitted.Probabilities;

    public Routine Predict { get; }

    public int Size => Observed.Length * Width;

    public bool IsBinary => Observed.Length == 1;

    private int Width => Terms.Terms.Length;

    /// <summary>A step like <see cref="Predict"/>, with another function from log odds to odds.</summary>
    public Routine Prediction(string name, Func<Real, Odds> odds) =>
        Workspace.Step(name, space.Strands((Width + 16) * Observed.Length), row => WriteProbabilities(row, odds));

    /// <summary>Updates a binary model's probabilities to first order, for a very small change in the coefficients.</summary>
    public Routine LinearUpdate(Scratch change) => Workspace.Step("LinearUpdate", space.Strands(Width + 30), row =>
        {
            Real residual = row[stored[0]];
            Real probability = Real.Abs(residual);
            stored[0].Write(row, Real.Fma(Real.Fma(probability, probability, -probability), LogOdds(row, change, 0), residual));
        });

    /// <summary>Each patient's score, times <paramref name="weight"/>.</summary>
    public Product[] Scores(Product weight)
    {
        var scores = new List<Product>();
        foreach (Product residual in Fitted.Residuals)
        {
            scores.AddRange((weight.IsOne ? residual : space.Weight(row => row[weight] * row[residual])).Times(Terms.Terms));
        }

        return [.. scores];
    }

    /// <summary>Requests the information matrix. The returned action copies it out once it is summed.</summary>
    public Action<LaneMatrix> Information(CrossProducts sums)
    {
        var copies = new List<Action<LaneMatrix>>();
        for (int j = 0; j < Observed.Length; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                copies.Add(InformationBlock(sums, j, k));
            }
        }

        return target => copies.ForEach(copy => copy(target));
    }

    public Real LogOdds(Row row, Scratch coefficients, int nonReferenceClass) =>
        row.Dot(Terms.Terms, coefficients.From(nonReferenceClass * Width), 0);

    public Mask IsOpen(Row row, int nonReferenceClass) => IsBinary ? true : row[open[nonReferenceClass + 1]] > 0;

    /// <summary>The probability of the patient's own class.</summary>
    public Real Likelihood(Row row)
    {
        Real probability = row[Probabilities[0]];
        for (int j = 0; j < Observed.Length; j++)
        {
            probability = Real.Select(row[Observed[j]] > 0, row[Probabilities[j + 1]], probability);
        }

        return probability;
    }

    private Action<LaneMatrix> InformationBlock(CrossProducts sums, int j, int k)
    {
        Factor covariance = space.Weight(row =>
        {
            // p (1 - p) is the same for both classes, and the unobserved one's p is stored more precisely.
            Real probability = IsBinary ? Real.Abs(row[stored[0]]) : row[Probabilities[j + 1]];
            return row[Weight]
                * (j == k ? Real.Fma(-probability, probability, probability) : -probability * row[Probabilities[k + 1]]);
        });
        CrossProducts.Request block = sums.Add(covariance, Terms.Terms, Terms.Terms);
        return target =>
        {
            block.CopyTo(target.From(j * Width, k * Width));
            if (j != k)
            {
                block.CopyTo(target.From(k * Width, j * Width));
            }
        };
    }

    private void WriteProbabilities(Row row, Func<Real, Odds> fromLog)
    {
        if (IsBinary)
        {
            stored[0].Write(row, fromLog(LogOdds(row, Coefficients, 0)).Residual(row[Observed[0]]));
            return;
        }

        // A patient outside the model may have no class open.
        const double LeastTotal = 1e-305;
        var odds = new Real[open.Length];
        Real total = odds[0] = row[open[0]];
        for (int j = 1; j < odds.Length; j++)
        {
            total += odds[j] = row[open[j]] * fromLog(LogOdds(row, Coefficients, j - 1)).Ratio;
        }

        Real share = 1 / Real.Max(total, LeastTotal);
        for (int j = 0; j < odds.Length; j++)
        {
            stored[j].Write(row, odds[j] * share);
        }
    }
}
