namespace Dtr.Core;

/// <summary>One stage, solved.</summary>
/// <param name="Problem">Its estimating equations.</param>
/// <param name="FittedModel">The working model at the estimate.</param>
/// <param name="Chosen">For each arm, 1 where the regime gives it to an active patient.</param>
/// <param name="PseudoOutcome">How the response of the stage before is formed.</param>
internal sealed record StageSolution(
    StageProblem Problem,
    FittedModel FittedModel,
    double[][] Chosen,
    PseudoOutcome PseudoOutcome
)
{
    public StageData Data => Problem.Data;

    /// <summary>A flexible stage's Q-function for each arm.</summary>
    public ValueList<IRegressionFunction> QFunctions { get; init; } = [];

    /// <summary>The earlier stages' regrets in the response, for the one method that adds them.</summary>
    public double[]? EarlierRegrets { get; init; }

    /// <summary>The rule behind <see cref="Chosen"/>, where it was searched for and the working model does not give it.</summary>
    public SearchedRule? Rule { get; init; }

    /// <summary>The coefficients of the formulas' own terms.</summary>
    public double[] Estimates => FittedModel.Model.ToTerms.Times(FittedModel.Coefficients);
}

/// <summary>Every stage of a cohort, solved, and the first stage's pseudo-outcome, whose mean is the plug-in value.</summary>
internal sealed record Solution(Induction Induction, IReadOnlyList<StageSolution> Stages, double[] Value)
{
    public Nuisance Nuisance => Induction.Nuisance;

    public Cohort Cohort => Nuisance.Cohort;

    /// <summary>Every stage's estimates, stage 1 first.</summary>
    public double[] Estimates => [.. Stages.SelectMany(stage => stage.Estimates)];
}

/// <summary>Backward induction: one pass over the stages, the last first, for every method and kind of model.</summary>
internal sealed record Induction(Nuisance Nuisance, Estimator Estimator, FitOptions Options, CancellationToken Cancellation)
{
    /// <summary>For each stage, each patient's arm under a regime being evaluated. When null, the best feasible arm is chosen.</summary>
    public IReadOnlyList<int[]>? Policy { get; init; }

    /// <summary>Each patient's dose under that regime, at the stages that have one.</summary>
    public IReadOnlyList<double[]?>? PolicyDoses { get; init; }

    /// <summary>What a search for a rule runs with. By default one thread, unwatched.</summary>
    public SearchWatch Watch { get; init; } = new(threads: 1);

    public Cohort Cohort => Nuisance.Cohort;

    private bool IsJoint => Estimator.UsesEarlierRegrets || Cohort.Stages.Any(stage => stage.Stage.Source.Shared.Count > 0);

    public Solution Solve()
    {
        if (Cohort.Stages.Any(stage => stage.Stage.HasCandidates))
        {
            throw ProblemException.Model("select is for fitting or evaluating a regime, and does not apply here. Remove it.");
        }

        try
        {
            return IsJoint ? JointSolver.Solve(this)
                : Policy is null && Estimator.Rules is { } rules ? Backward(new RobustScores(this, rules).Search)
                : Backward(SolveStage);
        }
        catch (ProblemException singular) when (singular.Problem.Cause == FailureCause.SingularDesign)
        {
            throw new ProblemException(
                singular.Problem with
                {
                    Message = Subgroups.TooFew(Cohort, Nuisance.Weights) ?? singular.Message,
                }
            );
        }
    }

    /// <summary>Refits under another policy, reusing the last stage of <paramref name="known"/>, which no policy affects.</summary>
    public Solution SolveAgain(Solution known)
    {
        StageSolution last = known.Stages[^1];
        return IsJoint && known.Stages.Count > 1 ? Solve() : Backward(FromKnown);

        StageSolution FromKnown(int stage, StageProblem problem) =>
            stage < known.Stages.Count - 1
                ? SolveStage(stage, problem)
                : Decide(stage, problem, last.FittedModel) with
                {
                    QFunctions = last.QFunctions,
                };
    }

    /// <summary>The backward pass at given coefficients, for stages that have to be solved together.</summary>
    public Solution At(IReadOnlyList<FittedModel> fits) =>
        Backward(
            (stage, problem) =>
            {
                double[]? regrets =
                    !Estimator.UsesEarlierRegrets || stage == 0
                        ? null
                        : Enumerable
                            .Range(0, stage)
                            .Select(earlier => Regret(earlier, fits[earlier]))
                            .Aggregate((a, b) => a.Plus(b));
                StageProblem shifted = regrets is null ? problem : problem with { Response = problem.Response.Plus(regrets) };
                return Decide(stage, shifted, fits[stage]) with { EarlierRegrets = regrets };
            }
        );

    private Solution Backward(Func<int, StageProblem, StageSolution> solve)
    {
        var solved = new StageSolution[Cohort.Stages.Count];
        double[] value = Cohort.Outcome;
        for (int stage = solved.Length - 1; stage >= 0; stage--)
        {
            Cancellation.ThrowIfCancellationRequested();
            StageSolution solution = solved[stage] = ProblemException.At(Cohort.Stages[stage].Stage.Title, () =>
                solve(stage, Problem(stage, value))
            );
            double[] response = Cohort.Stages[stage].Time is null ? value : solution.Problem.Response;
            value = response.Times(solution.PseudoOutcome.Kept).Plus(solution.FittedModel.Mean(solution.PseudoOutcome.Added));
        }

        return new Solution(this, solved, value);
    }

    private StageProblem Problem(int stage, double[] pseudoOutcome)
    {
        (StageData data, PropensityFit? propensity) = (Cohort.Stages[stage], Nuisance.Propensities[stage]);
        EstimatingFunction function = data.Treatment.Dosing is null
            ? Estimator.EstimatingFunction(data, propensity?.Probabilities ?? [])
            : Estimator.EstimatingFunctionOfDose(data, propensity?.Dose);
        var problem = new StageProblem(data, function, Nuisance.WeightsAt(stage), pseudoOutcome);
        return data.Time?.Respond(pseudoOutcome) is var (response, derivative)
            ? problem with
            {
                Response = response,
                ResponseDerivative = derivative,
            }
            : problem;
    }

    public StageSolution SolveStage(int stage, StageProblem problem)
    {
        FlexibleParts flexible = problem.Data.Stage.Source.Flexible;
        if (flexible.HasFlag(FlexibleParts.QFunction))
        {
            (FittedModel learnt, ValueList<IRegressionFunction> functions) = Flexible(problem).QFunction(problem.Response);
            return Decide(stage, problem, learnt) with { QFunctions = functions };
        }

        FittedModel fitted = StageSolver.Solve(problem, new WorkingModel(problem.Data, Cohort.Reader));
        if (flexible.HasFlag(FlexibleParts.Main))
        {
            fitted = StageSolver.Solve(problem, Flexible(problem).WithLearntMain(problem.Residuals(fitted)));
        }

        return Decide(stage, problem, fitted);
    }

    private FlexibleStage Flexible(StageProblem problem) => new(Cohort, problem.Data, problem.Weights, Options);

    private StageSolution Decide(int stage, StageProblem problem, FittedModel fitted)
    {
        double[][] chosen = Chosen(stage, fitted);
        return new StageSolution(problem, fitted, chosen, Estimator.PseudoOutcome(problem.Data.Treatment, chosen));
    }

    private double[][] Chosen(int stage, FittedModel fitted)
    {
        Treatment treatment = Cohort.Stages[stage].Treatment;
        return Policy is null ? treatment.Choose(fitted.Contrasts)
            : PolicyDoses?[stage] is { } doses ? Dosing.Code(doses, treatment.Active)
            : treatment.Code(Policy[stage]);
    }

    private double[] Regret(int stage, FittedModel fitted)
    {
        Treatment treatment = Cohort.Stages[stage].Treatment;
        return fitted.Mean(treatment.Effect(Chosen(stage, fitted), treatment.Received));
    }
}
