module Dtr.FSharp.Tests.ModelTests

open System
open System.IO
open Dtr.Core
open Dtr.FSharp
open Dtr.FSharp.Tests.Samples
open Xunit

/// Every key, whether or not a method would take them together.
let private everyKey =
    """
outcome = "Y"
goal = "minimize"
missing = "ipw"
weights = "w"
cluster = "clinic"
imputation = "set"
parameters = { cut = 3 }

[[stage]]
treatment = "A1"
main = "~ x"
contrast = "~ z"
propensity = { low = "0.2", high = "0.3" }
options = ["none", "low", "high"]
eligible = "x > cut"
feasible = { high = "z > 0" }
variance = "exp(x)"
dropout = "~ x + z"
link = "logit"
flexible = "main"
shared = { slope = "z" }
select = "lasso"
penalty = 0.25

[[stage]]
treatment = "A2"
q = "a + b * A2"
start = { a = 1, b = 2 }
propensity = "expit(x)"
dose = [2, 7.5]
curvature = "~ x"
time = "t2"
censoring = "~ z"
"""

[<Fact>]
let ``A model built in a pipeline equals its model file`` () =
    let first =
        Stage.create "A1"
        |> Stage.withMain "~ x"
        |> Stage.withContrast "~ z"
        |> Stage.withPropensity (Propensity.knownByOption [ "low", "0.2"; "high", "0.3" ])
        |> Stage.withOptions [ "none"; "low"; "high" ]
        |> Stage.withEligible "x > cut"
        |> Stage.withFeasible [ "high", "z > 0" ]
        |> Stage.withVariance "exp(x)"
        |> Stage.withDropout "~ x + z"
        |> Stage.withLink Link.Logit
        |> Stage.withFlexible FlexibleParts.Main
        |> Stage.withShared [ "slope", "z" ]
        |> Stage.withSelect Selector.Lasso
        |> Stage.withPenalty 0.25

    let second =
        Stage.create "A2"
        |> Stage.withQFunction "a + b * A2"
        |> Stage.withStart [ "a", 1.0; "b", 2.0 ]
        |> Stage.withPropensity (Propensity.knownBy "expit(x)")
        |> Stage.withDose (DoseRange.Between(2, 7.5))
        |> Stage.withCurvature "~ x"
        |> Stage.withTime "t2"
        |> Stage.withCensoring "~ z"

    let built =
        Model.create "Y" [ first ]
        |> Model.withStages [ first; second ]
        |> Model.withGoal Goal.Minimize
        |> Model.withMissing MissingData.Ipw
        |> Model.withWeights "w"
        |> Model.withCluster "clinic"
        |> Model.withImputation "set"
        |> Model.withParameters [ "cut", 3.0 ]

    Assert.Equal(Model.parse everyKey |> orFail, built)

[<Fact>]
let ``Both forms of survival equal their model files`` () =
    let parse survival =
        Model.parse $"survival = {{ {survival} }}\n[[stage]]\ntreatment = 'A'" |> orFail

    let build survival =
        Model.ofSurvival survival [ Stage.create "A" ]

    let restricted = Survival.restrictedMean "died" "years" 5 |> Survival.withCensoring "~ age"

    Assert.Equal(parse "event = 'died', time = 'years', horizon = 5, censoring = '~ age'", build restricted)
    Assert.Equal(parse "event = 'died'", build (Survival.acceleratedFailureTime "died"))

[<Theory>]
[<InlineData(typeof<Stage>, "Treatment"); InlineData(typeof<Model>, "Outcome Survival")>]
let ``Every key of a model has its function`` (record: Type) (givenToCreate: string) =
    let functions = typeof<Advice>.Assembly.GetType($"Dtr.FSharp.{record.Name}").GetMethods() |> Seq.map _.Name

    record.GetProperties()
    |> Seq.filter (fun property -> property.GetSetMethod() <> null && not (givenToCreate.Split() |> Array.contains property.Name))
    |> Seq.map (fun property -> $"with{property.Name}")
    |> Seq.except functions
    |> Assert.Empty

[<Fact>]
let ``A change leaves the original as it was`` () =
    let original = Stage.create "A"
    let changed = original |> Stage.withMain "~ x"

    Assert.Equal(("~ 1", "~ x"), (original.Main, changed.Main))

[<Fact>]
let ``A model file is loaded, or gives an Error`` () =
    withFile "model.toml" (fun path ->
        Assert.Equal(ProblemKind.Model, (Model.load path |> problemOf).Kind)
        File.WriteAllText(path, everyKey)
        Assert.Equal(Model.parse everyKey |> orFail, Model.load path |> orFail))
