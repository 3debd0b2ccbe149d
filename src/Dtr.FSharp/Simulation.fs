namespace Dtr.FSharp

open Dtr.Core
open Dtr.Facade
open Dtr.FSharp.Interop

/// Reads scenarios, which say how to generate patients and what to fit to them.
[<RequireQualifiedAccess>]
module Scenario =
    /// Reads a scenario file, or a built-in scenario such as "hiv".
    let load (pathOrName: string) : Result<Scenario, Problem> =
        attempt (fun () -> ScenarioFiles.Load pathOrName)

    /// Reads the text of a scenario file.
    let parse (toml: string) : Result<Scenario, Problem> =
        attempt (fun () -> ScenarioFiles.Parse toml)

/// Runs Monte Carlo studies.
[<RequireQualifiedAccess>]
module Simulation =
    /// The patients of one replicate, counted from 1, as a study with this seed draws them.
    let generate (seed: int64) (replicate: int) (scenario: Scenario) : Result<Table, Problem> =
        attempt (fun () -> Simulation.Generate(scenario, seed, replicate))

    /// Fits each replicate, and summarises the estimators.
    let run (options: StudyOptions) (scenario: Scenario) : Result<StudyReport, Problem> =
        attempt (fun () -> Simulation.Run(scenario, options))

    /// As run, on a thread of its own. Cancelling the workflow stops the work.
    let runAsync (execution: Execution) (options: StudyOptions) (scenario: Scenario) : Async<Result<StudyReport, Problem>> =
        inBackground (fun token -> Simulation.Run(scenario, options, execution.Engine, execution.Progress, token))

    /// Finds the least number of patients that gives a trial its power.
    let power (options: PowerOptions) (scenario: Scenario) : Result<PowerReport, Problem> =
        attempt (fun () -> Simulation.Power(scenario, options))

    /// As power, on a thread of its own. Cancelling the workflow stops the work.
    let powerAsync (execution: Execution) (options: PowerOptions) (scenario: Scenario) : Async<Result<PowerReport, Problem>> =
        inBackground (fun token -> Simulation.Power(scenario, options, execution.Engine, execution.Progress, token))
