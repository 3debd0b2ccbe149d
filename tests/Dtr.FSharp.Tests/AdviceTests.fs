module Dtr.FSharp.Tests.AdviceTests

open System
open Dtr.Core
open Dtr.FSharp
open Dtr.FSharp.Tests.Samples
open FSharp.Reflection
open Xunit

let private aged age =
    History.empty |> History.withNumber "Age" age

let private optionOf advice =
    match advice with
    | Advice.Treat choice -> Some choice.Option
    | _ -> None

[<Fact>]
let ``The union has a case for each of Core's recommendations, with all of its facts`` () =
    let named (names: string seq) =
        names |> Seq.map _.ToUpperInvariant() |> Set.ofSeq

    let inCore =
        typeof<Recommendation>.Assembly.GetTypes()
        |> Seq.filter _.IsSubclassOf(typeof<Recommendation>)
        |> Seq.map (fun kind -> kind.Name, kind.GetProperties() |> Seq.map _.Name |> named)

    let factsOf (case: UnionCaseInfo) =
        match case.GetFields() with
        | [| only |] when FSharpType.IsRecord only.PropertyType -> FSharpType.GetRecordFields only.PropertyType
        | fields -> fields

    let inUnion =
        FSharpType.GetUnionCases typeof<Advice>
        |> Seq.map (fun case -> case.Name, factsOf case |> Seq.map _.Name |> named)

    Assert.Equal<(string * Set<string>) list>(inCore |> Seq.sort |> List.ofSeq, inUnion |> Seq.sort |> List.ofSeq)

[<Fact>]
let ``A treatment comes with its advantage and its cautions`` () =
    match aged 100.0 |> Regime.recommend report.Regime with
    | Advice.Treat choice ->
        Assert.Equal((1, "Drug", "no"), (choice.Stage, choice.Treatment, choice.Option))

        Assert.Equal(Some("yes", 40.0), choice.Advantage |> Option.map (fun gain -> gain.Over, Math.Round(gain.Estimate.Value, 8)))

        Assert.Equal<string list>([ "Age" ], choice.OutsideRange)
        Assert.Equal<string list>([ "no"; "yes" ], choice.FewSimilar)
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``A dose is the peak of the patient's curve, or an end of the range`` () =
    // The best dose is a tenth of the age.
    let trial =
        [
            for age in 30.0 .. 80.0 do
                for dose in 1.0 .. 9.0 do
                    for noise in [ -1.0; 1.0 ] do
                        {| Age = age; Dose = dose; Score = dose * age / 5.0 - dose * dose + noise |}
        ]

    let dosing =
        Stage.create "Dose"
        |> Stage.withMain "~ Age"
        |> Stage.withContrast "~ Age"
        |> Stage.withDose (DoseRange.Between(2, 7))

    let fitted =
        trial
        |> Table.ofRecords
        |> Result.bind (Estimation.fit (FitOptions()) (Model.create "Score" [ dosing ]))
        |> orFail

    match aged 45.0 |> Regime.recommend fitted.Regime, aged 100.0 |> Regime.recommend fitted.Regime with
    | Advice.GiveDose peak, Advice.GiveDose capped ->
        Assert.Equal((1, "Dose", 4.5), (peak.Stage, peak.Treatment, Math.Round(peak.Dose, 8)))
        Assert.InRange(4.5, peak.Interval.Value.Lower, peak.Interval.Value.Upper)
        Assert.Equal((false, false, false), (peak.IsAtEnd, peak.FewSimilar, peak.BendsWrongWay))
        Assert.Equal((7.0, true, false, [ "Age" ]), (capped.Dose, capped.IsAtEnd, capped.BendsWrongWay, capped.OutsideRange))
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``A searched tree gives an option with no advantage`` () =
    let options = FitOptions(Method = Method.PolicyTree, PolicyTree = PolicyTreeOptions(Depth = 1, SplitPoints = 50))
    let searched = table |> Estimation.fit options model |> orFail

    match aged 40.0 |> Regime.recommend searched.Regime with
    | Advice.Treat choice -> Assert.Equal(("yes", None, false), (choice.Option, choice.Advantage, choice.IsOnlyOption))
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``A history that lacks a value is undetermined`` () =
    match History.empty |> Regime.recommend report.Regime with
    | Advice.Undetermined(1, reason) -> Assert.Contains("Age", reason)
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``A treated patient has no decision, unless the stage is named`` () =
    let treated = aged 40.0 |> History.withLabel "Drug" "no"

    Assert.Equal(Advice.NoDecision "every treatment has been given", treated |> Regime.recommend report.Regime)
    Assert.Equal(Some "yes", treated |> Regime.recommendAt 1 report.Regime |> optionOf)

[<Fact>]
let ``A table is advised row by row, with its warnings`` () =
    let newcomers =
        [ {| Age = Some 40; Drug = None |}; {| Age = None; Drug = None |}; {| Age = Some 70; Drug = Some "yes" |} ]
        |> Table.ofRecords
        |> orFail

    let next, notes = newcomers |> Regime.recommendAll report.Regime |> orFail
    let atFirst, _ = newcomers |> Regime.recommendAllAt 1 report.Regime |> orFail

    Assert.Equal<string option list>([ Some "yes"; None; None ], List.map optionOf next)
    Assert.Equal<string option list>([ Some "yes"; None; Some "no" ], List.map optionOf atFirst)
    Assert.Contains(notes, fun note -> note.Level = NoteLevel.Warning)
    Assert.Equal(ProblemKind.Usage, (newcomers |> Regime.recommendAllAt 2 report.Regime |> problemOf).Kind)

[<Fact>]
let ``A saved regime gives the same advice`` () =
    let fromText = report.Regime |> Regime.toJson |> Result.bind Regime.parse

    let fromFile =
        withFile "regime.json" (fun path -> report.Regime |> Regime.save path |> Result.bind (fun () -> Regime.load path))

    for regime in [ fromText; fromFile ] do
        Assert.Equal(aged 40.0 |> Regime.recommend report.Regime, aged 40.0 |> Regime.recommend (orFail regime))
