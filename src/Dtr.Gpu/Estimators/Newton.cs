namespace Dtr.Gpu;

/// <summary>
/// Fits a logistic model. Undamped steps from a <see cref="WarmStart"/> converge in nearly every lane; <see cref="CarefulNewton"/> takes
/// the rest. A lane's last step is so small that it is applied to the probabilities directly, which saves evaluating them again.
/// </summary>
internal sealed class Newton
{
    /// <summary>The first steps are far enough from the solution to use approximate probabilities.</summary>
    private const int RoughSteps = 2;

    private const int MostExactSteps = 8;

    /// <summary>Converged when a step's mean squared change in log odds is below this. The remaining error is about a fifth of it.</summary>
    private const double Settled = 1e-10;

    /// <summary>The most that the last step may change anyone's log odds. Under separation it is about 1, however flat the likelihood.</summary>
    private const double SettledLogOdds = 5e-4;

    private readonly LogisticRowModel model;
    private readonly NewtonStep newton;
    private readonly Scratch lastStep;

    // 1 while a lane takes undamped steps; 1 until it has converged; and its last Newton decrement.
    private readonly Scratch isLive;
    private readonly Scratch isUnsettled;
    private readonly Scratch previous;

    private Newton(Algebra algebra, LogisticRowModel model)
    {
        Workspace space = algebra.Space;
        (this.model, newton) = (model, new NewtonStep(algebra, model));
        (lastStep, isLive, isUnsettled, previous) = (
            space.Reserve(model.Size),
            space.Reserve(1),
            space.Reserve(1),
            space.Reserve(1)
        );
    }

    /// <summary>Leaves the fitted probabilities in the model, in the lanes where it is <paramref name="wanted"/>.</summary>
    public static void Fit(Algebra algebra, LogisticRowModel model, Verdict verdict, Func<Mask> wanted)
    {
        var fit = new Newton(algebra, model);
        Workspace space = algebra.Space;
        space.Pass("Newton", () =>
        {
            fit.StepPlainly(wanted());
            Flow.When(fit.isUnsettled[0] > 0, () =>
                Flow.Apart("CarefulNewton", () =>
                    new CarefulNewton(space, model, fit.newton).Run(fit.isUnsettled[0] > 0, verdict)
                )
            );
            fit.Finish(space);
        });
    }

    private void StepPlainly(Mask wanted)
    {
        Routine step = Routine.Define("PlainStep", 1, isRough => Step(isRough[0]));
        isLive[0] = isUnsettled[0] = wanted.Indicator;
        previous[0] = double.PositiveInfinity;
        Flow.For(model.Size, i => (model.Coefficients[i], lastStep[i]) = (model.Terms.Start(i), 0));
        Flow.For(RoughSteps, _ => step.Call(1));

        var steps = new Variable(0);
        Flow.While(() =>
        {
            step.Call(0);
            steps.Value += 1;
            return (isLive[0] > 0) & (steps.Value < MostExactSteps);
        });
    }

    private void Step(Integer isRough)
    {
        newton.Evaluate(isRough);
        var largestChange = new Variable(0);
        Flow.For(model.Size, i => largestChange.Add(Real.Abs(newton[i]), model.Terms.Start(i + model.Size)));

        // Rough probabilities leave a small error of their own, so a decrement need not fall below it.
        Real decrement = newton.Decrement;
        Mask improves = (isLive[0] > 0) & !newton.IsSingular & (decrement < Real.Max(previous[0], newton.Information * 1e-6));
        Mask settles =
            improves
            & isRough.Real.EqualTo(0)
            & (decrement < newton.Information * Settled)
            & (largestChange.Value < SettledLogOdds);
        Mask moves = improves & !settles;
        Flow.For(model.Size, i =>
        {
            Real now = model.Coefficients[i];
            model.Coefficients[i] = Real.Select(moves, now + ChebyshevStep(i), now);
            lastStep[i] = Real.Select(settles, newton[i], lastStep[i]);
        });

        isUnsettled[0] = Real.Select(settles, 0, isUnsettled[0]);
        isLive[0] = moves.Indicator;
        previous[0] = decrement;
    }

    /// <summary>Chebyshev's third-order step. It uses the warm start's third derivatives, so it needs no sum over the lane's patients.</summary>
    private Real ChebyshevStep(Integer i)
    {
        int width = model.Terms.Terms.Length;
        Real step = newton[i];
        for (int j = 0; j < width && WarmStart.HasCubicTerms(width, model.Observed.Length); j++)
        {
            Real innerSum = 0;
            for (int k = 0; k <= j; k++)
            {
                innerSum = Real.Fma(model.Terms.Start((i * (width * width)) + ((j + 2) * width) + k), newton[k], innerSum);
            }

            step = Real.Fma(innerSum, newton[j], step);
        }

        return step;
    }

    private void Finish(Workspace space)
    {
        if (!model.IsBinary)
        {
            Flow.For(model.Size, i => model.Coefficients[i] += lastStep[i]);
        }

        space.Sweep([model.IsBinary ? model.LinearUpdate(lastStep) : model.Predict]);
    }
}
