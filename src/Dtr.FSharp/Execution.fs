namespace Dtr.FSharp

open System
open Dtr.Gpu

/// Where long work runs, and who hears how far it is.
[<Sealed>]
type Execution internal (engine: EngineOptions, report: float -> unit) =
    member internal _.Engine = engine

    member internal _.Report = report

    member internal _.Progress =
        { new IProgress<float> with
            member _.Report share = report share
        }

/// Chooses how long work runs.
[<RequireQualifiedAccess>]
module Execution =
    /// The back end that Dtr picks, every core, and no reports of progress.
    let standard: Execution = Execution(EngineOptions(), ignore)

    /// Sets the back end, the device or the threads.
    let withEngine (engine: EngineOptions) (execution: Execution) : Execution = Execution(engine, execution.Report)

    /// Sets a function that is told the share done, from 0 to 1, on any thread.
    let withProgress (report: float -> unit) (execution: Execution) : Execution = Execution(execution.Engine, report)
