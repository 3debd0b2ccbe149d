using Dtr.Core;
using static Dtr.Gpu.RegressionLayout;

namespace Dtr.Gpu;

/// <summary>Logistic regression of one data set in each lane: Newton's method from zero, with step halving, on conditioned columns.</summary>
internal static class LogisticKernel
{
    /// <summary>Newton's method squares the error, so after a step that moves no log odds by more than this only rounding remains.</summary>
    private const double SmallMove = 1e-7;

    /// <summary>A step that promises less log likelihood than this, for each unit of weight, gains nothing that a sum could show.</summary>
    private const double NoGain = 1e-14;

    /// <summary>A flat likelihood after a step that promised this much means that the step was too long; after a shorter one, separation.</summary>
    private const double LongStep = 1e-7;

    /// <summary>A fall in log likelihood of less than this share may be rounding, and is no reason to halve a step.</summary>
    private const double Rounding = 1e-11;

    /// <summary>Log odds that still move after this many steps without gain are on their way to infinity.</summary>
    private const int StepsWithoutGain = 10;

    /// <summary>Keeps the working response and its square finite.</summary>
    private const double LargestLogOdds = 300;

    // Up to 100 steps, in passes of a few so that launches stay short.
    private const int Passes = 20;
    private const int StepsInPass = 5;

    private static readonly Lazy<Kernel> Recorded = new(() => Kernel.Record("Logistic", Record));

    public static Kernel Kernel => Recorded.Value;

    private static Real Status
    {
        get => Part(RegressionPart.Outputs)[0];
        set => Part(RegressionPart.Outputs)[0] = value;
    }

    private static Real BestLikelihood
    {
        get => Orthogonaliser.FreeState[0];
        set => Orthogonaliser.FreeState[0] = value;
    }

    private static Real IdleSteps
    {
        get => Orthogonaliser.FreeState[1];
        set => Orthogonaliser.FreeState[1] = value;
    }

    private static Real LastPromise
    {
        get => Orthogonaliser.FreeState[2];
        set => Orthogonaliser.FreeState[2] = value;
    }

    // A lane has not converged until it has.
    private static Mask IsIterating => Status.EqualTo((int)FailureCause.NoConvergence);

    private static void Record()
    {
        var columns = new Orthogonaliser(weighted: true);
        Routine step = Routine.Define("Newton", 0, _ => Advance(columns));
        Flow.Pass("Start", () => Start(columns));
        for (int pass = 0; pass < Passes; pass++)
        {
            Flow.Pass("Iterate", () => Flow.For(StepsInPass, _ => Flow.When(IsIterating, () => step.Call())));
        }

        Flow.Pass("Report", () => Report(columns));
    }

    private static void Start(Orthogonaliser columns)
    {
        (Scratch response, Scratch observed, Scratch logOdds) = (
            Column(Terms),
            Part(RegressionPart.Observed),
            Part(RegressionPart.LogOdds)
        );
        Flow.For(Rows, row => (observed[row], response[row], logOdds[row]) = (response[row], 0, 1));
        Flow.For(Terms, term => (Part(RegressionPart.Coefficients)[term], Part(RegressionPart.Step)[term]) = (0, 0));

        Real failure = columns.Condition();
        Mask outOfRange = Orthogonaliser.Any(Rows, row => !((observed[row] >= 0) & (observed[row] <= 1)));
        Status = Real.Select(
            outOfRange,
            (int)FailureCause.InvalidValue,
            Real.Select(failure > 0, failure, (int)FailureCause.NoConvergence)
        );
        BestLikelihood = double.NegativeInfinity;
        IdleSteps = 0;
        LastPromise = 0;
    }

    // A lane that has stopped keeps its coefficients, so a neighbour's further steps only repeat its last products.
    private static void Advance(Orthogonaliser columns)
    {
        (Real likelihood, Real weight, Mask moved) = Evaluate();
        columns.Factor(RegressionPart.WorkingWeights);
        columns.Invert(ofGivenColumns: false);

        Mask flat = Orthogonaliser.HasWeakPivot();
        Mask fell = likelihood < (BestLikelihood * (1 + Rounding)) - (weight * NoGain);
        Mask overshot = fell | (flat & (LastPromise > weight * LongStep));
        LastPromise = Real.Select(overshot, LastPromise, PromisedGain());
        Mask idle = !overshot & (LastPromise < weight * NoGain);
        BestLikelihood = Real.Select(overshot, BestLikelihood, likelihood);
        IdleSteps = Real.Select(idle, IdleSteps + 1, 0);

        Mask separated = !overshot & (flat | (IdleSteps > StepsWithoutGain));
        Real verdict = Real.Select(separated, (int)FailureCause.Separation, Real.Select(idle & !moved, 0, Status));
        Status = Real.Select(IsIterating, verdict, Status);
        Move(overshot);
    }

    /// <summary>Sets the working weights and response at the present coefficients.</summary>
    private static (Real Likelihood, Real Weight, Mask Moved) Evaluate()
    {
        (Scratch response, Scratch logOdds, Scratch working) = (
            Column(Terms),
            Part(RegressionPart.LogOdds),
            Part(RegressionPart.WorkingWeights)
        );
        (Variable likelihood, Variable total, Variable moved) = (new(0), new(0), new(0));
        Predict(response);
        Flow.For(Rows, row =>
        {
            (Real now, Real weight, Real observed) = (
                response[row],
                Part(RegressionPart.Weights)[row],
                Part(RegressionPart.Observed)[row]
            );
            Mask moves = (weight > 0) & (Real.Abs(now - logOdds[row]) > Real.Max(Real.Abs(now), 1) * SmallMove);
            moved.Value = Real.Select(moves, 1, moved.Value);
            logOdds[row] = now;

            Odds odds = Odds.FromLog(Elementary.Clamp(now, -LargestLogOdds, LargestLogOdds));
            Real share = 1 / (odds.For + odds.Against);
            (Real yes, Real no) = (odds.For * share, odds.Against * share);
            working[row] = weight * (yes * no);
            response[row] = ((observed * no) - ((1 - observed) * yes)) / (yes * no);

            Real againstLikelier = Real.Select(now > 0, 1 - observed, observed);
            likelihood.Add(weight, Real.Fma(-againstLikelier, Real.Abs(now), Elementary.LogOfPositive(Real.Max(yes, no))));
            total.Value += weight;
        });

        return (likelihood.Value, total.Value, moved.Value > 0);
    }

    private static void Predict(Scratch logOdds) => Flow.Apart("Predict", () =>
        {
            Flow.For(Rows, row => logOdds[row] = 0);
            Flow.For(Terms, term =>
            {
                Real coefficient = Part(RegressionPart.Coefficients)[term];
                Flow.For(Rows, row => logOdds[row] = Real.Fma(coefficient, Column(term)[row], logOdds[row]));
            });
        });

    /// <summary>Newton's decrement: the squared length of the step in standard errors.</summary>
    private static Real PromisedGain()
    {
        var gain = new Variable(0);
        Flow.For(Terms, term =>
        {
            Real projection = ProductRow(Terms)[term];
            gain.Add(projection * ProductRow(term)[term], projection);
        });

        return gain.Value;
    }

    /// <summary>Takes Newton's step, or after one that overshot goes half of it back.</summary>
    private static void Move(Mask overshot)
    {
        (Scratch coefficients, Scratch step) = (Part(RegressionPart.Coefficients), Part(RegressionPart.Step));
        Mask iterating = IsIterating;
        Flow.For(Terms, term =>
        {
            Real length = step[term] = Real.Select(
                overshot,
                step[term] * 0.5,
                -SquareColumn(RegressionPart.Inverse, Terms)[term]
            );
            Real now = coefficients[term];
            coefficients[term] = Real.Select(iterating, now + Real.Select(overshot, -length, length), now);
        });
    }

    private static void Report(Orthogonaliser columns)
    {
        Scratch outputs = Part(RegressionPart.Outputs);
        columns.Invert(ofGivenColumns: true);
        Mask fitted = Status.EqualTo(0);
        Flow.For(Terms, term =>
        {
            var coefficient = new Variable(0);
            Flow.For(term, Terms, column =>
                coefficient.Add(SquareColumn(RegressionPart.Transform, column)[term], Part(RegressionPart.Coefficients)[column])
            );
            outputs[term + 1] = Real.Select(fitted, coefficient.Value, 0);
            outputs[Terms + term + 1] = Real.Select(fitted, Real.Sqrt(Orthogonaliser.Variance(term)), 0);
        });
    }
}
