using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>What the sandwich needs of each patient at one fitted stage: the residual, and the derivatives of what depends on it.</summary>
internal sealed class StageResiduals
{
    /// <summary>Caps HC3's 1 / (1 - h), as in Core: a patient who alone determines a coefficient has leverage 1 and residual 0.</summary>
    private const double MostLeverage = 0.99;

    private const int WidestUnrolled = 10;

    private readonly Workspace space;
    private readonly StageRows stage;
    private readonly LaneMethod method;
    private readonly StoredFactor[] chosen;

    /// <summary>Adds to <paramref name="steps"/> the routines that compute a tile's residuals from the stage's response.</summary>
    public StageResiduals(
        BackwardInduction induction,
        MethodFit fit,
        int number,
        Factor value,
        bool smallSample,
        List<Routine> steps
    )
    {
        (space, stage, method) = (induction.Algebra.Space, fit.Stages[number], fit.Method);
        Equations = new StageEquations(space, stage, method, induction.Nuisance.Weight, induction.Nuisance.Probabilities(number));
        chosen = Array.ConvertAll(stage.Received, _ => space.Tile(isBinary: true));
        (StoredFactor residual, StoredFactor pseudoOutcome) = (space.Tile(), space.Tile());
        (Residual, Inflated, PseudoOutcome) = (residual, residual, pseudoOutcome);

        Scratch coefficients = fit.Coefficients[number];
        double direction = induction.Rows.Direction;
        steps.Add(Workspace.Step("Residuals", 1, row =>
            {
                residual.Write(row, row[value] - row.Dot(Equations.Design, coefficients, row[stage.Offset]));
                if (number > 0)
                {
                    Real[] contrasts = stage.Contrasts(row, coefficients);
                    Mask[] takeovers = Choices.Takeovers(stage, row, contrasts, direction);
                    pseudoOutcome.Write(
                        row,
                        StageEquations.PseudoOutcome(stage, method, direction, row, coefficients, row[value])
                    );
                    for (int arm = 0; arm < chosen.Length; arm++)
                    {
                        chosen[arm].Write(row, Choices.IsChosen(takeovers, arm).Indicator);
                    }
                }
            }));

        if (smallSample)
        {
            StoredFactor inflated = space.Tile();
            LaneMatrix inverse = fit.Solved[number].Equations.Right.From(0, 1);
            steps.Add(
                Workspace.Step("Leverage", 1, row =>
                    inflated.Write(row, row[residual] / (1 - Real.Min(MostLeverage, Leverage(row, inverse))))
                )
            );
            Inflated = inflated;
        }
    }

    public StageEquations Equations { get; }

    public Factor Residual { get; }

    /// <summary>The residual, divided by one minus its leverage for a small sample.</summary>
    public Factor Inflated { get; }

    public Factor PseudoOutcome { get; }

    /// <summary>The derivative of the stage's pseudo-outcome with respect to its response: 0 or 1.</summary>
    public Product Kept =>
        !method.ReplacesResponse ? Product.One
        : stage.Active.IsOne ? Product.Zero
        : space.Computed(row => 1 - row[stage.Active], isBinary: true);

    /// <summary>Minus the derivative of the pseudo-outcome with respect to the stage's coefficients.</summary>
    public Product[] MinusPseudoOutcomeDerivative
    {
        get
        {
            Product minus = space.Weight(row => -row[stage.Active]);
            return method.ReplacesResponse
                ? minus.Times(stage.Design(Product.One, Array.ConvertAll(chosen, arm => (Product)arm)))
                : stage.Active.Times(
                    stage.Design(Product.Zero, ForEachArm((row, arm) => row[stage.Received[arm - 1]] - row[chosen[arm - 1]]))
                );
        }
    }

    /// <summary>Minus the derivative of the weighted instruments with respect to one arm's log odds, divided by the weight.</summary>
    public Product[] MinusDerivativeInLogOdds(int moved)
    {
        Product[] propensities = Equations.Propensities;
        if (method.CentresInstruments)
        {
            return stage.Design(
                Product.Zero,
                ForEachArm((row, arm) => row[propensities[arm]] * ((arm == moved ? 1 : 0) - row[propensities[moved]]))
            );
        }

        Product change = space.Weight(row => row[stage.Received[moved - 1]] - Equations.Overlap(row)[moved]);
        return change.Times(Equations.Design);
    }

    private Product[] ForEachArm(Func<Row, int, Real> read) =>
        [.. Enumerable.Range(1, stage.Arms - 1).Select(arm => space.Weight(row => read(row, arm)))];

    private Real Leverage(Row row, LaneMatrix inverse)
    {
        int width = stage.Width;
        if (width <= WidestUnrolled)
        {
            Real total = 0;
            for (int i = 0; i < width; i++)
            {
                total = Real.Fma(row[Equations.Design[i]], row.Dot(Equations.Instruments, inverse.From(i, 0).Slots, 0), total);
            }

            return total * row[Equations.Weight];
        }

        Scratch design = space.Reserve(width);
        for (int i = 0; i < width; i++)
        {
            design[i] = row[Equations.Design[i]];
        }

        // Reads the instruments here so that they are computed once, outside the loop.
        Array.ForEach(Equations.Instruments, term => _ = row[term]);
        var sum = new Variable(0);
        Flow.For(width, i => sum.Add(design[i], row.Dot(Equations.Instruments, inverse.From(i, 0).Slots, 0)));
        return sum.Value * row[Equations.Weight];
    }
}
