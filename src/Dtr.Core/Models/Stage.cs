namespace Dtr.Core;

/// <summary>One decision and its working models. Formulas and expressions read as in R.</summary>
/// <param name="Treatment">The column that holds the treatment received.</param>
public sealed record Stage(string Treatment)
{
    /// <summary>The treatment-free part: a formula, or an expression in the parameters of <see cref="Start"/>.</summary>
    public string Main { get; init; } = "~ 1";

    /// <summary>The effect of each option against the reference: a formula, or an expression in the parameters of <see cref="Start"/>.</summary>
    public string Contrast { get; init; } = "~ 1";

    /// <summary>The propensity of each option. Every method but Q-learning needs it, and so do the IPW and AIPW values.</summary>
    public Maybe<Propensity> Propensity { get; init; }

    /// <summary>The options, the reference first. When empty: the values seen, sorted.</summary>
    public ValueList<string> Options { get; init; } = [];

    /// <summary>In place of options, the range of a continuous dose. Dose a has the effect a * <see cref="Contrast"/> + a² * <see cref="Curvature"/>.</summary>
    public Maybe<DoseRange> Dose { get; init; }

    /// <summary>The terms that the square of a dose multiplies. A constant, when absent.</summary>
    public Maybe<string> Curvature { get; init; }

    /// <summary>In the accelerated failure time form of <see cref="Model.Survival"/>, the time spent in this stage.</summary>
    public Maybe<string> Time { get; init; }

    /// <summary>In that form, a formula for the probability that a patient's event is seen. A constant, when absent.</summary>
    public Maybe<string> Censoring { get; init; }

    /// <summary>A condition for who faces this decision. Everyone, when absent.</summary>
    public Maybe<string> Eligible { get; init; }

    /// <summary>Conditions under which options are feasible. An option not listed always is.</summary>
    public ValueList<OptionExpression> Feasible { get; init; } = [];

    /// <summary>A working variance, which makes Q-learning weighted least squares.</summary>
    public Maybe<string> Variance { get; init; }

    /// <summary>A formula for the probability of staying in the study after reaching this decision, for <see cref="MissingData.Ipw"/>.</summary>
    public Maybe<string> Dropout { get; init; }

    /// <summary>The whole Q-function as an expression in the history, the treatment and the parameters of <see cref="Start"/>.</summary>
    public Maybe<string> QFunction { get; init; }

    /// <summary>The parameters of a nonlinear model, with their starting values.</summary>
    public ValueList<Parameter> Start { get; init; } = [];

    /// <summary>The scale on which the Q-function is main plus contrast.</summary>
    public Link Link { get; init; }

    /// <summary>The parts that <see cref="FitOptions.Learner"/> fits, with their formulas' terms as features.</summary>
    public FlexibleParts Flexible { get; init; }

    /// <summary>Contrast terms whose coefficient is common to every stage that gives a term the same name.</summary>
    public ValueList<SharedTerm> Shared { get; init; } = [];

    /// <summary>What chooses among the terms of main, contrast and the propensity, of which there may then be more than patients.</summary>
    public Selector Select { get; init; }

    /// <summary>The lasso's penalty, in the outcome's units for each standard deviation of a term. Cross-validated, when absent.</summary>
    public Maybe<double> Penalty { get; init; }
}

/// <summary>What chooses among a stage's terms.</summary>
public enum Selector
{
    /// <summary>Nothing: every term is fitted.</summary>
    None,

    /// <summary>The lasso. The terms that it keeps are refitted without a penalty.</summary>
    Lasso,
}

/// <summary>An expression that belongs to one option.</summary>
/// <param name="Option">The option's label.</param>
/// <param name="Expression">The expression.</param>
public sealed record OptionExpression(string Option, string Expression);

/// <summary>A contrast term whose coefficient other stages share.</summary>
/// <param name="Name">The name of the common coefficient.</param>
/// <param name="Term">The term at this stage, as the coefficient table names it.</param>
public sealed record SharedTerm(string Name, string Term);

/// <summary>The scale on which a Q-function is main plus contrast.</summary>
public enum Link
{
    /// <summary>The outcome's own.</summary>
    Identity,

    /// <summary>Log odds, for Q-learning with an outcome between 0 and 1.</summary>
    Logit,
}

/// <summary>The parts of a stage that a flexible learner fits.</summary>
[Flags]
public enum FlexibleParts
{
    /// <summary>Every part is parametric.</summary>
    None = 0,

    /// <summary>The whole Q-function, for Q-learning.</summary>
    QFunction = 1,

    /// <summary>The treatment-free part, cross-fitted, for A-learning.</summary>
    Main = 2,

    /// <summary>The propensity, cross-fitted.</summary>
    Propensity = 4,
}
