namespace Dtr.Gpu;

/// <summary>One sweep of a logistic model at its present coefficients, and the Newton step that it gives.</summary>
internal sealed class NewtonStep
{
    private readonly Equations equations;
    private readonly Scratch measures;
    private readonly Routine evaluate;

    public NewtonStep(Algebra algebra, LogisticRowModel model)
    {
        equations = algebra.Elimination.Reserve(model.Size);
        measures = algebra.Space.Reserve(2);
        evaluate = Routine.Define("NewtonStep", 1, isRough => Evaluate(algebra, model, isRough[0]));
    }

    public Mask IsSingular => equations.IsSingular;

    /// <summary>The Newton decrement: score' information⁻¹ score.</summary>
    public Real Decrement => measures[0];

    /// <summary>The intercept's information, Σ w p (1 - p), which scales the tolerances; 1 without an intercept.</summary>
    public Real Information => measures[1];

    public Real this[Integer coefficient] => equations.Right[coefficient, 0];

    /// <param name="isRough">1 if probabilities good to five digits will do, and otherwise 0.</param>
    public void Evaluate(Integer isRough) => evaluate.Call(isRough);

    private void Evaluate(Algebra algebra, LogisticRowModel model, Integer isRough)
    {
        CrossProducts sums = algebra.Sums("Information");
        Action<LaneMatrix> information = model.Information(sums);
        CrossProducts.Request scoreSums = sums.Add(Product.One, model.Scores(model.Weight));
        Routine rough = model.Prediction("RoughProbabilities", Odds.Roughly);
        List<Routine> steps = sums.Steps();
        sums.Clear();
        Workspace.EachTile(algebra.Space.Rows, tile =>
        {
            Flow.For(isRough, _ => rough.Call(tile));
            Flow.For(isRough, 1, _ => model.Predict.Call(tile));
            steps.ForEach(step => step.Call(tile));
        });

        Scratch score = algebra.Space.Reserve(model.Size);
        information(equations.Matrix);
        scoreSums.CopyTo(new LaneMatrix(score, 1));
        Flow.For(model.Size, i => equations.Right[i, 0] = score[i]);
        equations.ScaleByDiagonal();
        measures[1] = model.Terms.Terms is [{ IsOne: true }, ..] ? equations.Scales[0] : 1;
        algebra.Elimination.Solve(equations);

        var decrement = new Variable(0);
        Flow.For(model.Size, i => decrement.Add(this[i], score[i]));
        measures[0] = decrement.Value;
    }
}
