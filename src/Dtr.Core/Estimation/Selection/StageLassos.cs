namespace Dtr.Core;

/// <summary>Runs one stage's lassos, each at a penalty that is given, reused or cross-validated, and records their choices.</summary>
internal sealed class StageLassos(
    Nuisance nuisance,
    StageData stage,
    double[] response,
    FitOptions options,
    CancellationToken cancellation
)
{
    private const int Folds = 10;
    private const int LeastFolds = 3;

    /// <summary>
    /// A resample adds its own noise to the sample's, so at the same penalty more idle terms get in, and would crowd out the true ones.
    /// It stops at this many terms more than twice the sample's.
    /// </summary>
    private const int Leeway = 3;

    /// <summary>Apart from the rounds of cross-fitting, which are 0 and the stages' numbers.</summary>
    private const uint FirstRound = 1_000;

    private readonly Dictionary<LassoRole, LassoChoice> choices = [];
    private int[]? folds;

    /// <summary>A selection whose penalties are used again. A lasso that had nothing to choose then chooses nothing now.</summary>
    public KeptTerms? Earlier { get; init; }

    public IReadOnlyDictionary<LassoRole, LassoChoice> Choices => choices;

    /// <summary>The stage's response without its offset.</summary>
    public double[] Response { get; } = response.Minus(stage.Offset);

    private Maybe<double> Given => stage.Stage.Source.Penalty;

    /// <summary>The places among <paramref name="candidates"/> of those that predict the response beside some unpenalised columns.</summary>
    public int[] OfResponse(LassoRole role, Design unpenalised, Design candidates, double[] weights)
    {
        Design design = Design.Join(stage.Size, unpenalised, candidates);
        var problem = new LassoProblem(LassoFamily.Gaussian, design, Response, weights, unpenalised.Width);
        problem = role.Part == LassoPart.Contrast ? RobustPenalty.Apply(problem, nuisance.Cohort.Sampling) : problem;
        return Array.ConvertAll(Run(role, problem, Given), place => place - unpenalised.Width);
    }

    /// <summary>The places of the candidates that predict an arm, against all the others, among the patients to whom it is open.</summary>
    public int[] OfArm(LassoPart part, int arm, Design candidates)
    {
        double[] received = stage.Treatment.Received[arm];
        double[] weights = nuisance.PropensityWeights.Times(stage.Treatment.Feasible[arm]);
        var problem = new LassoProblem(LassoFamily.Logistic, candidates, received, weights);

        // A penalty is in its response's units, so a given one is carried over in standard deviations.
        Maybe<double> given = Given.Select(penalty =>
            penalty * Deviation(received, weights) / Deviation(Response, nuisance.Weights.Times(stage.Active))
        );
        return Run(new LassoRole(part, arm), problem, given);
    }

    private int[] Run(LassoRole role, LassoProblem problem, Maybe<double> given)
    {
        cancellation.ThrowIfCancellationRequested();
        int[] penalised = [.. Enumerable.Range(0, problem.Factors.Length - 1).Where(place => problem.Factors[place + 1] > 0)];
        if (penalised.Length == 0 || (Earlier is not null && Earlier.ChoiceOf(role) is null))
        {
            return [];
        }

        LassoChoice choice =
            Given is { HasValue: true, Value: 0 } ? new LassoChoice(0, penalised)
            : Earlier?.ChoiceOf(role) is { } earlier ? At(problem, earlier.Penalty, (2 * earlier.Kept.Length) + Leeway)
            : given.HasValue ? At(problem, given.Value, int.MaxValue)
            : Validated(role, problem);
        if (choice.Penalty > 0 || given.HasValue)
        {
            choices[role] = choice;
        }

        return choice.Kept;
    }

    private static LassoChoice At(LassoProblem problem, double penalty, int enough)
    {
        var path = new LassoPath(problem);
        if (penalty < path.LargestPenalty)
        {
            path.MoveReleasing(penalty, enough);
        }

        return new LassoChoice(penalty, path.Kept);
    }

    /// <summary>A false term in the contrast changes the advice, whereas in the other parts it is a lost one that does harm.</summary>
    private LassoChoice Validated(LassoRole role, LassoProblem problem)
    {
        folds ??= nuisance.Cohort.Sampling.Folds(
            [
                Array.ConvertAll(nuisance.PropensityWeights, Math.Sign),
                Array.ConvertAll(nuisance.Weights, Math.Sign),
                stage.Treatment.ArmsOf(stage.Treatment.Received),
            ],
            options with
            {
                Folds = Folds,
            },
            FirstRound + (uint)stage.Stage.Number
        );
        if (problem.Rows.DistinctBy(row => folds[row]).Count() < LeastFolds)
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                "There are too few patients or clusters to cross-validate the lasso. Give a penalty, or leave out select."
            );
        }

        var validation = new LassoValidation(problem, folds, cancellation);
        return role.Part == LassoPart.Contrast ? validation.Sparsest : validation.Best;
    }

    private static double Deviation(double[] values, double[] weights) =>
        new LassoProblem(LassoFamily.Gaussian, Design.Of(values.Length), values, weights).Scale;
}
