namespace Dtr.FSharp

open Dtr.Core
open Dtr.Facade
open Dtr.FSharp.Interop

/// Adds to options, which are made by naming properties: FitOptions(Method = Method.ALearning, CrossFit = true).
[<RequireQualifiedAccess>]
module FitOptions =
    /// Sets the learner for flexible parts, such as BoostedTrees from Dtr.Trees.
    let withLearner (learner: IRegressionLearner) (options: FitOptions) : FitOptions =
        options |> change <@ _.Learner @> (Maybe.Some learner)

/// Fits, evaluates and compares regimes. A report's warnings are in its Notes and not in its text, so show them too.
[<RequireQualifiedAccess>]
module Estimation =
    let private written rules = rules |> Seq.map WrittenRule

    /// Estimates the optimal regime.
    let fit (options: FitOptions) (model: Model) (patients: Table) : Result<FitReport, Problem> =
        attempt (fun () -> Estimation.Fit(model, patients, options))

    /// As fit, on a thread of its own. Cancelling the workflow stops the work.
    let fitAsync (execution: Execution) (options: FitOptions) (model: Model) (patients: Table) : Async<Result<FitReport, Problem>> =
        inBackground (fun token -> Estimation.Fit(model, patients, options, execution.Engine, execution.Progress, token))

    /// Estimates the optimal regime by each of several methods.
    let fitSideBySide (methods: Method seq) (options: FitOptions) (model: Model) (patients: Table) : Result<SideBySideReport, Problem> =
        attempt (fun () -> Estimation.FitSideBySide(model, patients, methods, options))

    /// As fitSideBySide, on a thread of its own. Cancelling the workflow stops the work.
    let fitSideBySideAsync
        (execution: Execution)
        (methods: Method seq)
        (options: FitOptions)
        (model: Model)
        (patients: Table)
        : Async<Result<SideBySideReport, Problem>> =
        inBackground (fun token -> Estimation.FitSideBySide(model, patients, methods, options, execution.Engine, execution.Progress, token))

    /// Estimates the value of a regime on these patients.
    let evaluate (options: FitOptions) (model: Model) (regime: Regime) (patients: Table) : Result<EvaluationReport, Problem> =
        attempt (fun () -> Estimation.Evaluate(model, patients, regime, options))

    /// As evaluate, on a thread of its own. Cancelling the workflow stops the work.
    let evaluateAsync (options: FitOptions) (model: Model) (regime: Regime) (patients: Table) : Async<Result<EvaluationReport, Problem>> =
        inBackground (fun token -> Estimation.Evaluate(model, patients, regime, options, token))

    /// Estimates the value of written rules: each treatment with its expression, such as "A1", "S1 < 250".
    let evaluateRules
        (options: FitOptions)
        (model: Model)
        (rules: (string * string) seq)
        (patients: Table)
        : Result<EvaluationReport, Problem> =
        attempt (fun () -> Estimation.EvaluateRules(model, patients, written rules, options))

    /// As evaluateRules, on a thread of its own. Cancelling the workflow stops the work.
    let evaluateRulesAsync
        (options: FitOptions)
        (model: Model)
        (rules: (string * string) seq)
        (patients: Table)
        : Async<Result<EvaluationReport, Problem>> =
        inBackground (fun token -> Estimation.EvaluateRules(model, patients, written rules, options, token))

    /// Compares the regimes that are embedded in a trial.
    let compare (options: FitOptions) (model: Model) (patients: Table) : Result<ComparisonReport, Problem> =
        attempt (fun () -> Estimation.Compare(model, patients, options))

    /// As compare, on a thread of its own. Cancelling the workflow stops the work.
    let compareAsync (options: FitOptions) (model: Model) (patients: Table) : Async<Result<ComparisonReport, Problem>> =
        inBackground (fun token -> Estimation.Compare(model, patients, options, token))

    /// Compares regimes of your own, from NamedRegime.Of and NamedRegime.OfRules.
    let compareNamed (options: FitOptions) (model: Model) (regimes: NamedRegime seq) (patients: Table) : Result<ComparisonReport, Problem> =
        attempt (fun () -> Estimation.CompareNamed(model, patients, regimes, options))

    /// As compareNamed, on a thread of its own. Cancelling the workflow stops the work.
    let compareNamedAsync
        (options: FitOptions)
        (model: Model)
        (regimes: NamedRegime seq)
        (patients: Table)
        : Async<Result<ComparisonReport, Problem>> =
        inBackground (fun token -> Estimation.CompareNamed(model, patients, regimes, options, token))

/// Saves any report.
[<RequireQualifiedAccess>]
module Report =
    /// Writes the report as one HTML file that opens offline.
    let saveHtml (path: string) (report: Report) : Result<unit, Problem> =
        attempt (fun () -> report.SaveHtml path)
