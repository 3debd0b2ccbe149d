using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>
/// Core's <see cref="Sandwich"/> for one method, in one more sweep: J⁻¹ (Σ s s') J⁻ᵀ over the equations of the stages, the propensity
/// models and the dropout models. Only the variances of given combinations are wanted, so J is solved for those and not inverted.
/// </summary>
internal sealed class StackedSandwich
{
    private readonly BackwardInduction induction;
    private readonly MethodFit fit;
    private readonly CrossProducts sums;
    private readonly List<Routine> steps = [];
    private readonly StageResiduals[] stages;
    private readonly List<Action<LaneMatrix>> blocks = [];
    private readonly List<Product> scores = [];
    private readonly List<Product> plainScores = [];
    private readonly int[] starts;

    /// <summary>Must be created inside a pass. The small-sample correction needs an induction that keeps its inverses.</summary>
    public StackedSandwich(BackwardInduction induction, MethodFit fit, bool smallSample)
    {
        (this.induction, this.fit) = (induction, fit);
        sums = induction.Algebra.Sums("Sandwich");
        stages = new StageResiduals[fit.Stages.Length];
        starts = Vectors.Starts(fit.Stages.Select(stage => stage.Width));
        Factor value = induction.Rows.Outcome;
        for (int stage = stages.Length - 1; stage >= 0; stage--)
        {
            stages[stage] = new StageResiduals(induction, fit, stage, value, smallSample, steps);
            value = stages[stage].PseudoOutcome;
        }

        for (int stage = 0; stage < stages.Length; stage++)
        {
            AddStage(stage);
        }

        for (int stage = 0; stage < stages.Length && fit.Method.UsesPropensity; stage++)
        {
            AddPropensity(stage);
        }

        AddDropouts();
    }

    /// <summary>
    /// The sandwich of some inverse probability weighted means, stacked with the nuisance models and no stage. Mean r solves
    /// Σ W_r (Y - μ_r) = 0, and is coefficient r.
    /// </summary>
    /// <param name="induction">Has the nuisance models.</param>
    /// <param name="terms">Each mean's W (Y - μ), which <paramref name="step"/> writes.</param>
    /// <param name="step">Prepares a tile.</param>
    /// <param name="totals">Each mean's Σ W.</param>
    public StackedSandwich(BackwardInduction induction, Product[] terms, Routine step, Scratch totals)
    {
        (this.induction, fit, stages, starts) = (induction, induction.Fits[0], [], [0]);
        sums = induction.Algebra.Sums("Sandwich");
        steps.Add(step);
        AddScores(terms, terms);
        blocks.Add(information => Flow.For(terms.Length, mean => information[mean, mean] = totals[mean]));
        foreach ((StageRows stage, LogisticRowModel? model) in induction.Rows.Stages.Zip(induction.Nuisance.Propensities))
        {
            if (model is not null)
            {
                // W is divided by the propensity, so the derivative of log W is minus that model's score.
                AddBlock(0, AddLogistic(model, model.Weight), Product.One, terms, model.Scores(stage.Active));
            }
        }

        AddDropouts();
    }

    private Workspace Space => induction.Algebra.Space;

    /// <summary>Where a stage's coefficients start among all of them.</summary>
    public int Start(int stage) => starts[stage];

    /// <summary>The standard errors of linear combinations, which <paramref name="describe"/> writes as columns of a zeroed matrix.</summary>
    public void WriteErrors(int count, Action<LaneMatrix> describe, Scratch errors)
    {
        int size = scores.Count;
        Action<LaneMatrix> writeMeat = UnitProducts.Request(Space, sums, steps, [.. scores], induction.Rows.ClusterSize);
        sums.Sweep(steps);

        var meat = new LaneMatrix(Space.Reserve(size * size), size);
        Equations equations = induction.Algebra.Elimination.Reserve(size, count);
        Flow.For(size * (size + count), slot => equations.Slots[slot] = 0);
        Flow.Apart("Meat", () => writeMeat(meat));
        blocks.ForEach(block => Flow.Apart("Bread", () => block(equations.Matrix.Transposed)));
        equations.ScaleByDiagonal();
        for (int stage = 0; stage < stages.Length; stage++)
        {
            Flow.For(fit.Stages[stage].Width, i => equations.Scales[i + starts[stage]] = fit.Solved[stage].Equations.Scales[i]);
        }

        describe(equations.Right);
        induction.Algebra.Elimination.Solve(equations, fit.Method.CentresInstruments ? 0 : null);
        Flow.For(count, combination =>
            errors[combination] = Real.Sqrt(Real.Max(0, Variance(meat, equations.Right.From(0, combination), size)))
        );
    }

    private static Real Variance(LaneMatrix meat, LaneMatrix weights, int size)
    {
        var variance = new Variable(0);
        Flow.For(size, i =>
        {
            var inner = new Variable(0);
            Flow.For(size, j => inner.Add(meat[i, j], weights[j, 0]));
            variance.Add(inner.Value, weights[i, 0]);
        });

        return variance.Value;
    }

    private void AddBlock(int row, int column, Product weight, Product[] left, Product[] right)
    {
        CrossProducts.Request block = sums.Add(weight, left, right);
        blocks.Add(information => block.CopyTo(information.From(row, column)));
    }

    private void AddScores(Product[] plain, Product[] corrected)
    {
        plainScores.AddRange(plain);
        scores.AddRange(corrected);
    }

    /// <summary>A stage's equations depend on its own coefficients, and through the pseudo-outcome on the later stages'.</summary>
    private void AddStage(int stage)
    {
        StageEquations posed = stages[stage].Equations;
        Product[] weighted = posed.Weight.Times(posed.Instruments);
        AddScores(((Product)stages[stage].Residual).Times(weighted), ((Product)stages[stage].Inflated).Times(weighted));
        blocks.Add(information => fit.Solved[stage].Information.CopyTo(information.From(starts[stage], starts[stage])));

        var derivatives = new List<Product>();
        Product carried = Product.One;
        for (int later = stage + 1; later < stages.Length && !carried.IsZero; later++)
        {
            derivatives.AddRange(carried.Times(stages[later].MinusPseudoOutcomeDerivative));
            carried *= stages[later].Kept;
        }

        if (derivatives.Count > 0)
        {
            AddBlock(starts[stage], starts[stage + 1], posed.Weight, posed.Instruments, [.. derivatives]);
        }
    }

    private void AddPropensity(int stage)
    {
        if (induction.Nuisance.Propensities[stage] is not { } model)
        {
            return;
        }

        int start = AddLogistic(model, model.Weight);
        for (int arm = 1; arm < fit.Stages[stage].Arms; arm++)
        {
            Product weight = stages[stage].Equations.Weight * stages[stage].Residual;
            Product[] terms = model.Terms.Terms;
            AddBlock(
                starts[stage],
                start + ((arm - 1) * terms.Length),
                weight,
                stages[stage].MinusDerivativeInLogOdds(arm),
                terms
            );
        }
    }

    /// <summary>A weight is one over a probability of staying, so the derivative of its log is minus the dropout model's score.</summary>
    private void AddDropouts()
    {
        Product[] weighted = [.. plainScores];
        foreach (NuisanceModels.Dropout dropout in induction.Nuisance.Dropouts)
        {
            int start = AddLogistic(dropout.Model, dropout.Model.Weight * Space.Weight(_ => dropout.IsUsed.Indicator));
            AddBlock(0, start, Product.One, weighted, [.. scores[start..]]);

            // In a lane with no dropouts the model's scores are 0, and an identity block keeps J invertible.
            blocks.Add(information =>
                Flow.For(start, start + dropout.Model.Size, i => information[i, i] += (!dropout.IsUsed).Indicator)
            );
        }
    }

    private int AddLogistic(LogisticRowModel model, Product weight)
    {
        int start = scores.Count;
        Product[] own = model.Scores(weight);
        AddScores(own, own);
        Action<LaneMatrix> copy = model.Information(sums);
        blocks.Add(information => copy(information.From(start, start)));
        return start;
    }
}
