// Fits the HIV example, and advises new patients. docs/embedding.md says where the package comes from.
//
//   dotnet fsi examples/hiv.fsx

#r "nuget: Dtr.FSharp, 0.2.0"

open System.Threading
open Dtr.Core
open Dtr.FSharp

let orFail result =
    result |> Result.defaultWith (fun (problem: Problem) -> failwith problem.Message)

let stage treatment history count =
    Stage.create treatment
    |> Stage.withMain $"~ {history}"
    |> Stage.withContrast $"~ {count}"
    |> Stage.withPropensity (Propensity.Estimated $"~ {count}")

let model = Model.create "Y" [ stage "A1" "S1" "S1"; stage "A2" "S1*A1 + S2" "S2" ]
let patients = Table.load $"{__SOURCE_DIRECTORY__}/hiv.csv" |> orFail

let report = patients |> Estimation.fit (FitOptions(Method = Method.ALearning)) model |> orFail

printfn "%s" (report.ToText())
report.Notes |> Seq.iter (fun note -> eprintfn "%s" note.Message)

type Patient = { Id: string; S1: float option; A1: int option; S2: float option }

let newcomers =
    [
        { Id = "001"; S1 = Some 210; A1 = None; S2 = None }
        { Id = "002"; S1 = Some 520; A1 = Some 1; S2 = Some 640 }
        { Id = "003"; S1 = None; A1 = None; S2 = None }
    ]

let describe advice =
    match advice with
    | Advice.Treat choice -> $"give {choice.Treatment} = {choice.Option}"
    | Advice.GiveDose dose -> $"give {dose.Dose:F1} of {dose.Treatment}"
    | Advice.NoDecision reason -> reason
    | Advice.Undetermined(stage, reason) -> $"cannot say at stage {stage}: {reason}"

match newcomers |> Table.ofRecords |> Result.bind (Regime.recommendAll report.Regime) with
| Ok(advice, notes) ->
    List.iter2 (fun patient each -> printfn $"{patient.Id}: {describe each}") newcomers advice
    notes |> List.iter (fun note -> eprintfn "%s" note.Message)
| Error problem -> eprintfn "%s" problem.Message

let bootstrap =
    let intervals = IntervalOptions(Kind = IntervalKind.MOutOfN, Resamples = 200)

    let execution = Execution.standard |> Execution.withProgress (fun share -> eprintf $"{share:P0}\r")

    patients |> Estimation.fitAsync execution (FitOptions(Method = Method.ALearning, Intervals = intervals)) model

let timeLimit = new CancellationTokenSource(millisecondsDelay = 60_000)

let resampled = Async.RunSynchronously(bootstrap, cancellationToken = timeLimit.Token) |> orFail

for row in resampled.Fit.Stages[0].Contrast do
    match Estimate.interval row.Estimate with
    | Some(lower, upper) -> printfn $"{row.Term}: {lower:F2} to {upper:F2}"
    | None -> printfn $"{row.Term}: no interval"
