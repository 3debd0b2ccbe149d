using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Backward induction for several methods at once: the nuisance models, then one sweep of the patients for each stage.</summary>
internal sealed class BackwardInduction
{
    private readonly Verdict arms;
    private readonly bool keepsInverses;
    private readonly bool weighsFollowers;

    public BackwardInduction(
        Algebra algebra,
        ModelRows rows,
        IReadOnlyList<Method> methods,
        bool keepsInverses = false,
        bool weighsFollowers = false
    )
    {
        (Algebra, Rows, this.keepsInverses, this.weighsFollowers) = (algebra, rows, keepsInverses, weighsFollowers);
        Nuisance = new NuisanceModels(
            algebra,
            rows,
            needsPropensities: weighsFollowers || methods.Any(method => method.Estimator().UsesPropensity)
        );
        arms = new Verdict(Space);
        Fits = [.. methods.Select(Reserve)];
        Factor[] values = Array.ConvertAll(Fits, _ => rows.Outcome);
        StoredFactor[] kept = rows.Stages.Length > 2 ? Array.ConvertAll(Fits, _ => Space.Column()) : [];
        for (int stage = rows.Stages.Length - 1; stage >= 0; stage--)
        {
            Space.Pass("Stage", () => FitStage(stage, values, kept));
        }
    }

    public Algebra Algebra { get; }

    public ModelRows Rows { get; }

    public NuisanceModels Nuisance { get; }

    public MethodFit[] Fits { get; }

    private Workspace Space => Algebra.Space;

    /// <summary>A method's possible failures, in the order in which Core would meet them.</summary>
    public Verdict[] Verdicts(MethodFit fit) =>
        !fit.Method.UsesPropensity && !weighsFollowers
            ? [Nuisance.DropoutVerdict, arms, fit.Verdict]
            : [Nuisance.DropoutVerdict, arms, Nuisance.PropensityVerdict, fit.Verdict];

    private MethodFit Reserve(Method method)
    {
        StageRows[] stages = Array.ConvertAll(Rows.Stages, stage => stage.For(method));
        return new MethodFit(
            LaneMethod.Of(method),
            stages,
            new Verdict(Space),
            Array.ConvertAll(stages, stage => Space.Reserve(stage.Width))
        );
    }

    private void FitStage(int number, Factor[] values, StoredFactor[] kept)
    {
        StageRows stage = Rows.Stages[number];
        var steps = new List<Routine>();
        if (number == Rows.Stages.Length - 1)
        {
            arms.Clear();
            Array.ForEach(Fits, fit => fit.Verdict.Clear());
        }
        else
        {
            // No later pass reads the first stage's response, so it is stored a tile at a time.
            steps.Add(PseudoOutcome(number + 1, values, number == 0 ? Array.ConvertAll(Fits, _ => Space.Tile()) : kept));
        }

        FittedProbabilities propensities = Nuisance.Probabilities(number);
        CrossProducts sums = Algebra.Sums("Moments");
        CrossProducts.Request received = sums.Add(Rows.Count * stage.Active, [Product.One, .. stage.Received]);
        var solvers = new List<Action>();
        for (int method = 0; method < Fits.Length; method++)
        {
            solvers.Add(Pose(sums, number, Fits[method], propensities, values[method]));
        }

        sums.Sweep(steps);
        RequireEveryArm(stage, received);
        solvers.ForEach(solve => solve());
    }

    private Routine PseudoOutcome(int number, Factor[] values, StoredFactor[] targets)
    {
        StageRows stage = Rows.Stages[number];
        Routine step = Workspace.Step("PseudoOutcome", Space.Strands(25 + (stage.Width * Fits.Length)), row =>
        {
            for (int method = 0; method < Fits.Length; method++)
            {
                MethodFit fit = Fits[method];
                targets[method]
                    .Write(
                        row,
                        StageEquations.PseudoOutcome(
                            fit.Stages[number],
                            fit.Method,
                            Rows.Direction,
                            row,
                            fit.Coefficients[number],
                            row[values[method]]
                        )
                    );
            }
        });

        targets.CopyTo(values, 0);
        return step;
    }

    /// <summary>Requests a method's cross products. The returned action solves its equations once they are summed.</summary>
    private Action Pose(CrossProducts sums, int number, MethodFit fit, FittedProbabilities propensities, Factor value)
    {
        StageRows stage = fit.Stages[number];
        var posed = new StageEquations(Space, stage, fit.Method, Nuisance.Weight, propensities);
        Factor response = stage.Offset.IsZero ? value : Space.Computed(row => row[value] - row[stage.Offset]);
        CrossProducts.Request matrix = sums.Add(posed.Weight, posed.Instruments, posed.Design);
        CrossProducts.Request right = sums.Add(posed.Weight, posed.Instruments, [response]);
        CrossProducts.Request? squares = fit.Method.CentresInstruments
            ? sums.Add(posed.Weight, Array.ConvertAll(posed.Design, term => term * term))
            : null;
        return () =>
        {
            Equations equations = Algebra.Elimination.Reserve(stage.Width, keepsInverses ? 1 + stage.Width : 1);
            fit.Solved[number] = new SolvedStage(matrix, equations);
            if (keepsInverses)
            {
                equations.AskForInverse(first: 1);
            }

            matrix.CopyTo(equations.Matrix);
            right.CopyTo(equations.Right);
            if (squares is null)
            {
                equations.ScaleByDiagonal();
            }
            else
            {
                squares.CopyTo(new LaneMatrix(equations.Scales, 1));
            }

            Algebra.Elimination.Solve(equations, squares is null ? null : stage.Main.Length);
            Keep(equations, fit, number);
        };
    }

    private void Keep(Equations equations, MethodFit fit, int number)
    {
        var scales = new Variable(0);
        Flow.For(equations.Size, i =>
        {
            fit.Coefficients[number][i] = equations.Right[i, 0];
            scales.Value += equations.Scales[i];
        });

        // Weights that differ by many orders of magnitude can make a sound design look singular.
        bool isWeighted =
            fit.Method.Weight == LaneWeight.Overlap
            || (fit.Method.Weight == LaneWeight.Precision && !Rows.Stages[number].Precision.IsOne);
        fit.Verdict.Fail(isWeighted ? false : equations.IsSingular & scales.Value.IsFinite, FailureCause.SingularDesign);
        fit.Verdict.Fail(equations.IsImprecise, Verdict.Referred);
    }

    private void RequireEveryArm(StageRows stage, CrossProducts.Request received)
    {
        Real reference = received[0];
        Mask empty = false;
        for (int arm = 1; arm < stage.Arms; arm++)
        {
            Real count = received[arm];
            reference -= count;
            empty |= count.EqualTo(0);
        }

        arms.Fail(empty | reference.EqualTo(0), FailureCause.EmptyArm);
    }
}

/// <summary>One method's results: for each stage, the coefficients of its <see cref="StageRows"/>' columns.</summary>
internal sealed record MethodFit(LaneMethod Method, StageRows[] Stages, Verdict Verdict, Scratch[] Coefficients)
{
    public SolvedStage[] Solved { get; } = new SolvedStage[Coefficients.Length];
}

/// <summary>What the sandwich reuses of a stage: its matrix, and its solved equations with any inverse after the coefficients.</summary>
internal sealed record SolvedStage(CrossProducts.Request Information, Equations Equations);
