/// Core alone, without the Dtr.FSharp package.
module Dtr.FSharp.Tests.CoreTests

open System
open Dtr.Core
open Dtr.FSharp.Tests.Samples
open FsCheck.Xunit
open Xunit

let estimate method patients =
    let stage = Stage("drug", Main = "~ age", Contrast = "~ age", Propensity = Propensity.Known 0.5)

    let model = Model.Create("score", [ stage ])

    [
        Column.OfNumbers("age", patients |> List.map _.Age)
        Column.OfTexts("drug", patients |> List.map _.Drug)
        Column.OfNumbers("score", patients |> List.map _.Score)
    ]
    |> Table.Create
    |> _.Bind(fun table -> Learning.Fit(FitOptions(Method = method), model, table))
    |> _.Match(Ok, Error)

let advise regime history =
    match Regimes.Recommend(regime, history) with
    | :? Treat as treat -> $"give {treat.Option}"
    | :? NoDecision as nothing -> nothing.Reason
    | :? Undetermined as unknown -> $"cannot say: {unknown.Reason}"
    | other -> failwith $"No stage has a dose: {other}"

let toOption (maybe: Maybe<'T>) = maybe.AsEnumerable() |> Seq.tryHead

let fit = patients |> estimate Method.ALearning |> orFail

[<Theory>]
[<InlineData(Method.QLearning); InlineData(Method.ALearning); InlineData(Method.Dwols); InlineData(Method.Regret)>]
let ``Every method finds the contrast`` method =
    let contrast =
        (patients |> estimate method |> orFail).Stages
        |> Seq.collect _.Contrast
        |> Seq.map (fun row -> row.Term, Math.Round(row.Estimate.Value, 8))
        |> Map.ofSeq

    Assert.Equal<Map<string, float>>(Map [ "(Intercept)", 60.0; "age", -1.0 ], contrast)

[<Property(Replay = "1,3")>]
let ``The regime gives the drug below 60`` (years: byte) =
    let age = float years + 0.5
    History.Empty.With("age", age) |> advise fit.Regime = if age < 60.0 then "give yes" else "give no"

[<Fact>]
let ``Every kind of recommendation can be matched`` () =
    Assert.StartsWith("cannot say", History.Empty |> advise fit.Regime)
    Assert.Equal("every treatment has been given", History.Empty.With("age", 40.0).With("drug", "no") |> advise fit.Regime)

[<Fact>]
let ``A failure is a value`` () =
    match patients |> List.map (fun patient -> { patient with Age = 50.0 }) |> estimate Method.QLearning with
    | Error problem when problem.Kind = ProblemKind.Estimation -> Assert.Contains("age", problem.Message)
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``Results compare by value`` () =
    Assert.True((patients |> estimate Method.ALearning) = Ok fit)
    Assert.False((patients |> List.tail |> estimate Method.ALearning) = Ok fit)

[<Fact>]
let ``What may be absent becomes an option`` () =
    Assert.Equal(None, toOption fit.Stages[0].Tree)

    match toOption fit.Value.Aipw |> Option.bind (_.Interval >> toOption) with
    | Some interval -> Assert.InRange(fit.Value.Plugin.Value, interval.Lower, interval.Upper)
    | None -> Assert.Fail "A known propensity gives an AIPW value."

[<Fact>]
let ``A learner can be an object expression`` () =
    let mean =
        { new IRegressionLearner with
            member _.Fit data =
                let average = Seq.average data.Response

                { new IRegressionFunction with
                    member _.Predict _ = average
                }
        }

    let model = Model.Create("score", [ Stage("drug", Main = "~ age", Flexible = FlexibleParts.QFunction) ])

    let advice =
        [
            Column.OfNumbers("age", patients |> List.map _.Age)
            Column.OfTexts("drug", patients |> List.map _.Drug)
            Column.OfNumbers("score", patients |> List.map _.Score)
        ]
        |> Table.Create
        |> _.Bind(fun table -> Learning.Fit(FitOptions(Learner = Maybe.Some mean), model, table))
        |> _.Match((fun fit -> History.Empty.With("age", 80.0) |> advise fit.Regime), _.Message)

    // The drug helps on average, and a learner that knows only averages gives it even to the old.
    Assert.Equal("give yes", advice)
