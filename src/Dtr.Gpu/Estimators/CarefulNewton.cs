using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Core's Newton iteration, from zero and with step halving, so that the two agree on which fits show separation.</summary>
internal sealed class CarefulNewton(Workspace space, LogisticRowModel model, NewtonStep newton)
{
    // These mean what they do in Core's Logistic.
    private const int MostSteps = 100;
    private const double Converged = 1e-12;
    private const double SafeStep = 1e-3;
    private const double ShortestShare = 1e-9;

    /// <summary>Fits the lanes that are <paramref name="restarted"/>, and leaves the coefficients and probabilities of the others as they are.</summary>
    public void Run(Mask restarted, Verdict verdict)
    {
        (Scratch trial, Scratch accepted, Scratch step) = (
            model.Coefficients,
            space.Reserve(model.Size),
            space.Reserve(model.Size)
        );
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
            newton.Evaluate(isRough: 0);
            (Real logLikelihood, Real decrement, Mask running) = (LogLikelihood(), newton.Decrement, live.Value > 0);
            Mask accepts = running & (logLikelihood >= toBeat.Value);
            Real nextShare = Real.Select(accepts, 1, share.Value * 0.5);
            Flow.For(model.Size, i =>
            {
                (Real from, Real along) = (Real.Select(accepts, trial[i], accepted[i]), Real.Select(accepts, newton[i], step[i]));
                (accepted[i], step[i]) = (from, along);
                trial[i] = Real.Select(running, Real.Fma(nextShare, along, from), trial[i]);
            });

            Mask singular = accepts & newton.IsSingular;
            Mask stops = singular | (accepts & (decrement < Converged)) | (nextShare < ShortestShare);
            verdict.Fail(singular & steps.Value.EqualTo(0), FailureCause.SingularDesign);
            verdict.Fail(singular | (running & (nextShare < ShortestShare)), FailureCause.Separation);
            steps.Value += accepts.Indicator;
            verdict.Fail(running & !stops & (steps.Value >= MostSteps), FailureCause.NoConvergence);

            toBeat.Value = Real.Select(
                accepts,
                Real.Select(decrement < SafeStep, double.NegativeInfinity, logLikelihood),
                toBeat.Value
            );
            share.Value = nextShare;
            Mask again = running & !stops & (steps.Value < MostSteps);
            live.Value = again.Indicator;
            return again;
        });

        space.Sweep([model.Predict]);
        verdict.Fail(restarted & (LargestMove(step) > Logistic.StillMoving), FailureCause.Separation);
    }

    private Real LogLikelihood() => Fold("LogLikelihood", (row, total) =>
        {
            const double LeastProbability = 1e-300;
            return Real.Fma(row[model.Weight], Elementary.LogOfPositive(Real.Max(model.Likelihood(row), LeastProbability)), total);
        });

    private Real LargestMove(Scratch step) => Fold("LargestMove", (row, largest) =>
        {
            for (int j = 0; j < model.Observed.Length; j++)
            {
                Mask counts = (row[model.Weight] > 0) & model.IsOpen(row, j);
                largest = Real.Max(Real.Select(counts, Real.Abs(model.LogOdds(row, step, j)), 0), largest);
            }

            return largest;
        });

    private Real Fold(string name, Func<Row, Real, Real> next)
    {
        Scratch result = space.Reserve(1);
        result[0] = 0;
        space.Sweep([Workspace.Step(name, 1, row => result[0] = next(row, result[0]))]);
        return result[0];
    }
}
