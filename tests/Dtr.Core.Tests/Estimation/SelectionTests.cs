namespace Dtr.Core.Tests;

/// <summary>Which terms are selected, against known truth. The benchmarks' <c>selection</c> command measures the rates in full.</summary>
public class SelectionTests
{
    private const string All = "~ starts_with('x')";
    private const string Randomised = "A ~ bernoulli(0.5)";
    private const string Confounded = "A ~ bernoulli(expit(0.8 * x4))";

    private static readonly Model Lasso = OneStage(All, All, All).With(1, stage => stage with { Select = Selector.Lasso });

    [Theory]
    [InlineData(Method.QLearning)]
    [InlineData(Method.ALearning)]
    [InlineData(Method.Dwols)]
    public void Of_more_terms_than_patients_the_three_that_tailor_are_kept(Method method) =>
        Assert.Equal(
            ["x1", "x2", "x3"],
            Kept(Lasso, Study($"{Confounded}; Y ~ normal(x1 + x4 + A * (x1 - x2 + x3), 1)", covariates: 200), method)
        );

    [Fact]
    public void A_wrong_main_misleads_Q_learning_but_not_A_learning()
    {
        // The treatment has no effect. Its product with x4 mimics the square that main lacks.
        Table[] studies = Studies(4, "A ~ bernoulli(expit(1.2 * x4)); Y ~ normal(2 * x4^2 + x5^2, 1)", patients: 600);

        Assert.All(studies, study => Assert.Contains("x4", Kept(Lasso, study, Method.QLearning)));
        Assert.InRange(studies.Count(study => Kept(Lasso, study).Length > 0), 0, 1);
    }

    [Fact]
    public void A_wrong_propensity_brings_in_no_false_term_if_main_is_right()
    {
        Model model = Lasso.With(1, stage => stage with { Propensity = Propensity.Estimated("~ 1") });
        Table[] studies = Studies(4, "A ~ bernoulli(expit(1.5 * x4)); Y ~ normal(3 * x4 + A * x1, 1)", patients: 600);

        Assert.InRange(studies.Count(study => Kept(model, study) is ["x1"]), 3, 4);
    }

    [Fact]
    public void With_no_effect_nothing_is_usually_kept() =>
        Assert.InRange(Studies(10, $"{Confounded}; Y ~ normal(x1 + x4, 1)").Count(study => Kept(Lasso, study).Length > 0), 0, 2);

    [Theory]
    [InlineData(All)]
    [InlineData(null)]
    public void A_confounder_that_barely_predicts_the_outcome_stays_in_main(string propensity)
    {
        Model model = Lasso.With(1, stage => stage with { Propensity = propensity is null ? default : stage.Propensity });
        Table study = Study("A ~ bernoulli(expit(2 * x4)); Y ~ normal(x1 + 0.02 * x4, 1)");

        Assert.Contains("x4", Select(model, study, Method.QLearning).Stages[0].Main.Names);
    }

    [Fact]
    public void A_confounder_that_barely_predicts_the_treatment_stays_in_the_propensity() =>
        Assert.Contains(
            "x4",
            Select(Lasso, Study("A ~ bernoulli(expit(0.02 * x4)); Y ~ normal(2 * x4, 1)")).Stages[0].Propensity.Names
        );

    [Fact]
    public void A_covariate_that_settles_the_treatment_is_not_hidden_by_leaving_it_out() =>
        Assert.Equal(
            FailureCause.Separation,
            Lasso.FailsOn(Study("A = ifelse(x4 > 0, 1, 0); Y ~ normal(x4, 1)"), Method.ALearning).Cause
        );

    [Fact]
    public void Units_origins_and_the_scale_of_weights_change_nothing()
    {
        Table study = Study($"{Confounded}; W ~ uniform(0.5, 2); Y ~ normal(x1 + x4 + 0.3 * x5 + A * (x1 - 0.5 * x2), 1)");
        Table moved = study
            .With("x2", row => 1e6 + (1e3 * study.Number("x2", row)))
            .With("W", row => 50 * study.Number("W", row))
            .With("Y", row => 7 - (1e-4 * study.Number("Y", row)));
        Model model = Lasso with { Weights = "W" };

        (StageData before, StageData after) = (Select(model, study).Stages[0], Select(model, moved).Stages[0]);

        Assert.Equal(before.Contrast.Names.Order(), after.Contrast.Names.Order());
        Assert.Equal(before.Main.Names.Order(), after.Main.Names.Order());
        Assert.Contains("x2", after.Contrast.Names);
    }

    [Theory]
    [InlineData(Method.QLearning)]
    [InlineData(Method.ALearning)]
    [InlineData(Method.Dwols)]
    public void A_penalty_of_0_is_the_plain_fit_and_a_large_one_keeps_only_intercepts(Method method)
    {
        (Model plain, Table data) = (ReferenceModel("three-arm"), Example("three-arm"));
        Model At(double penalty) =>
            plain with
            {
                Stages = [.. plain.Stages.Select(stage => stage with { Select = Selector.Lasso, Penalty = penalty })],
            };

        AssertClose(Solve(plain, data, method).Estimates, Solve(At(0), data, method).Estimates, 1e-9);
        Assert.All(Select(At(1e6), data, method).Stages, stage =>
            Assert.Equal((1, 1, 1), (stage.Main.Width, stage.Contrast.Width, stage.Propensity.Width))
        );
    }

    [Fact]
    public void Sampling_weights_decide_whose_effect_is_selected()
    {
        Table study = Study(
            $"{Randomised}; G ~ bernoulli(0.5); W = ifelse(G, 1, 0.001); Y ~ normal(2 * A * ifelse(G, x1, x2), 1)"
        );

        Assert.Equal(["x1", "x2"], Kept(Lasso, study));
        Assert.Equal(["x1"], Kept(Lasso with { Weights = "W" }, study));
    }

    [Fact]
    public void Copies_of_a_patient_in_one_cluster_are_no_new_evidence()
    {
        int[] rows = [.. Enumerable.Range(0, 400).Select(row => row % 80)];
        Table[] copies =
        [
            .. Studies(6, $"{Randomised}; Y ~ normal(x1, 1)", patients: 80)
                .Select(study => study.With("Id", row => row).Take(rows)),
        ];
        Model trial = Lasso.With(1, stage => stage with { Main = "~ x1", Propensity = Propensity.Known(0.5) });

        Assert.InRange(copies.Sum(study => Kept(trial, study).Length), 20, 120);
        Assert.InRange(copies.Sum(study => Kept(trial with { Cluster = "Id" }, study).Length), 0, 6);
    }

    [Fact]
    public void Three_options_keep_the_same_terms_whichever_is_the_reference()
    {
        Table study = Study(
            "u ~ uniform(0, 1); A = ifelse(u < 0.6 * expit(2 * x4), 0, ifelse(u < 0.7 | x5 < -1, 1, 2)); xf ~ categorical(c('a', 'b', 'c'), c(0.4, 0.3, 0.3));"
                + "Y ~ normal(x4 + (A == 0) * x1 + 2 * (A == 2) * (xf == 'c'), 1)",
            patients: 900
        );
        Model With(params string[] options) =>
            Lasso.With(1, stage => stage with { Options = [.. options], Feasible = [new("2", "x5 >= -1")] });

        Assert.Equal(["x1", "xfc"], Kept(With("0", "1", "2"), study));
        Assert.Equal(["x1", "xfc"], Kept(With("1", "2", "0"), study));
    }

    [Theory]
    [InlineData(Method.QLearning)]
    [InlineData(Method.ALearning)]
    public void An_earlier_stage_selects_on_its_pseudo_outcome(Method method)
    {
        // A opens the way for B, which is seldom given: so x2 matters to A far more under the best B than under the usual one.
        Table study = Study(
            $"{Randomised}; B ~ bernoulli(0.1); Y ~ normal(x1 + B * (5 + A * x2), 1)",
            patients: 1000,
            covariates: 10
        );
        var first = new Stage("A")
        {
            Main = All,
            Contrast = All,
            Propensity = Propensity.Known(0.5),
            Select = Selector.Lasso,
        };
        var second = new Stage("B")
        {
            Main = "~ x1 + A * x2",
            Contrast = "~ A:x2",
            Propensity = Propensity.Known(0.1),
        };

        Assert.Empty(Kept(new Model("Y", [first]), study, method));
        Assert.Contains("x2", Kept(new Model("Y", [first, second]), study, method));
    }

    [Fact]
    public void A_subsample_selects_afresh_and_without_the_other_patients()
    {
        Table study = Study($"{Randomised}; G ~ bernoulli(0.5); Y ~ normal(2 * A * ifelse(G, x1, x2), 1)");
        var selecting = new Selecting(Method.ALearning.Estimator(), new FitOptions(), default);

        Cohort again = selecting.Narrow(Select(Lasso, study), new Subsample(study.Find("G").Numbers));

        Assert.Equal([Term.Intercept, "x1"], again.Stages[0].Contrast.Names);
    }

    [Fact]
    public void Dropout_weights_keep_the_patients_who_lack_a_candidate_out()
    {
        Table study = Study(
            $"{Randomised}; S ~ bernoulli(expit(1.5 + x1)); E ~ normal(0, 1); Y = ifelse(S, 2 * A * x2 + E, NA)",
            covariates: 8
        );
        study = study.With("x8", row => row < 10 ? double.NaN : study.Number("x8", row));
        Model model = Lasso.With(1, stage => stage with { Dropout = "~ x1" }) with { Missing = MissingData.Ipw };

        Cohort selected = Select(model, study);

        Assert.Equal([Term.Intercept, "x2"], selected.Stages[0].Contrast.Names);
        Assert.Equal((10, selected.Sample.Patients), (selected.Sample.Dropped, selected.Stages[0].Rows.Count()));
        Assert.True(selected.Sample.Reweighted > 0);
    }

    [Fact]
    public void Censoring_weights_reach_the_selection()
    {
        // Follow-up is short for the treated with a high x2, which is no effect on survival.
        Table study = Study(
            $"{Randomised}; E ~ uniform(0, 3); T = 3 + pmax(-2.5, A * x1) + E; U ~ uniform(0, 1); C = -log(U) * 25 * exp(-1.2 * A * x2);"
                + "Time = pmin(T, C); Died = as.numeric(T <= C)",
            patients: 800,
            covariates: 10
        );
        Model survival = Toml(
            $$"""
            survival = { event = "Died", time = "Time", horizon = 6, censoring = "~ A:x2" }
            [[stage]]
            treatment = "A"
            main = "{{All}}"
            contrast = "{{All}}"
            propensity = 0.5
            select = "lasso"
            """
        );

        Assert.Equal(["x1", "x2"], Kept(Lasso with { Outcome = "pmin(Time, 6)" }, study));
        Assert.Equal(["x1"], Kept(survival, study));
    }

    [Theory]
    [InlineData("~ columns(x2, x4)", "x2 x3 x4")]
    [InlineData("~ starts_with('X1') - x11", "x1 x10 x12")]
    [InlineData("~ x1:columns('x11', X12)", "x1:x11 x1:x12")]
    public void A_formula_names_many_columns_at_once(string formula, string terms) =>
        Assert.Equal(
            terms.Split(' '),
            Cohort
                .Prepare(OneStage(formula, "~ 1", "~ 1"), Study($"{Randomised}; Y = x1", covariates: 12), [])
                .Stages[0]
                .Main.Names.Skip(1)
        );

    [Theory]
    [InlineData("main = '~ columns(x3, x1)'", "'x3' comes after 'x1'")]
    [InlineData("main = '~ columns(x1, x99)'", "There is no column 'x99'")]
    [InlineData("main = '~ columns(x1, A)'", "own treatment")]
    [InlineData("main = \"~ starts_with('z')\"", "No column's name starts with 'z'")]
    [InlineData("main = \"~ starts_with('Y')\"", "the outcome")]
    [InlineData("penalty = 1", "penalty needs select")]
    [InlineData("select = 'lasso'\npenalty = -1", "0 or more")]
    [InlineData("select = 'lasso'\ncontrast = '~ 0 + x1'", "needs an intercept")]
    [InlineData("select = 'lasso'\nlink = 'logit'", "does not combine with a logit link")]
    [InlineData(
        "select = 'lasso'\npenalty = 1e-6\nmain = '~ columns(x1, x20)'\ncontrast = '~ columns(x1, x20)'\npropensity = 0.5",
        "Raise the penalty"
    )]
    [InlineData("main = '~ columns(x1, x20)'", "select = \"lasso\"")]
    public void What_cannot_be_done_is_refused(string keys, string phrase) =>
        Assert.Contains(
            phrase,
            Toml($"outcome = 'Y'\n[[stage]]\ntreatment = 'A'\n{keys}")
                .FailsOn(Study($"{Randomised}; Y ~ normal(0, 1)", patients: 20))
                .Message
        );

    private static Table Study(string statements, int patients = 300, int covariates = 20, long seed = 1) =>
        Generate(
            string.Concat(Enumerable.Range(1, covariates).Select(j => $"x{j} ~ normal(0, 1)\n")) + statements,
            patients,
            seed
        );

    private static Table[] Studies(int count, string statements, int patients = 300) =>
        [.. Enumerable.Range(1, count).Select(seed => Study(statements, patients, seed: seed))];

    private static Solution Solve(Model model, Table data, Method method) =>
        method.Estimator().Solve(Cohort.Prepare(model, data, []).For(method), new FitOptions { Method = method });

    private static Cohort Select(Model model, Table data, Method method = Method.ALearning) => Solve(model, data, method).Cohort;

    private static string[] Kept(Model model, Table data, Method method = Method.ALearning) =>
        [.. Select(model, data, method).Stages[0].Contrast.Names.Skip(1)];
}
