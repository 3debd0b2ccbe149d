namespace Dtr.FSharp

open System
open Dtr.Core
open Dtr.Facade
open Dtr.FSharp.Interop

/// Saves, loads and applies regimes. Earlier treatments are taken as they were given, whatever the regime would have chosen.
[<RequireQualifiedAccess>]
module Regime =
    let private adviseAll (stage: Nullable<int>) (regime: Regime) patients =
        attempt (fun () -> regime.RecommendAll(patients, stage))
        |> Result.map (fun rows -> rows |> Seq.map Advice.ofRecommendation |> List.ofSeq, List.ofSeq rows.Notes)

    /// Reads a saved regime.
    let load (path: string) : Result<Regime, Problem> =
        attempt (fun () -> RegimeFiles.Load path)

    /// Reads the text of a saved regime.
    let parse (json: string) : Result<Regime, Problem> =
        attempt (fun () -> RegimeFiles.Parse json)

    /// Writes the regime, whole or not at all.
    let save (path: string) (regime: Regime) : Result<unit, Problem> = attempt (fun () -> regime.Save path)

    /// The text that save writes.
    let toJson (regime: Regime) : Result<string, Problem> = attempt (fun () -> regime.ToJson())

    /// The next decision for one patient: the first that they are eligible for, after their last treatment.
    let recommend (regime: Regime) (history: History) : Advice =
        regime.Recommend history |> Advice.ofRecommendation

    /// <summary>The decision at one stage, counted from 1, even if the patient was already treated there.</summary>
    /// <exception cref="T:System.ArgumentOutOfRangeException">The regime has no such stage.</exception>
    let recommendAt (stage: int) (regime: Regime) (history: History) : Advice =
        regime.RecommendAt(stage, history) |> Advice.ofRecommendation

    /// The next decision for each row, in order; and warnings about the table, such as a column that it seems to lack.
    let recommendAll (regime: Regime) (patients: Table) : Result<Advice list * Note list, Problem> = adviseAll (Nullable()) regime patients

    /// As recommendAll, at one stage, counted from 1.
    let recommendAllAt (stage: int) (regime: Regime) (patients: Table) : Result<Advice list * Note list, Problem> =
        adviseAll (Nullable stage) regime patients
