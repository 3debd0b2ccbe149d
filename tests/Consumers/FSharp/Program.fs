open Dtr.Core
open Dtr.FSharp
open Dtr.Trees

let orFail result =
    result |> Result.defaultWith (fun (problem: Problem) -> failwith problem.Message)

let printRules options modelFile =
    let model = Model.load modelFile |> orFail

    let report = Table.load "examples/hiv.csv" |> Result.bind (Estimation.fit options model) |> orFail

    report.Fit.Stages |> Seq.collect _.Rule |> Seq.iter (printfn "%s")

printRules (FitOptions(Method = Method.ALearning)) "examples/hiv.toml"
printRules (FitOptions() |> FitOptions.withLearner (BoostedTrees())) "examples/hiv-flexible-q.toml"
