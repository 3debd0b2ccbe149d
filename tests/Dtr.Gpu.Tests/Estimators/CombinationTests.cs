using static Dtr.Core.ModelFeature;

namespace Dtr.Gpu.Tests;

/// <summary>Every method with every model feature: a result that Core and the engine share, or a refusal by name.</summary>
public sealed class CombinationTests
{
    private const string Plain = """"
        n = 400
        outcome = "Y"
        generate = """
        B ~ bernoulli(0.5)
        X ~ normal(0, 1)
        A1 ~ bernoulli(0.4 + 0.2 * B)
        A2 ~ bernoulli((0.4 + 0.2 * B) * (X > -1.5))
        A3 ~ categorical(c(0, 1, 2), c(0.3, 0.3, 0.4))
        Y ~ bernoulli(expit(X + A1 * (B - 0.5) + A2 * (1 - 2 * B)))
        W ~ uniform(0.1, 3)
        Site = ceiling(50 * pnorm(X))
        Stays ~ bernoulli(expit(2 + X))
        Seen = ifelse(Stays, Y, NA)
        Time = W + Y
        Half = W / 2
        """
        [[stage]]
        treatment = "A1"
        main = "~ B + X"
        contrast = "~ B"
        propensity = "~ B + X"
        [[stage]]
        treatment = "A2"
        main = "~ B + X + A1 + A1:B"
        contrast = "~ B"
        propensity = "~ B + X"
        """";

    private static readonly Scenario Scenario = Replicates.Cell(Plain).Scenario;

    // The feature's row in the docs, the keys that ask for it, and the plain model with it.
    private static readonly Dictionary<ModelFeature, (string Row, string[] Keys, Func<Model, Model> Add)> Cases = new()
    {
        [ManyOptions] = ("Three or more options", [], Last(stage => stage with { Treatment = "A3" })),
        [Offset] = ("`offset()`", [], Last(stage => stage with { Main = $"{stage.Main} + offset(X^2)" })),
        [Eligibility] = ("`eligible`", ["Eligible"], Last(stage => stage with { Eligible = "X < 1" })),
        [Feasibility] = ("`feasible`", ["Feasible"], Last(stage => stage with { Feasible = [new("1", "X > -1.5")] })),
        [DropoutWeights] = ("`missing = \"ipw\"`", ["Missing", "Dropout"], model => new Model(
            "Seen",
            [.. model.Stages.Select(stage => stage with { Dropout = "~ X" })]
        )
        {
            Missing = MissingData.Ipw,
        }),
        [SamplingWeights] = ("`weights`", ["Weights"], model => model with { Weights = "W" }),
        [Clusters] = ("`cluster`", ["Cluster"], model => model with { Cluster = "Site" }),
        [Imputations] = ("`imputation`", ["Imputation"], model => model with { Imputation = "Set" }),
        [Variance] = ("`variance`", ["Variance"], Last(stage => stage with { Variance = "1 + X^2" })),
        [Nonlinear] = (
            "Nonlinear `main` or `contrast`",
            ["Start"],
            Last(stage => stage with { Contrast = "a + b * B", Start = [new("a", 0), new("b", 0)] })
        ),
        [WholeQFunction] = (
            "`q`, or a parameter in both `main` and `contrast`",
            ["QFunction"],
            Last(stage =>
                stage with
                {
                    Main = "~ 1",
                    Contrast = "~ 1",
                    QFunction = "a + b * X + c * A2",
                    Start = [new("a", 0), new("b", 0), new("c", 0)],
                }
            )
        ),
        [LogitLink] = ("`link = \"logit\"`", ["Link"], Last(stage => stage with { Link = Link.Logit })),
        [FlexibleQ] = ("`flexible = \"q\"`", ["Flexible"], Last(stage => stage with { Flexible = FlexibleParts.QFunction })),
        [FlexibleMain] = ("`flexible = [\"main\"]`", ["Flexible"], Last(stage => stage with { Flexible = FlexibleParts.Main })),
        [FlexiblePropensity] = (
            "`flexible = [\"propensity\"]`",
            ["Flexible"],
            Last(stage => stage with { Flexible = FlexibleParts.Propensity })
        ),
        [Selection] = ("`select`", ["Select", "Penalty"], Last(stage => stage with { Select = Selector.Lasso, Penalty = 0.1 })),
        [RestrictedMean] = ("`survival` with a `horizon`", ["Survival"], model =>
            model with
            {
                Outcome = "",
                Survival = Survival.RestrictedMean("Stays", "Time", 3),
            }
        ),
        [AcceleratedFailureTime] = ("`survival` with a `time` at each stage", ["Survival", "Time", "Censoring"], model =>
            Model.OfSurvival(
                new Survival("Stays"),
                model.Stages.Zip(["Half", "Time"], (stage, time) => stage with { Time = time, Censoring = "~ X" })
            )
        ),
        [Dose] = (
            "`dose`",
            ["Dose", "Curvature"],
            Last(stage => stage with { Treatment = "W", Dose = DoseRange.Between(0.5, 2.5), Curvature = "~ B" })
        ),
        [ModelFeature.Shared] = ("`shared`", ["Shared"], model =>
            model with
            {
                Stages = [.. model.Stages.Select(stage => stage with { Shared = [new("slope", "B")] })],
            }
        ),
    };

    public static IEnumerable<object[]> Pairs =>
        from method in Enum.GetValues<Method>()
        from feature in All
        select new object[] { method, feature.Name };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void A_pair_is_fitted_alike_or_refused_by_name(Method method, string name)
    {
        ModelFeature feature = All.Single(each => each.Name == name);
        Estimator estimator = method.Estimator();
        Model model = Cases[feature].Add(Scenario.Model);
        Table patients = feature == Imputations ? Imputed() : ScenarioCell.Create(Scenario).Generate(1, 1);
        var options = new FitOptions { Method = method, Learner = new CellMeans() };

        Result<Fit> result = Learning.Fit(options, model, patients);

        if (!estimator.Features.Contains(feature) && !estimator.Unused.Contains(feature))
        {
            Assert.Contains(name, Refusal(result), StringComparison.OrdinalIgnoreCase);
            Assert.Contains($"not {estimator.Title}", Refusal(result));
            return;
        }

        bool isUnused = estimator.Unused.Contains(feature);
        Assert.Equal(isUnused, Fitted(result).Value == Fitted(Learning.Fit(options, Scenario.Model, patients)).Value);
        Assert.Equal(isUnused, Fitted(result).Notes.Any(note => note.Message.Contains($"{estimator.Title} does not use it")));

        if (feature == Imputations)
        {
            Assert.Contains(
                name,
                Assert.Throws<ProblemException>(() => ScenarioCell.Create(Scenario with { Model = model })).Message
            );
            return;
        }

        Cohort cohort = Cohort.Prepare(model, patients, []).For(method);
        if (EngineLimits.WhyNot(cohort.Model, method) is { } reason)
        {
            Assert.Contains(RunsOnEngine(method) ? name : estimator.Title, reason);
            return;
        }

        var backend = new CpuBackend(1, 2);
        Assert.All(CohortTests.AssertResamplesAgree(backend, cohort, method, cohort.Sampling.Units, 2), cause =>
            Assert.Equal(FailureCause.None, cause)
        );
        ReplicateJob job = Replicates.Job(
            ScenarioCell.Create(Scenario with { Model = model }),
            20,
            new IntervalOptions(),
            [method]
        );
        if (EngineLimits.WhyNot(job) is { } notSimulated)
        {
            Assert.Contains(name, notSimulated);
            return;
        }

        Assert.All(Replicates.AssertAgree(backend, job, 2), cause => Assert.Equal(FailureCause.None, cause));
    }

    [Fact]
    public void Every_key_of_a_model_is_basic_or_asks_for_a_feature()
    {
        string[] basic = ["Outcome", "Stages", "Goal", "Parameters", "Treatment", "Options", "Main", "Contrast", "Propensity"];

        Assert.Equal(
            typeof(Model).GetProperties().Concat(typeof(Stage).GetProperties()).Select(key => key.Name).Order(),
            All.SelectMany(feature => Cases[feature].Keys).Union(basic).Order()
        );
    }

    [Fact]
    public void The_docs_table_says_what_the_methods_and_the_engine_declare()
    {
        string docs = File.ReadAllText(Repository.File("docs/models.md"));
        string Cell(Estimator method, ModelFeature feature) =>
            method.Features.Contains(feature) ? "yes"
            : method.Unused.Contains(feature) ? "unused"
            : "no";
        string Row(string title, Func<Estimator, string> cell, string engine) =>
            $"| {title} | {string.Join(" | ", Methods.All.Select(cell))} | {engine} |";

        Assert.Contains(Row("Feature", method => $"`{method.Key}`", "Engine"), docs);
        Assert.Contains(Row("Runs on the engine", method => RunsOnEngine(method.Method) ? "yes" : "no", "-"), docs);
        Assert.All(All, feature =>
            Assert.Contains(
                Row(Cases[feature].Row, method => Cell(method, feature), EngineLimits.Features.Contains(feature) ? "yes" : "no"),
                docs
            )
        );
    }

    [Fact]
    public void A_method_that_is_not_registered_is_refused() =>
        Assert.Contains(
            "'99' is unknown",
            Refusal(
                Learning.Fit(new FitOptions { Method = (Method)99 }, Scenario.Model, ScenarioCell.Create(Scenario).Generate(1, 1))
            )
        );

    /// <summary>Two data sets of the same patients, who differ in every twentieth X.</summary>
    private static Table Imputed()
    {
        Table once = ScenarioCell.Create(Scenario).Generate(1, 1);
        int size = once.RowCount;
        int[] rows = [.. Enumerable.Range(0, 2 * size)];
        Table twice = once.Take(Array.ConvertAll(rows, row => row % size));
        Column x = Column.OfNumbers("X", rows.Select(row => row >= size && row % 20 == 0 ? 0 : twice.Find("X").NumberAt(row)));
        return twice with
        {
            Columns =
            [
                .. twice.Columns.Where(column => column.Name != "X"),
                x,
                Column.OfNumbers("Set", rows.Select(row => 1.0 + (row / size))),
            ],
        };
    }

    private static Fit Fitted(Result<Fit> result) => result.Match(fit => fit, problem => throw new ProblemException(problem));

    private static string Refusal(Result<Fit> result) => Assert.IsType<Failure<Fit>>(result).Problem.Message;

    private static bool RunsOnEngine(Method method) => LaneMethod.All.Any(each => each.Method == method);

    private static Func<Model, Model> Last(Func<Stage, Stage> change) =>
        model => model with { Stages = [model.Stages[0], change(model.Stages[1])] };
}
