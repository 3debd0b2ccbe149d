open Dtr.Core
open Dtr.Facade
open Dtr.Trees

let patients = PatientData.Load "examples/hiv.csv"

let rules options model =
    Learning.Fit(options, ModelFiles.Load model, patients)
        .Match((fun fit -> fit.Stages |> Seq.collect _.Rule), (fun problem -> failwith problem.Message))

rules (FitOptions(Method = Method.ALearning)) "examples/hiv.toml" |> Seq.iter (printfn "%s")

rules (FitOptions(Learner = Maybe.Some<IRegressionLearner>(BoostedTrees()))) "examples/hiv-flexible-q.toml"
|> Seq.iter (printfn "%s")
