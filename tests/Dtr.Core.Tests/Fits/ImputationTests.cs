using Dtr.IO;
using static Dtr.Core.Tests.Samples;

namespace Dtr.Core.Tests;

public sealed class ImputationTests
{
    private const int Patients = 140;

    private static readonly Table Stacked = DataFile.Read(Repository.File("tests/data/mice/data.csv"));
    private static readonly Model Pooled = ModelFile
        .Read(Repository.File("tests/data/mice/model.toml"))
        .With(2, stage => stage with { Main = "~ X1 * A1 + X2" });

    [Theory]
    [InlineData("three-arm", "three-arm", Method.ALearning)]
    [InlineData("depression", "depression", Method.QLearning)]
    [InlineData("three-stage", "three-stage", Method.Dwols)]
    [InlineData("hiv", "hiv", Method.Regret)]
    public void Copies_of_one_data_set_give_its_own_results(string model, string data, Method method)
    {
        Table one = Example(data);
        Table copies = one.Take([.. Enumerable.Range(0, 3 * one.RowCount).Select(row => row % one.RowCount)])
            .With("set", row => 1 + (row / one.RowCount));
        var options = new FitOptions { Method = method, TreeDepth = 2 };

        Fit plain = ReferenceModel(model).FitTo(one, options);
        Fit pooled = (ReferenceModel(model) with { Imputation = "set" }).FitTo(copies, options);

        AssertClose(Figures(plain), Figures(pooled), 1e-9);
        Assert.Equal(plain.Sample with { Imputations = 3 }, pooled.Sample);
        Assert.Equal(plain.Stages.Select(Summary), pooled.Stages.Select(Summary));
        Assert.All(pooled.Stages, stage => Assert.Equal(0, stage.Disagreement.Value));

        static object Summary(StageFit stage) =>
            (stage.Patients, stage.Received, stage.Recommended, stage.Rule, stage.Tree.Value.Root);
    }

    [Theory]
    [InlineData(".id")]
    [InlineData("_mi_id")]
    [InlineData("patient")]
    public void Patients_are_matched_by_name_in_any_order(string identifier)
    {
        // The first set keeps its order, which decides the folds.
        int[] later = [.. Enumerable.Range(2 * Patients, 4 * Patients)];
        new Random(1).Shuffle(later);
        Table shuffled = Without(Stacked, ".id").With(identifier, row => Stacked.Number(".id", row)).Take([.. later, .. Rows(1)]);

        (Fit expected, Fit actual) = (Pooled.FitTo(Stacked), Pooled.FitTo(shuffled));

        AssertClose(Figures(expected), Figures(actual), 1e-12);
        Assert.Equal(expected.Stages.Select(stage => stage.Disagreement), actual.Stages.Select(stage => stage.Disagreement));
    }

    [Fact]
    public void What_a_formula_learns_is_common_to_the_sets()
    {
        double[] all = [.. Enumerable.Range(Patients, 5 * Patients).Select(row => Stacked.Number("X1", row)).Order()];
        string written = $"~ I(X1 - {Numerals.Exact(all.Average())}) + I(X1 > {Numerals.Exact(Summaries.Quantile(all, 0.3))})";

        Fit learnt = WithContrast("~ scale(X1, scale = FALSE) + I(X1 > quantile(X1, 0.3))").FitTo(Stacked);

        AssertClose(Figures(WithContrast(written).FitTo(Stacked)), Figures(learnt), 1e-9);
        AssertClose(
            Advantages(WithContrast("~ X1 + I(X1^2)").FitTo(Stacked), Stacked),
            Advantages(WithContrast("~ poly(X1, 2)").FitTo(Stacked), Stacked),
            1e-9
        );
    }

    [Fact]
    public void A_covariate_far_from_zero_leaves_the_advantages_and_their_errors_alone()
    {
        Table shifted = Stacked.With("X1", row => Stacked.Number("X1", row) + 1e8);

        AssertClose(Advantages(Pooled.FitTo(Stacked), Stacked), Advantages(Pooled.FitTo(shifted), shifted), 1e-5);
    }

    [Fact]
    public void Counts_are_the_pooled_regimes_and_add_up_when_eligibility_is_imputed()
    {
        Model model = Pooled.With(2, stage => stage with { Eligible = "R == 0 & Z > 1" });
        Table completed = Stacked.Take([.. Enumerable.Range(Patients, 5 * Patients)]);

        Fit fit = model.FitTo(Stacked, new FitOptions { TreeDepth = 2 });

        StageFit stage = fit.Stages[1];
        string[] advice = fit.Advice(completed, 2);
        Assert.InRange(stage.Patients - (advice.Count(option => option is not null) / 5.0), -0.5, 0.5);
        Assert.All(stage.Recommended, option =>
            Assert.InRange(option.Count - (advice.Count(own => own == option.Label) / 5.0), -0.9, 0.9)
        );
        Assert.Equal(stage.Patients, stage.Recommended.Sum(option => option.Count));
        Assert.Equal(stage.Patients, stage.Received.Sum(option => option.Count));
        Assert.Equal(stage.Patients, Leaves(stage.Tree.Value.Root));
        Assert.Equal(advice, Enumerable.Range(0, completed.RowCount).Select(new RuleReader(stage.Rule, completed).Option));

        static int Leaves(DecisionNode node) =>
            node is DecisionSplit split ? Leaves(split.Yes) + Leaves(split.No) : ((DecisionLeaf)node).Patients;
    }

    [Fact]
    public void Nonlinear_parameters_are_pooled_as_the_same_linear_coefficients_are()
    {
        Model nonlinear = Pooled.With(2, stage => stage with { Contrast = "a + b * X2", Start = [new("a", 0), new("b", 0)] });

        AssertClose(Advantages(Pooled.FitTo(Stacked), Stacked, 2), Advantages(nonlinear.FitTo(Stacked), Stacked, 2), 1e-7);
    }

    [Fact]
    public void A_shared_coefficient_has_one_interval()
    {
        Model shared = Pooled with
        {
            Stages = [.. Pooled.Stages.Select(stage => stage with { Shared = [new("c", "(Intercept)")] })],
        };

        Interval[] intervals = [.. shared.FitTo(Stacked).Stages.Select(stage => stage.Contrast[0].Estimate.Interval.Value)];

        AssertClose([intervals[0].Lower, intervals[0].Upper], [intervals[1].Lower, intervals[1].Upper], 1e-9);
    }

    [Fact]
    public void Dropout_models_are_pooled_with_their_own_degrees_of_freedom()
    {
        Table lost = Stacked.With("Y", row => row % Patients % 6 == 0 ? double.NaN : Stacked.Number("Y", row));
        Model model = Pooled.With(2, stage => stage with { Dropout = "~ X2" }) with { Missing = MissingData.Ipw };
        Estimate[] slopes =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(set =>
                    (model with { Imputation = default }).FitTo(lost.Take([.. Rows(set)])).Stages[1].Dropout[1].Estimate
                ),
        ];

        Fit fit = model.FitTo(lost);

        // All 100 eligible patients are at risk, and the model has 2 coefficients.
        (Estimate expected, Estimate actual) = (RubinsRules.Pool(slopes, 98, 0.95), fit.Stages[1].Dropout[1].Estimate);
        AssertClose([expected.Value, expected.Interval.Value.Upper], [actual.Value, actual.Interval.Value.Upper], 1e-9);
        Assert.Equal((116, 24), (fit.Sample.Patients, fit.Sample.Reweighted));
    }

    [Fact]
    public void Sets_that_differ_in_their_patients_are_refused()
    {
        int row = (3 * Patients) + 16;
        Table lacking = Stacked.Take([.. Enumerable.Range(0, Stacked.RowCount).Where(other => other != row)]);

        Refuses(lacking, "differ in their patients", "'17' in '.id' is in imputation 1 (line 158", "but not in imputation 3");
        Refuses(Without(lacking, ".id"), "imputation 1 has 140 rows, but imputation 3 has 139");
        Refuses(Change(".id", row, 999), "'17' in '.id'", "not in imputation 3");
        Refuses(Stacked.Take([.. Enumerable.Range(0, Stacked.RowCount), row]), "is on 2 rows of imputation 3");
        Refuses(
            Change("Y", row, double.NaN),
            "is analysed in imputation 1 (line 158",
            "is left out for a missing value or a weight of 0 in imputation 3"
        );
    }

    [Fact]
    public void Sets_that_hold_only_the_incomplete_patients_are_refused()
    {
        bool IsKept(int row) =>
            row < Patients || double.IsNaN(Stacked.Number("Y", row % Patients) + Stacked.Number("X1", row % Patients));

        Refuses(Stacked.Take([.. Enumerable.Range(0, Stacked.RowCount).Where(IsKept)]), "is in imputation 0", "mi convert flong");
    }

    [Fact]
    public void The_sets_must_be_numbered_and_several()
    {
        Refuses(Change(".imp", 300, double.NaN), "'.imp' is missing in line 302");
        Refuses(Stacked.Take([.. Rows(0), .. Rows(1)]), "1 completed data set,", "at least 2");
        AssertMentions(
            (Pooled with { Imputation = ".impp" }).FailsOn(Stacked).Message,
            "imputation: There is no column '.impp'",
            "'.imp'"
        );
    }

    [Fact]
    public void A_set_that_cannot_be_fitted_is_named_and_never_left_out()
    {
        Table rare = Stacked.WithTexts("G", row => row / Patients != 4 && row % 7 == 0 ? "c"
            : row % 2 == 0 ? "a"
            : "b");

        string message = Pooled.With(1, stage => stage with { Main = "~ X1 + G" }).FailsOn(rare).Message;

        Assert.StartsWith("Imputation 4: Stage 1 (A1), main: The term Gc does not vary", message);
        Assert.DoesNotContain("stacked", message);
    }

    [Fact]
    public void Each_finding_is_noted_once_and_counts_patients()
    {
        Table sited = Stacked.WithTexts("G", row => row % Patients < (row / Patients == 2 ? 7 : 6) ? "rare" : "usual");

        Fit fit = WithContrast("~ X1 + G").FitTo(sited, Method.Dwols);

        Assert.Single(fit.Notes, note => note.Message.Contains("added to main", StringComparison.Ordinal));
        Assert.Single(fit.Notes, note => note.Message.Contains("Imputation 0", StringComparison.Ordinal));
        Note thin = Assert.Single(fit.Notes, note => note.Message.Contains("evidence is thin", StringComparison.Ordinal));
        Assert.EndsWith("(In imputation 1, and likewise in 4 of the other 4.)", thin.Message);
        Assert.DoesNotContain(fit.Notes, note => note.Message.Contains("Each row is taken", StringComparison.Ordinal));
    }

    [Fact]
    public void Findings_about_different_stages_or_columns_stay_apart()
    {
        Note[][] notes =
        [
            [Note.Info("Stage 1 (A): 1 patient."), Note.Info("'x1' has 3.")],
            [Note.Info("Stage 1 (A): 1,200 patients."), Note.Info("Stage 2 (A): 1 patient."), Note.Info("'x2' has 3.")],
        ];

        Assert.Equal(
            [
                "Stage 1 (A): 1 patient. (In imputation 1, and likewise in 1 of the other 1.)",
                "'x1' has 3. (Only in imputation 1 of the 2.)",
                "Stage 2 (A): 1 patient. (Only in imputation 2 of the 2.)",
                "'x2' has 3. (Only in imputation 2 of the 2.)",
            ],
            ImputationNotes.Merge(["1", "2"], notes).Select(note => note.Message)
        );
    }

    [Fact]
    public void A_complete_set_numbered_zero_and_patients_repeated_within_a_set_draw_warnings()
    {
        Table fromZero = Stacked
            .Take([.. Rows(1), .. Rows(2), .. Rows(3)])
            .With(".imp", row => row / Patients)
            .With("A2", row => row % 2);
        Table twice = Without(Stacked, "clinic").With(".id", row => row % (Patients / 2));

        Assert.Contains(Warnings(Pooled.FitTo(fromZero)), text =>
            text.Contains("number the sets from 1", StringComparison.Ordinal)
        );
        Assert.Contains(Warnings(Pooled.FitTo(twice)), text =>
            text.Contains("140 rows have 70 identifiers", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(".imp")]
    [InlineData("_mi_m")]
    [InlineData("_Imputation_")]
    [InlineData("Imputation_")]
    public void Stacked_sets_without_the_key_draw_a_warning(string column)
    {
        Table built = Table.Create(Without(Stacked, ".imp").With(column, row => row / Patients).Columns).Unwrap();

        Fit fit = (Pooled with { Imputation = default }).FitTo(built);

        Assert.Single(Warnings(fit), text => text.Contains($"set imputation = \"{column}\"", StringComparison.Ordinal));
    }

    [Fact]
    public void A_regime_judged_on_its_own_imputations_is_said_to_be_flattered()
    {
        Evaluation evaluation = Learning.Evaluate(new(), Pooled, Pooled.FitTo(Stacked).Regime, Stacked).Unwrap();

        Note flattered = Assert.Single(evaluation.Notes, note =>
            note.Message.Contains("these same patients", StringComparison.Ordinal)
        );
        Assert.DoesNotContain("imputation", flattered.Message);
    }

    [Fact]
    public void An_estimate_that_the_imputed_values_all_but_determine_has_no_interval()
    {
        Estimate pooled = RubinsRules.Pool([Wald.Tested(0, 0.05, 0.95), Wald.Tested(1, 0.05, 0.95)], 100, 0.95);

        // From R: mice:::barnard.rubin(2, 0.5, 0.7525, 100), at which qt(0.975) is 52,230.
        AssertClose(
            [0.246125342293, Math.Sqrt(0.7525)],
            [pooled.Pooling.Value.DegreesOfFreedom, pooled.StandardError.Value],
            1e-10
        );
        Assert.False(pooled.Interval.HasValue);
    }

    private static IEnumerable<int> Rows(int set) => Enumerable.Range(set * Patients, Patients);

    private static Table Without(Table table, string name) =>
        table with
        {
            Columns = [.. table.Columns.Where(column => column.Name != name)],
        };

    private static Table Change(string name, int row, double value) =>
        Stacked.With(name, own => own == row ? value : Stacked.Number(name, own));

    private static Model WithContrast(string contrast) => Pooled.With(1, stage => stage with { Contrast = contrast });

    private static void Refuses(Table data, params string[] phrases) => AssertMentions(Pooled.FailsOn(data).Message, phrases);

    private static IEnumerable<string> Warnings(Fit fit) =>
        fit.Notes.Where(note => note.Level == NoteLevel.Warning).Select(note => note.Message);

    private static IEnumerable<double> Figures(IEnumerable<Estimate> estimates) =>
        estimates.SelectMany(estimate => (double[])[estimate.Value, estimate.StandardError.Value]);

    private static IEnumerable<double> Figures(Fit fit) =>
        Figures(
            fit.Stages.SelectMany(stage => stage.Main.Concat(stage.Contrast).Concat(stage.Propensity).Concat(stage.Dropout))
                .Select(row => row.Estimate)
                .Concat([
                    fit.Value.Plugin,
                    fit.Value.Aipw.Value,
                    fit.Value.Ipw.Value,
                    .. fit.Value.CrossFittedAipw.AsEnumerable(),
                ])
        );

    private static IEnumerable<double> Advantages(Fit fit, Table data, int stage = 1) =>
        Figures(
            Regimes
                .RecommendAllAt(stage, fit.Regime, data.Take([.. Rows(1)]))
                .Unwrap()
                .OfType<Treat>()
                .Select(advice => advice.Advantage.Value.Estimate)
        );
}
