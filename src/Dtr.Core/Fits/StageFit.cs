namespace Dtr.Core;

/// <summary>What was estimated at one decision. A stage that nobody faced has no patients and no coefficients.</summary>
public sealed record StageFit
{
    internal StageFit(int number, string treatment, ValueList<string> options) =>
        (Number, Treatment, Options) = (number, treatment, options);

    /// <summary>The stage's place in time, from 1.</summary>
    public int Number { get; }

    /// <summary>The treatment's column.</summary>
    public string Treatment { get; }

    /// <summary>The options, the reference first; none for a dose.</summary>
    public ValueList<string> Options { get; }

    /// <summary>The patients who faced a choice here: eligible, with two or more feasible options.</summary>
    public int Patients { get; internal init; }

    /// <summary>The treatment-free coefficients; none where a learner fits that part.</summary>
    public ValueList<Coefficient> Main { get; internal init; } = [];

    /// <summary>The contrast coefficients, option by option and then term by term; none where a learner fits the Q-function.</summary>
    public ValueList<Coefficient> Contrast { get; internal init; } = [];

    /// <summary>The coefficients that the square of a dose multiplies; those of <see cref="Contrast"/> multiply the dose itself.</summary>
    public ValueList<Coefficient> Curvature { get; internal init; } = [];

    /// <summary>At a stage with a dose, those received and those recommended.</summary>
    public Maybe<DoseSummary> Dose { get; internal init; }

    /// <summary>With survival, how many of the stage's patients were censored.</summary>
    public Maybe<int> Censored { get; internal init; }

    /// <summary>In the accelerated failure time form, the log-odds coefficients for an event's being seen, where somebody was censored.</summary>
    public ValueList<Coefficient> Censoring { get; internal init; } = [];

    /// <summary>The propensity model's coefficients, where one was estimated: of the log odds, or of the mean dose.</summary>
    public ValueList<Coefficient> Propensity { get; internal init; } = [];

    /// <summary>The eligible patients' log-odds coefficients for staying in the study, where dropout was modelled.</summary>
    public ValueList<Coefficient> Dropout { get; internal init; } = [];

    /// <summary>The coefficients for staying until the treatment, where patients left both before and after it. <see cref="Dropout"/> then models staying after it.</summary>
    public ValueList<Coefficient> DropoutBeforeTreatment { get; internal init; } = [];

    /// <summary>The coefficients for staying among the patients who did not face this decision, where some of them left.</summary>
    public ValueList<Coefficient> DropoutIneligible { get; internal init; } = [];

    /// <summary>How many of the stage's patients received each option.</summary>
    public ValueList<LabelCount> Received { get; internal init; } = [];

    /// <summary>How many of the stage's patients the regime gives each option.</summary>
    public ValueList<LabelCount> Recommended { get; internal init; } = [];

    /// <summary>With imputed data sets, the share of the stage's patients to whom the sets' own rules do not all give the same option.</summary>
    public Maybe<double> Disagreement { get; internal init; }

    /// <summary>The rule in plain words, a line for each clause.</summary>
    public ValueList<string> Rule { get; internal init; } = [];

    /// <summary>The share of patients with a contrast at a later stage that cannot be told from zero; absent at the last stage.</summary>
    public Maybe<double> NonRegularShare { get; internal init; }

    /// <summary>What the lasso kept, where <see cref="Stage.Select"/> asks for it. The coefficients are then those of the kept terms.</summary>
    public Maybe<TermSelection> Selection { get; internal init; }

    /// <summary>
    /// Where this stage or a later one selects, the contrast with intervals that allow for it: its terms are selected on a random half of
    /// the patients, so they may differ from those of <see cref="Contrast"/>, and are estimated on the other half.
    /// </summary>
    public ValueList<Coefficient> SplitSampleContrast { get; internal init; } = [];

    /// <summary>The bootstrap behind this stage's intervals, if any.</summary>
    public Maybe<Resampling> Resampling { get; internal init; }

    /// <summary>A shallow tree that summarises the rule, when <see cref="FitOptions.TreeDepth"/> asks for one. For a policy tree, the rule itself.</summary>
    public Maybe<TreeSummary> Tree { get; internal init; }

    /// <summary>How the rule was searched for, by a method that does so. <see cref="Main"/> and <see cref="Contrast"/> are then empty.</summary>
    public Maybe<RuleSearch> Search { get; internal init; }
}
