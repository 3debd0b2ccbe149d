using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>
/// Fits a logistic model. Plain Newton steps from the given start settle nearly every lane. Any other lane starts again from zero
/// and follows Core's own safeguarded iteration, so that the two agree on what separates.
/// </summary>
internal sealed class Newton
{
    private const int MostQuickSteps = 10;

    /// <summary>The mean squared change of log odds in the last quick step. The error left is about a fifth of it.</summary>
    private const double Settled = 1e-10;

    // These mean what they do in Core's Logistic.
    private const int MostCarefulSteps = 100;
    private const double Converged = 1e-12;
    private const double SafeStep = 1e-3;
    private const double ShortestShare = 1e-9;

    private readonly Workspace space;
    private readonly LogisticRowModel model;
    private readonly Equations equations;
    private readonly Routine evaluate;

    // What `evaluate` leaves: the squared length of the step in standard errors, and the total information about the log odds.
    private readonly Scratch measures;
    private readonly Scratch unsettled;

    private Newton(Algebra algebra, LogisticRowModel model)
    {
        (space, this.model) = (algebra.Space, model);
        equations = algebra.Elimination.Reserve(model.Size);
        measures = space.Reserve(2);
        unsettled = space.Reserve(1);
        evaluate = Routine.Define("NewtonStep", 0, _ => Evaluate(algebra));
    }

    /// <summary>Fits the model in the lanes where it is <paramref name="wanted"/>.</summary>
    public static void Fit(Algebra algebra, LogisticRowModel model, Verdict verdict, Func<Mask> wanted)
    {
        var newton = new Newton(algebra, model);
        algebra.Space.Pass("Newton", () =>
        {
            newton.StepQuickly(wanted());
            Flow.When(newton.unsettled[0] > 0, () => Flow.Apart("CarefulNewton", () => newton.StepCarefully(verdict)));
        });
    }

    private void Evaluate(Algebra algebra)
    {
        CrossProducts sums = algebra.Sums("Information");
        Action<LaneMatrix> information = model.Information(sums);
        CrossProducts.Request score = sums.Add(Product.One, model.Scores(model.Weight));
        sums.Sweep(model.Predict);

        Scratch kept = space.Reserve(model.Size);
        information(equations.Matrix);
        score.CopyTo(new LaneMatrix(kept, 1));
        Flow.For(model.Size, i => equations.Right[i, 0] = kept[i]);
        equations.ScaleByDiagonal();
        measures[1] = model.Terms.Terms is [{ IsOne: true }, ..] ? equations.Scales[0] : 1;
        algebra.Elimination.Solve(equations);

        var decrement = new Variable(0);
        Flow.For(model.Size, i => decrement.Add(equations.Right[i, 0], kept[i]));
        measures[0] = decrement.Value;
    }

    private void StepQuickly(Mask wanted)
    {
        Scratch coefficients = model.Coefficients;
        var live = new Variable(wanted.Indicator);
        var previous = new Variable(double.PositiveInfinity);
        var steps = new Variable(0);
        unsettled[0] = wanted.Indicator;
        Flow.For(model.Size, i => coefficients[i] = model.Terms.Start(i));
        Flow.While(() =>
        {
            evaluate.Call();
            Real decrement = measures[0];
            Mask moves = (live.Value > 0) & !equations.IsSingular & (decrement < previous.Value);
            var reach = new Variable(0);
            Flow.For(model.Size, i =>
            {
                (Real step, Real now) = (equations.Right[i, 0], coefficients[i]);
                reach.Add(Real.Abs(step), model.Terms.Reach(i));
                coefficients[i] = Real.Select(moves, now + step, now);
            });

            Mask settled = moves & (decrement < measures[1] * Settled) & (reach.Value < Logistic.StillMoving);
            unsettled[0] = Real.Select(settled, 0, unsettled[0]);
            previous.Value = decrement;
            steps.Value += 1;
            Mask again = moves & !settled & (steps.Value < MostQuickSteps);
            live.Value = again.Indicator;
            return again;
        });
    }

    private void StepCarefully(Verdict verdict)
    {
        (Scratch trial, Scratch accepted, Scratch step) = (model.Coefficients, space.Reserve(model.Size), space.Reserve(model.Size));
        Mask restarted = unsettled[0] > 0;
        var live = new Variable(restarted.Indicator);
        var toBeat = new Variable(double.NegativeInfinity);
        var share = new Variable(1);
        var steps = new Variable(0);
        Flow.For(model.Size, i =>
        {
            trial[i] = Real.Select(restarted, 0, trial[i]);
            accepted[i] = step[i] = 0;
        });

        Flow.While(() =>
        {
            evaluate.Call();
            (Real logLikelihood, Real decrement, Mask running) = (LogLikelihood(), measures[0], live.Value > 0);
            Mask accepts = running & (logLikelihood >= toBeat.Value);
            Real nextShare = Real.Select(accepts, 1, share.Value * 0.5);
            Flow.For(model.Size, i =>
            {
                (Real from, Real along) = (Real.Select(accepts, trial[i], accepted[i]), Real.Select(accepts, equations.Right[i, 0], step[i]));
                (accepted[i], step[i]) = (from, along);
                trial[i] = Real.Select(running, Real.Fma(nextShare, along, from), trial[i]);
            });

            Mask singular = accepts & equations.IsSingular;
            Mask stops = singular | (accepts & (decrement < Converged)) | (nextShare < ShortestShare);
            verdict.Fail(singular & steps.Value.EqualTo(0), FailureCause.SingularDesign);
            verdict.Fail(singular | (running & (nextShare < ShortestShare)), FailureCause.Separation);
            steps.Value += accepts.Indicator;
            verdict.Fail(running & !stops & (steps.Value >= MostCarefulSteps), FailureCause.NoConvergence);

            toBeat.Value = Real.Select(accepts, Real.Select(decrement < SafeStep, double.NegativeInfinity, logLikelihood), toBeat.Value);
            share.Value = nextShare;
            Mask again = running & !stops & (steps.Value < MostCarefulSteps);
            live.Value = again.Indicator;
            return again;
        });

        verdict.Fail(restarted & (LargestMove(step) > Logistic.StillMoving), FailureCause.Separation);
    }

    private Real LogLikelihood() => Fold("LogLikelihood", [model.Predict], (row, total) =>
    {
        const double LeastChance = 1e-300;
        return Real.Fma(row[model.Weight], Elementary.LogOfPositive(Real.Max(model.Likelihood(row), LeastChance)), total);
    });

    private Real LargestMove(Scratch step) => Fold("LargestMove", [], (row, largest) =>
    {
        for (int j = 0; j < model.Observed.Length; j++)
        {
            Mask counts = (row[model.Weight] > 0) & model.IsOpen(row, j);
            largest = Real.Max(Real.Select(counts, Real.Abs(model.LogOdds(row, step, j)), 0), largest);
        }

        return largest;
    });

    private Real Fold(string name, List<Routine> before, Func<Row, Real, Real> next)
    {
        Scratch result = space.Reserve(1);
        result[0] = 0;
        space.Sweep([.. before, Workspace.Step(name, 1, row => result[0] = next(row, result[0]))]);
        return result[0];
    }
}
