namespace Dtr.Gpu;

/// <summary>The models that do not involve the outcome: who stays in the study, and who gets which treatment.</summary>
internal sealed class NuisanceModels
{
    private readonly Algebra algebra;
    private readonly ModelRows rows;

    public NuisanceModels(Algebra algebra, ModelRows rows, bool needsPropensities)
    {
        (this.algebra, this.rows) = (algebra, rows);
        Workspace space = algebra.Space;
        DropoutVerdict = new Verdict(space);
        PropensityVerdict = new Verdict(space);
        space.Pass("Begin", () =>
        {
            DropoutVerdict.Clear();
            PropensityVerdict.Clear();
        });

        Dropouts = Array.ConvertAll(rows.Dropouts, FitDropout);
        Weight = Dropouts.Length == 0 ? rows.Count * rows.SamplingWeight : Weigh();
        Propensities = Array.ConvertAll(rows.Stages, stage => needsPropensities ? FitPropensity(stage) : null);
    }

    public Verdict DropoutVerdict { get; }

    public Verdict PropensityVerdict { get; }

    public Dropout[] Dropouts { get; }

    /// <summary>An active patient's weight: their count divided by their probability of staying.</summary>
    public Product Weight { get; }

    /// <summary>For each stage, null unless its propensity is estimated and needed.</summary>
    public LogisticRowModel?[] Propensities { get; }

    public FittedProbabilities Probabilities(int stage) =>
        Propensities[stage]?.Fitted
        ?? (
            rows.Stages[stage].KnownProbabilities is { } known
                ? FittedProbabilities.Of(algebra.Space, rows.Stages[stage].Received, known)
                : FittedProbabilities.None
        );

    private Dropout FitDropout(DropoutRows dropout)
    {
        Product atRisk = rows.Count * dropout.AtRisk;
        var fit = new Dropout(
            dropout,
            new LogisticRowModel(
                algebra.Space,
                dropout.Terms,
                [dropout.Stayed],
                [Product.One, Product.One],
                atRisk * rows.SamplingWeight
            ),
            algebra.Space.Reserve(1)
        );
        algebra.Space.Pass("Losses", () =>
        {
            CrossProducts sums = algebra.Sums("Losses");
            CrossProducts.Request counts = sums.Add(atRisk, [Product.One, dropout.Stayed]);
            sums.Sweep();
            fit.Lost[0] = counts[0] - counts[1];
        });

        Newton.Fit(algebra, fit.Model, DropoutVerdict, () => fit.IsUsed);
        return fit;
    }

    private StoredFactor Weigh()
    {
        StoredFactor weight = algebra.Space.Column();
        Routine divide = Workspace.Step("Weights", 1, row =>
        {
            Real value = row[rows.Count * rows.SamplingWeight];
            foreach (Dropout dropout in Dropouts)
            {
                Mask applies = dropout.IsUsed & (row[dropout.Rows.AtRisk * dropout.Rows.Stayed] > 0);
                value /= Real.Select(applies, row[dropout.Model.Probabilities[1]], 1);
            }

            weight.Write(row, value);
        });

        algebra.Space.Pass("Weigh", () => algebra.Space.Sweep([divide]));
        return weight;
    }

    private LogisticRowModel? FitPropensity(StageRows stage)
    {
        if (stage.Propensity is not { } terms)
        {
            return null;
        }

        var model = new LogisticRowModel(algebra.Space, terms, stage.Received, stage.Feasible, Weight * stage.Active);
        Newton.Fit(algebra, model, PropensityVerdict, () => true);
        return model;
    }

    /// <summary>A fitted dropout model, with a slot for its number of dropouts.</summary>
    internal sealed record Dropout(DropoutRows Rows, LogisticRowModel Model, Scratch Lost)
    {
        public Mask IsUsed => Lost[0] > 0;
    }
}
