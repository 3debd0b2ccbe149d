namespace Dtr.FSharp

open Dtr.Core
open Dtr.Facade
open Dtr.FSharp.Interop

[<AutoOpen>]
module private Pairs =
    let byOption pairs =
        pairs |> Seq.map OptionExpression |> ValueList.ofSeq

    let parameters pairs =
        pairs |> Seq.map Parameter |> ValueList.ofSeq

/// Makes propensities. Propensity.Estimated takes a formula, and Propensity.Known a probability.
[<RequireQualifiedAccess>]
module Propensity =
    /// The known probability of the second of two options, as an expression in the history.
    let knownBy (expression: string) : Propensity = KnownPropensity expression

    /// Each option with its known probability, a number or an expression. One option may be left out, and takes the remainder.
    let knownByOption (chances: (string * string) seq) : Propensity = KnownPropensities(byOption chances)

/// Builds a decision and its working models. Each function returns a changed copy. Formulas and expressions read as in R.
[<RequireQualifiedAccess>]
module Stage =
    /// A stage for the column that holds the treatment received, with only intercepts.
    let create (treatment: string) : Stage = Stage treatment

    /// Sets the treatment-free part.
    let withMain (formula: string) (stage: Stage) : Stage = stage |> change <@ _.Main @> formula

    /// Sets the effect of each option against the reference.
    let withContrast (formula: string) (stage: Stage) : Stage =
        stage |> change <@ _.Contrast @> formula

    /// Sets the propensity, which every method but Q-learning needs.
    let withPropensity (propensity: Propensity) (stage: Stage) : Stage =
        stage |> change <@ _.Propensity @> (Maybe.Some propensity)

    /// Sets the options, the reference first.
    let withOptions (options: string seq) (stage: Stage) : Stage =
        stage |> change <@ _.Options @> (ValueList.ofSeq options)

    /// Makes the treatment a continuous dose within a range, such as DoseRange.Between(2, 7.5).
    let withDose (range: DoseRange) (stage: Stage) : Stage =
        stage |> change <@ _.Dose @> (Maybe.Some range)

    /// Sets the terms that the square of a dose multiplies.
    let withCurvature (formula: string) (stage: Stage) : Stage =
        stage |> change <@ _.Curvature @> (Maybe.Some formula)

    /// Sets the time spent in this stage, in the accelerated failure time form.
    let withTime (expression: string) (stage: Stage) : Stage =
        stage |> change <@ _.Time @> (Maybe.Some expression)

    /// Sets the formula for the probability that a patient's event is seen, in the accelerated failure time form.
    let withCensoring (formula: string) (stage: Stage) : Stage =
        stage |> change <@ _.Censoring @> (Maybe.Some formula)

    /// Sets the condition for who faces this decision.
    let withEligible (condition: string) (stage: Stage) : Stage =
        stage |> change <@ _.Eligible @> (Maybe.Some condition)

    /// Sets the options that are feasible only under a condition, each with its condition.
    let withFeasible (conditions: (string * string) seq) (stage: Stage) : Stage =
        stage |> change <@ _.Feasible @> (byOption conditions)

    /// Sets a working variance, which makes Q-learning weighted least squares.
    let withVariance (expression: string) (stage: Stage) : Stage =
        stage |> change <@ _.Variance @> (Maybe.Some expression)

    /// Sets the formula for the probability of staying in the study.
    let withDropout (formula: string) (stage: Stage) : Stage =
        stage |> change <@ _.Dropout @> (Maybe.Some formula)

    /// Sets the whole Q-function, as an expression in the parameters of withStart.
    let withQFunction (expression: string) (stage: Stage) : Stage =
        stage |> change <@ _.QFunction @> (Maybe.Some expression)

    /// Sets the parameters of a nonlinear model, each with its starting value.
    let withStart (values: (string * float) seq) (stage: Stage) : Stage =
        stage |> change <@ _.Start @> (parameters values)

    /// Sets the scale on which the Q-function is main plus contrast.
    let withLink (link: Link) (stage: Stage) : Stage = stage |> change <@ _.Link @> link

    /// Sets the parts that a learner fits.
    let withFlexible (parts: FlexibleParts) (stage: Stage) : Stage = stage |> change <@ _.Flexible @> parts

    /// Sets the coefficients that other stages share: each one's name, and its contrast term here.
    let withShared (terms: (string * string) seq) (stage: Stage) : Stage =
        stage |> change <@ _.Shared @> (terms |> Seq.map SharedTerm |> ValueList.ofSeq)

    /// Sets what chooses among the terms.
    let withSelect (selector: Selector) (stage: Stage) : Stage = stage |> change <@ _.Select @> selector

    /// Fixes the lasso's penalty, which is otherwise cross-validated.
    let withPenalty (penalty: float) (stage: Stage) : Stage =
        stage |> change <@ _.Penalty @> (Maybe.Some penalty)

/// Describes a censored time to an event. The event is a column or a condition: whether it was seen.
[<RequireQualifiedAccess>]
module Survival =
    /// The mean of the time up to a horizon.
    let restrictedMean (event: string) (time: string) (horizon: float) : Survival =
        Survival.RestrictedMean(event, time, horizon)

    /// The accelerated failure time form, in which each stage has its time.
    let acceleratedFailureTime (event: string) : Survival = Survival event

    /// Sets the terms of a Cox model for censoring, for a restricted mean.
    let withCensoring (formula: string) (survival: Survival) : Survival =
        survival |> change <@ _.Censoring @> (Maybe.Some formula)

    /// Sets whether that model is fitted only to the censoring before the horizon.
    let withCoxToHorizon (toHorizon: bool) (survival: Survival) : Survival =
        survival |> change <@ _.CoxToHorizon @> toHorizon

/// Builds or reads a model. Each function returns a changed copy, and the model is checked when it meets data.
[<RequireQualifiedAccess>]
module Model =
    /// A model of an outcome, from its stages in time order.
    let create (outcome: string) (stages: Stage seq) : Model = Model.Create(outcome, stages)

    /// A model of a censored time to an event, from its stages in time order.
    let ofSurvival (survival: Survival) (stages: Stage seq) : Model = Model.OfSurvival(survival, stages)

    /// Reads a model file.
    let load (path: string) : Result<Model, Problem> =
        attempt (fun () -> ModelFiles.Load path)

    /// Reads the text of a model file.
    let parse (toml: string) : Result<Model, Problem> =
        attempt (fun () -> ModelFiles.Parse toml)

    /// Replaces the stages.
    let withStages (stages: Stage seq) (model: Model) : Model =
        model |> change <@ _.Stages @> (ValueList.ofSeq stages)

    /// Sets whether a large or a small outcome is good.
    let withGoal (goal: Goal) (model: Model) : Model = model |> change <@ _.Goal @> goal

    /// Sets what to do with a patient who lacks a value.
    let withMissing (handling: MissingData) (model: Model) : Model =
        model |> change <@ _.Missing @> handling

    /// Sets the column of sampling weights.
    let withWeights (column: string) (model: Model) : Model =
        model |> change <@ _.Weights @> (Maybe.Some column)

    /// Sets the column that says which cluster each patient is in.
    let withCluster (column: string) (model: Model) : Model =
        model |> change <@ _.Cluster @> (Maybe.Some column)

    /// Sets the column that says which imputed data set each row is in.
    let withImputation (column: string) (model: Model) : Model =
        model |> change <@ _.Imputation @> (Maybe.Some column)

    /// Sets the named numbers that any formula may use.
    let withParameters (values: (string * float) seq) (model: Model) : Model =
        model |> change <@ _.Parameters @> (parameters values)
