module Dtr.FSharp.Tests.DataTests

open System
open System.IO
open Dtr.Core
open Dtr.FSharp
open Dtr.FSharp.Tests.Samples
open FsCheck.Xunit
open Xunit

[<Measure>]
type kg

type Site =
    | North
    | South

type Visit =
    {
        Weight: float<kg> option
        Count: int voption
        Site: Site option
        Smokes: bool option
        Seen: DateOnly option
    }

let private csvOf table =
    withFile "table.csv" (fun path ->
        table |> Table.saveCsv path |> orFail
        File.ReadAllLines path |> List.ofArray)

[<Fact>]
let ``Options in a record are missing values, and unions are labels`` () =
    let visits =
        [
            {
                Weight = Some 70.5<kg>
                Count = ValueSome 0
                Site = Some South
                Smokes = Some false
                Seen = Some(DateOnly(2024, 1, 31))
            }
            { Weight = None; Count = ValueNone; Site = None; Smokes = None; Seen = None }
        ]
        |> Table.ofRecords
        |> orFail

    Assert.Equal<ColumnKind seq>(
        [ ColumnKind.Number; ColumnKind.Number; ColumnKind.Text; ColumnKind.Logical; ColumnKind.Text ],
        visits.Columns |> Seq.map _.Kind
    )

    Assert.Equal<string list>([ "Weight,Count,Site,Smokes,Seen"; "70.5,0,South,FALSE,2024-01-31"; "NA,NA,NA,NA,NA" ], csvOf visits)

[<Fact>]
let ``A patient whose outcome is None is dropped from a fit`` () =
    let fitted =
        patients
        |> List.map (fun patient ->
            {|
                Age = patient.Age
                Drug = patient.Drug
                Score = if patient.Age = 30.0 then None else Some patient.Score
            |})
        |> Table.ofRecords
        |> Result.bind (Estimation.fit aLearning model)
        |> orFail

    Assert.Equal(4, fitted.Fit.Sample.Dropped)

[<Fact>]
let ``Data that cannot be used give an Error`` () =
    Assert.Equal(ProblemKind.Data, (withFile "absent.csv" Table.load |> problemOf).Kind)

    Assert.Equal(ProblemKind.Data, (Table.ofColumns [ Column.OfNumbers("a", [ 1.0 ]); Column.OfNumbers("b", []) ] |> problemOf).Kind)

[<Fact>]
let ``A file is read with its options, or as a regime's fit read it`` () =
    let bySite = Model.create "Score" [ stage |> Stage.withContrast "~ Age + Site" ]

    let regime =
        patients
        |> List.map (fun patient -> {| patient with Site = if patient.Age % 2.0 = 0.0 then "01" else "other" |})
        |> Table.ofRecords
        |> Result.bind (Estimation.fit aLearning bySite)
        |> orFail
        |> _.Regime

    withFile "new.csv" (fun path ->
        File.WriteAllText(path, "Id,Site\n7,1\n")

        let kinds result =
            (orFail result: Table).Columns |> Seq.map _.Kind |> List.ofSeq

        let idAsText = DataFileOptions(TextColumns = ValueList.ofSeq [ "Id" ])

        Assert.Equal<ColumnKind list>([ ColumnKind.Number; ColumnKind.Number ], kinds (Table.load path))
        Assert.Equal<ColumnKind list>([ ColumnKind.Text; ColumnKind.Number ], kinds (Table.loadWith idAsText path))
        Assert.Equal<ColumnKind list>([ ColumnKind.Text; ColumnKind.Text ], kinds (Table.loadFor regime idAsText path)))

[<Fact>]
let ``A history is built in a pipeline`` () =
    let day = DateOnly(2024, 1, 31)

    let history =
        History.empty
        |> History.withNumber "a" 1.5
        |> History.withLabel "b" "x"
        |> History.withLogical "c" true
        |> History.withDate "d" day

    Assert.Equal(History.Empty.With("a", 1.5).With("b", "x").With("c", true).With("d", day), history)

[<Property(Replay = "1,3")>]
let ``An option survives being a Maybe`` (value: int option) =
    value |> Option.toMaybe |> Option.ofMaybe = value

[<Fact>]
let ``The parts of an estimate are options`` () =
    let partsOf estimate =
        Estimate.standardError estimate, Estimate.interval estimate, Estimate.pValue estimate

    Assert.Equal(
        (Some 2.0, Some(-3.0, 5.0), Some 0.6),
        partsOf (Estimate(1.0, Maybe.Some 2.0, Maybe.Some(Interval(-3.0, 5.0)), Maybe.Some 0.6))
    )

    Assert.Equal((None, None, None), partsOf (Estimate(1.0, Maybe.None(), Maybe.None(), Maybe.None())))
