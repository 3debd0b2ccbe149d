module Dtr.FSharp.Tests.AnalysisTests

open System
open System.IO
open Dtr.Core
open Dtr.Facade
open Dtr.FSharp
open Dtr.FSharp.Tests.Samples
open Xunit

/// The true mean score when the drug is given at the ages that the rule picks.
let private trueValue rule =
    [ 30.0 .. 85.0 ] |> List.averageBy (fun age -> 0.1 * age + (if rule age then 60.0 - age else 0.0))

let private both result background =
    [ orFail result; background |> Async.RunSynchronously |> orFail ]

// Not the default, so that a function which dropped its options would be caught.
let private options = FitOptions(Method = Method.ALearning, Seed = 7)

[<Fact>]
let ``A fit finds the contrast, and equals Core's`` () =
    for fitted in both (Estimation.fit options model table) (Estimation.fitAsync Execution.standard options model table) do
        Assert.Equal<float seq>([ 60.0; -1.0 ], fitted.Fit.Stages[0].Contrast |> Seq.map (fun row -> Math.Round(row.Estimate.Value, 8)))

        Assert.Equal((Learning.Fit(options, model, table) |> Result.ofCore |> orFail).Value, fitted.Fit.Value)
        Assert.Equal(7L, fitted.Fit.Options.Seed)

[<Fact>]
let ``Methods are fitted side by side`` () =
    let methods = [ Method.Dwols; Method.QLearning ]
    let background = Estimation.fitSideBySideAsync Execution.standard methods options model table

    for fitted in both (Estimation.fitSideBySide methods options model table) background do
        Assert.Equal<(Method * int64) seq>(
            [ Method.Dwols, 7L; Method.QLearning, 7L ],
            fitted.Reports |> Seq.map (fun each -> each.Fit.Options.Method, each.Fit.Options.Seed)
        )

[<Fact>]
let ``A fit that cannot be made gives an Error`` () =
    let unknown = Model.create "Score" [ stage |> Stage.withMain "~ Agee" ]

    Assert.Contains("Agee", (Estimation.fit options unknown table |> problemOf).Message)

    Assert.Contains("Agee", (Estimation.fitAsync Execution.standard options unknown table |> Async.RunSynchronously |> problemOf).Message)

[<Fact>]
let ``A regime and written rules have their true values`` () =
    let rules = [ "Drug", "ifelse(Age < 50, 'yes', 'no')" ]

    let expect cut (evaluated: EvaluationReport) =
        Assert.Equal(trueValue (fun age -> age < cut), evaluated.Evaluation.Value.Aipw.Value.Value, 1e-8)
        Assert.Equal(7L, evaluated.Evaluation.Options.Seed)

    both (Estimation.evaluate options model report.Regime table) (Estimation.evaluateAsync options model report.Regime table)
    |> List.iter (expect 60.0)

    both (Estimation.evaluateRules options model rules table) (Estimation.evaluateRulesAsync options model rules table)
    |> List.iter (expect 50.0)

[<Fact>]
let ``Embedded and named regimes have their true values`` () =
    let named =
        [ NamedRegime.OfRules("never", [ WrittenRule("Drug", "'no'") ]); NamedRegime.Of("fitted", report.Regime) ]

    let expect cuts (compared: ComparisonReport) =
        Assert.Equal<float seq>(
            cuts |> Seq.map (fun cut -> Math.Round(trueValue (fun age -> age < cut), 8)),
            compared.Comparison.Regimes |> Seq.map (fun regime -> Math.Round(regime.Aipw.Value, 8)) |> Seq.sort
        )

        Assert.Equal(7L, compared.Comparison.Options.Seed)

    both (Estimation.compare options model table) (Estimation.compareAsync options model table)
    |> List.iter (expect [ 0.0; infinity ])

    both (Estimation.compareNamed options model named table) (Estimation.compareNamedAsync options model named table)
    |> List.iter (expect [ 0.0; 60.0 ])

[<Fact>]
let ``A learner is added to the options`` () =
    let learner =
        { new IRegressionLearner with
            member _.Fit _ = TreeEnsemble(0.0, ValueList.ofSeq [])
        }

    Assert.Equal(FitOptions(Method = Method.ALearning, Learner = Maybe.Some learner), aLearning |> FitOptions.withLearner learner)

[<Fact>]
let ``A report is saved as HTML`` () =
    withFile "fit.html" (fun path ->
        report |> Report.saveHtml path |> orFail
        Assert.Equal(report.ToHtml(), File.ReadAllText path))

[<Fact>]
let ``A study, its patients and its power are the facade's`` () =
    let scenario = Scenario.load "one-decision" |> orFail

    let study = StudyOptions(Replicates = 16, Methods = ValueList.ofSeq [ Method.ALearning ])

    let aim = PowerOptions(CoefficientAim(1, "(Intercept)"), Replicates = 100)
    let firstValue (patients: Table) = patients.Columns[0].NumberAt 0

    for run in both (Simulation.run study scenario) (Simulation.runAsync Execution.standard study scenario) do
        Assert.Equal(Simulation.Run(scenario, study).Study.Cells[0], run.Study.Cells[0])

    for run in both (Simulation.power aim scenario) (Simulation.powerAsync Execution.standard aim scenario) do
        Assert.Equal(aim, run.SampleSize.Options)
        Assert.True run.SampleSize.Patients.HasValue

    Assert.Equal(Simulation.Generate(scenario, 5L, 3) |> firstValue, scenario |> Simulation.generate 5L 3 |> orFail |> firstValue)
    Assert.Equal(ProblemKind.Model, (Scenario.parse "n = " |> problemOf).Kind)
