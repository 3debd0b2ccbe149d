module Dtr.FSharp.Tests.Samples

open System.IO
open Dtr.Core
open Dtr.FSharp

let orFail result =
    result |> Result.defaultWith (fun (problem: Problem) -> failwith problem.Message)

let problemOf (result: Result<'T, Problem>) =
    match result with
    | Ok value -> failwith $"Expected a problem, but got {value}."
    | Error problem -> problem

/// The drug helps by 60 - age, so it pays below 60.
type Patient = { Age: float; Drug: string; Score: float }

let patients =
    [
        for age in 30.0 .. 85.0 do
            for drug, gain in [ "no", 0.0; "yes", 60.0 - age ] do
                for noise in [ -1.0; 1.0 ] do
                    { Age = age; Drug = drug; Score = 0.1 * age + gain + noise }
    ]

let table = patients |> Table.ofRecords |> orFail

let stage =
    Stage.create "Drug"
    |> Stage.withMain "~ Age"
    |> Stage.withContrast "~ Age"
    |> Stage.withPropensity (Propensity.Known 0.5)

let model = Model.create "Score" [ stage ]
let aLearning = FitOptions(Method = Method.ALearning)
let report = table |> Estimation.fit aLearning model |> orFail

/// Gives the work the path of a file that does not exist yet, and removes it afterwards.
let withFile (name: string) work =
    let folder = Directory.CreateTempSubdirectory()

    try
        work (Path.Combine(folder.FullName, name))
    finally
        folder.Delete(recursive = true)
