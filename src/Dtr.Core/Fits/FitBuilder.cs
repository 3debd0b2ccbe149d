using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Writes a solution up as a <see cref="Fit"/>.</summary>
internal sealed class FitBuilder(Solution solution, Uncertainty uncertainty, List<Note> notes)
{
    private Cohort Cohort => solution.Cohort;

    private FitOptions Options => solution.Induction.Options;

    /// <summary>How many patients each option has, from the indicators of the arms.</summary>
    public static ValueList<LabelCount> Counts(BoundStage stage, double[][] arms) =>
        [
            .. stage.Labels.Select(
                (label, option) =>
                    new LabelCount(label, stage.Arms.IndexOf(option) is >= 0 and int arm ? (int)arms[arm].Total() : 0)
            ),
        ];

    /// <summary>The tree that summarises a stage's rule; none at depth 0.</summary>
    public static Maybe<TreeSummary> Tree(Solution solution, StageSolution solved, int depth) =>
        depth == 0
            ? Maybe.None<TreeSummary>()
            : new TreeGrower(solution.Nuisance, solved, solved.FittedModel.Effects, solved.Data.Stage.RuleExpressions).Grow(
                depth
            );

    public Analysis Build(Table data)
    {
        Regime regime = RegimeBuilder.Checked(solution, uncertainty.Sandwich, data);
        TreeCheck.RequireFaithful(regime, solution);
        var valuation = new Valuation(solution, uncertainty.Sandwich, notes);
        RegimeValue value = valuation.Value(notes);
        ValueList<StageFit> stages = SelectionBuilder.AddTo([.. Stages().Zip(regime.Deciders, Worded)], solution, notes);
        var fit = new Fit(Cohort.Model.Source, Options, Cohort.Sample, stages, value, regime)
        {
            Censoring = CoxModel(),
            Covariance = CoefficientCovariance.Of(valuation, stages),
            Codebook = Cohort.Codebook,
            Notes = Note.Ranked([.. notes, .. FitChecks.OnFit(solution, uncertainty.Sandwich, stages)]),
        };
        return new Analysis(fit, new(() => new DiagnosticsBuilder(solution, regime).Build(valuation)))
        {
            CrossFitted = valuation.CrossFitting.Aipw is null ? null : valuation.CrossFitting,
        };

        StageFit Worded(StageFit stage, Decider decider) =>
            stage with
            {
                Rule = regime.Rules[stage.Number - 1].Words,
                Tree = decider.Rule.Contrast is TreeRule tree ? new TreeWords(decider, tree).Summary() : stage.Tree,
            };
    }

    /// <summary>Every stage's results but its rule in words, which needs the regime.</summary>
    public ValueList<StageFit> Stages() => [.. Cohort.Model.Stages.Select(Stage)];

    public ValueList<Coefficient> CoxModel() =>
        Cohort.Model.Source.IsRestrictedMean ? Censoring(solution.Nuisance.Censoring.Overall) : [];

    private StageFit Stage(BoundStage stage)
    {
        int index = Cohort.IndexOf(stage);
        ValueList<Coefficient> untreated = Dropout(stage, DropoutGroup.BeforeTreatment);
        ValueList<Coefficient> treated = Dropout(stage, DropoutGroup.Eligible);
        var fit = new StageFit(stage.Number, stage.Treatment.Name, stage.Labels)
        {
            Dropout = treated.Count > 0 ? treated : untreated,
            DropoutBeforeTreatment = treated.Count > 0 ? untreated : [],
            DropoutIneligible = Dropout(stage, DropoutGroup.Ineligible),
        };
        if (index < 0)
        {
            return fit with { Received = Counts(stage, []), Recommended = Counts(stage, []) };
        }

        StageSolution solved = solution.Stages[index];
        Coefficient[] coefficients = Coefficients(index);
        int curvatures = solved.Data.Curvature?.Width ?? 0;
        DoseModel? doseModel = solution.Nuisance.Propensities[index]?.Dose;
        fit = fit with
        {
            Patients = (int)solved.Data.Active.Total(),
            Main = stage.Source.Flexible.HasFlag(FlexibleParts.Main)
                ? []
                : [.. coefficients[..solved.FittedModel.Model.MainCount]],
            Contrast = [.. coefficients[solved.FittedModel.Model.MainCount..^curvatures]],
            Curvature = [.. coefficients[^curvatures..]],
            Propensity = Propensity(stage, index),
            Dose = DoseSummary
                .Of(solved)
                .Select(dose => doseModel is null ? dose : dose with { ResidualDeviation = Math.Sqrt(doseModel.Variance) }),
            Censored = Cohort.FollowUp is null ? Maybe.None<int>() : solved.Data.Rows.Count(row => Cohort.Uncensored[row] == 0),
            Censoring = solved.Data.Time is null ? [] : Censoring(solution.Nuisance.Censoring.Stages[index]),
            Received = Counts(stage, solved.Data.Treatment.Received),
            Recommended = Counts(stage, solved.Chosen),
            NonRegularShare =
                index < solution.Stages.Count - 1 && uncertainty.Shares[index] is { } share ? share : Maybe.None<double>(),
            Resampling = uncertainty.Bootstraps is { } bootstraps ? bootstraps[index].Summary : Maybe.None<Resampling>(),
            Tree = Tree(solution, solved, Options.TreeDepth),
        };

        // A searched rule is not the working model's, whose coefficients would be mistaken for it.
        return solved.Rule is not { } rule
            ? fit
            : fit with
            {
                Main = [],
                Contrast = [],
                NonRegularShare = default,
                Search = RuleSearch.Of(rule, solution, stage),
            };
    }

    private Coefficient[] Coefficients(int index)
    {
        (BoundStage stage, WorkingModel model) = (solution.Stages[index].Data.Stage, solution.Stages[index].FittedModel.Model);
        return
        [
            .. model
                .Names.Zip(uncertainty.Estimates(index), Sharing.SharedNames(stage, model))
                .Select(row => new Coefficient(
                    row.First.Term,
                    row.First.Arm == 0 || stage.Dose is not null ? Maybe.None<string>() : stage.ArmLabels[row.First.Arm],
                    row.Second
                )
                {
                    SharedAs = new(row.Third),
                }),
        ];
    }

    private ValueList<Coefficient> Dropout(BoundStage stage, DropoutGroup group) =>
        [
            .. Cohort
                .Dropouts.Index()
                .Where(entry => entry.Item.Model.Group == group && entry.Item.Stage.Number == stage.Number)
                .SelectMany(entry =>
                    LogOdds(solution.Nuisance.Dropouts[entry.Index], uncertainty.Sandwich.OfDropout(entry.Index), _ => default)
                ),
        ];

    private ValueList<Coefficient> Propensity(BoundStage stage, int index) =>
        solution.Nuisance.Propensities[index] switch
        {
            { Logistic: { } logistic } => LogOdds(logistic, uncertainty.Sandwich.OfPropensity(index), arm =>
                stage.ArmLabels[arm]
            ),
            { Dose: { Terms: var terms } dose } => Tested(
                terms.Names,
                terms.ToTerms,
                dose.Coefficients,
                uncertainty.Sandwich.OfPropensity(index).Block(0, terms.Width, 0, terms.Width)
            ),
            _ => [],
        };

    private ValueList<Coefficient> Censoring(CensoringFit? fit) =>
        fit?.Regression is { } regression
            ? Tested(regression.Names, regression.ToTerms, regression.Coefficients, uncertainty.Sandwich.OfCensoring(regression))
            : [];

    private ValueList<Coefficient> LogOdds(LogisticFit fit, Matrix<double> covariance, Func<int, Maybe<string>> option) =>
        [
            .. Tested(fit.Model.Terms.Names, fit.ToTerms, fit.Coefficients, covariance)
                .Select((row, index) => row with { Option = option((index / fit.Model.Terms.Width) + 1) }),
        ];

    /// <summary>A model's coefficients in its own terms, which may run through those terms once for each option.</summary>
    private ValueList<Coefficient> Tested(
        IReadOnlyList<string> terms,
        Matrix<double> toTerms,
        double[] coefficients,
        Matrix<double> covariance
    )
    {
        double[] errors = Sandwich.Errors(covariance, toTerms);
        return
        [
            .. toTerms
                .Times(coefficients)
                .Select(
                    (value, index) =>
                        new Coefficient(terms[index % terms.Count], default, uncertainty.Sandwich.Tested(value, errors[index]))
                ),
        ];
    }
}
