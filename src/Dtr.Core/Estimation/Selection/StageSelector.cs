namespace Dtr.Core;

/// <summary>
/// Chooses one stage's terms. Main and the propensity each keep what predicts either the response or the treatment, which is the double
/// selection of Belloni, Chernozhukov and Hansen (2014): a confounder is lost only if it is weak in both.
/// </summary>
internal sealed class StageSelector
{
    private readonly Nuisance nuisance;
    private readonly StageData stage;
    private readonly StageLassos lassos;
    private readonly bool usesPropensity;
    private readonly FitOptions options;
    private readonly double[] weights;
    private readonly CandidateTerms main;
    private readonly CandidateTerms contrast;
    private readonly CandidateTerms? propensity;

    public StageSelector(Nuisance nuisance, StageData stage, StageLassos lassos, bool usesPropensity, FitOptions options)
    {
        (this.nuisance, this.stage, this.lassos) = (nuisance, stage, lassos);
        (this.usesPropensity, this.options) = (usesPropensity, options);
        weights = nuisance.Weights.Times(stage.Active);
        main = new CandidateTerms(stage.Stage.Main, stage.Main, weights);
        contrast = new CandidateTerms(stage.Stage.Contrast, stage.Contrast, weights);
        propensity = stage.Propensity is { } terms ? new CandidateTerms(stage.Stage.Propensity!, terms, weights) : null;
    }

    private Treatment Treatment => stage.Treatment;

    /// <summary>With three or more arms the reference has columns too, so that no choice depends on which arm it is.</summary>
    private int[] Arms => stage.Arms == 2 ? [1] : [.. Enumerable.Range(0, stage.Arms)];

    private double[] RegressionWeights => usesPropensity ? weights : weights.Times(stage.Precision);

    public KeptTerms Select()
    {
        int[] ofTreatment = propensity is null ? [] : PredictingTreatment(LassoPart.Propensity, propensity);
        int[] confounders = Confounders(ofTreatment);
        int[] prognostic = Prognostic([]);
        ContrastRegression regression = usesPropensity
            ? ContrastRegression.Balanced(Treatment, weights, Probabilities(ofTreatment, prognostic))
            : ContrastRegression.Plain(Treatment, RegressionWeights);
        int[] tailoring = Tailoring(regression, [.. confounders, .. prognostic], isSecond: false);
        if (tailoring.Length > 0)
        {
            // What the contrast explains is no longer noise, so weaker terms can now be seen in both parts.
            prognostic = Prognostic(tailoring);
            tailoring = Tailoring(
                regression,
                [.. confounders, .. prognostic, .. main.Matching(contrast, tailoring)],
                isSecond: true
            );
        }

        int[] inMain = [.. confounders, .. prognostic, .. main.Matching(contrast, tailoring)];
        RequireEnoughPatients(inMain.Distinct().Count() + 1 + ((tailoring.Length + 1) * (stage.Arms - 1)));
        inMain = main.Independent(inMain, weights);
        int[] inContrast = Treatment.Received.Aggregate(tailoring, (places, arm) =>
            contrast.Independent(places, weights.Times(arm))
        );
        return new KeptTerms(inMain, inContrast, PropensityTerms(ofTreatment, inMain))
        {
            Choices = lassos.Choices,
            Inestimable = [.. contrast.Independent(tailoring, weights).Except(inContrast)],
        };
    }

    private int[] PredictingTreatment(LassoPart part, CandidateTerms candidates) =>
        Placed(() => Arms.SelectMany(arm => lassos.OfArm(part, arm, candidates.Penalised)));

    /// <summary>The terms of main that predict the treatment. They need a lasso of their own unless the propensity's has tried them.</summary>
    private int[] Confounders(int[] ofTreatment)
    {
        bool isRandomised = stage.KnownProbabilities?.All(arm => stage.Rows.DistinctBy(row => arm[row]).Count() == 1) == true;
        int[] known = propensity is null ? [] : [.. main.Matching(propensity, ofTreatment)];
        return isRandomised || propensity?.Holds(main) == true
            ? known
            : [.. known, .. PredictingTreatment(LassoPart.Confounders, main)];
    }

    /// <summary>The terms of main that predict the response, beside each option's effect with some of the contrast's terms.</summary>
    private int[] Prognostic(int[] tailoring)
    {
        Design effects = ContrastRegression.Plain(Treatment, weights).Crossed(contrast.Columns([0, .. tailoring]), Arms);
        var role = new LassoRole(LassoPart.Main, IsSecond: tailoring.Length > 0);
        return Placed(() => lassos.OfResponse(role, effects, main.Penalised, RegressionWeights));
    }

    /// <summary>The contrast's terms that matter for some option, once the response has been residualised on some terms of main.</summary>
    private int[] Tailoring(ContrastRegression regression, int[] inMain, bool isSecond)
    {
        Design unpenalised = Design.Join(
            stage.Size,
            main.Columns(inMain.Distinct()),
            regression.Crossed(contrast.Columns([0]), Arms)
        );
        Design candidates = regression.Crossed(contrast.Penalised, Arms);
        return Placed(() =>
            lassos
                .OfResponse(new LassoRole(LassoPart.Contrast, IsSecond: isSecond), unpenalised, candidates, regression.Weights)
                .Select(place => place % contrast.Penalised.Width)
        );
    }

    /// <summary>The places in a formula, whose intercept comes first, of what some lassos keep.</summary>
    private int[] Placed(Func<IEnumerable<int>> lasso) =>
        ProblemException.At<int[]>(stage.Stage.Title, () => [.. lasso().Select(place => place + 1).Distinct().Order()]);

    private double[][] Probabilities(int[] ofTreatment, int[] inMain) =>
        FitPropensity(PropensityTerms(ofTreatment, inMain)).Probabilities;

    /// <summary>What predicts the treatment, and with it the terms of main unless they would make the model separate.</summary>
    private int[] PropensityTerms(int[] ofTreatment, int[] inMain)
    {
        if (propensity is null)
        {
            return [0];
        }

        RequireEnoughPatients((ofTreatment.Length + 1) * (stage.Arms - 1));
        double[] all = nuisance.PropensityWeights.Times(stage.Active);
        int[] both = propensity.Independent([.. ofTreatment, .. propensity.Matching(main, inMain)], all);
        return Results.Catch(() => FitPropensity(both)) is Success<PropensityFit>
            ? both
            : propensity.Independent(ofTreatment, all);
    }

    private PropensityFit FitPropensity(int[] terms) =>
        Selecting.Alone(nuisance, new KeptTerms([0], [0], terms).Narrow(stage)).WithPropensities(options).Propensities[0]!;

    private void RequireEnoughPatients(int coefficients)
    {
        int patients = weights.Count(weight => weight > 0);
        if (coefficients >= patients || coefficients > Limits.Terms)
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"{stage.Stage.Title}: The lasso keeps {Numerals.Count(coefficients, "coefficient")} for {Numerals.Count(patients, "patient")}, "
                    + $"which is too many to fit. {(stage.Stage.Source.Penalty.HasValue ? "Raise the penalty, or leave it out." : "Give a penalty.")}"
            );
        }
    }
}
