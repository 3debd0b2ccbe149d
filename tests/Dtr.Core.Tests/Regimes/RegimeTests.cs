namespace Dtr.Core.Tests;

public class RegimeTests
{
    private static readonly Fit Depression = ReferenceModel("depression").FitTo(Example("depression"));
    private static readonly Fit ThreeArm = ReferenceModel("three-arm").FitTo(Example("three-arm"), Method.ALearning);

    [Fact]
    public void The_next_decision_follows_the_last_treatment_given()
    {
        History start = History.Empty.With("slope0", 0).With("qids_entry", 20);
        History midstream = start.With("tx1", "AUGMENT");

        Assert.Equal((1, "switch"), Advice(start));
        Assert.Equal(new Undetermined(2, "'qids_mid' is missing"), Regimes.Recommend(Depression.Regime, midstream));
        Assert.Equal((2, "switch"), Advice(midstream.With("qids_mid", 15)));
        Assert.Equal((2, "switch"), Advice(History.Empty.With("tx1", "switch").With("qids_entry", "20").With("QIDS_MID", 15)));
        Assert.Equal(
            new NoDecision("not eligible for tx2"),
            Regimes.Recommend(Depression.Regime, midstream.With("qids_mid", 4).With("tx2", "none"))
        );
        Assert.Equal(
            new NoDecision("every treatment has been given"),
            Regimes.Recommend(Depression.Regime, midstream.With("qids_mid", 15).With("tx2", "switch"))
        );

        static (int, string) Advice(History history) =>
            Assert.IsType<Treat>(Regimes.Recommend(Depression.Regime, history)) is var treat
                ? (treat.Stage, treat.Option)
                : default;
    }

    [Fact]
    public void Where_the_contrast_is_one_coefficient_the_advantage_is_that_coefficient()
    {
        Estimate coefficient = Depression.Stages[0].Contrast[0].Estimate;

        Advantage advantage = ((Treat)Regimes.Recommend(Depression.Regime, History.Empty.With("slope0", 0))).Advantage.Value;

        Assert.Equal("augment", advantage.Over);
        AssertClose(
            [coefficient.Value, coefficient.Interval.Value.Lower],
            [advantage.Estimate.Value, advantage.Estimate.Interval.Value.Lower],
            1e-12
        );
    }

    [Fact]
    public void The_advantage_over_the_next_best_of_three_is_a_coefficient_of_the_refitted_model()
    {
        Model fromLow = ReferenceModel("three-arm")
            .With(1, stage => stage with { Options = ["low", "diet", "high"], Contrast = "~ I(age - 45)" });
        Estimate highOverLow = fromLow.FitTo(Example("three-arm"), Method.ALearning).Stages[0].Contrast[2].Estimate;

        var advice = (Treat)Regimes.Recommend(ThreeArm.Regime, History.Empty.With("age", 45).With("egfr", 90));

        Assert.Equal(("high", "low"), (advice.Option, advice.Advantage.Value.Over));
        AssertClose(
            [-highOverLow.Value, highOverLow.StandardError.Value],
            [advice.Advantage.Value.Estimate.Value, advice.Advantage.Value.Estimate.StandardError.Value],
            1e-9
        );
    }

    [Fact]
    public void A_row_that_cannot_be_served_gets_a_reason_and_the_others_are_served()
    {
        Table patients = Csv("sbp,first,site\n140,low,north\n140,surgery,north\nhigh,low,north\n,low,north\n400,low,east\n");

        ValueList<Recommendation> advice = Regimes.RecommendAll(ThreeArm.Regime, patients).Unwrap();

        Assert.Equal([], Assert.IsType<Treat>(advice[0]).OutsideRange);
        Assert.Equal(
            new Undetermined(1, "first is 'surgery', which is not among its options 'diet', 'low' and 'high'"),
            advice[1]
        );
        Assert.Equal(
            new Undetermined(2, "first is 'surgery', a level that the data did not have"),
            Regimes.RecommendAllAt(2, ThreeArm.Regime, patients).Unwrap()[1]
        );
        Assert.Equal(new Undetermined(2, "'sbp' should be a number, but is 'high'"), advice[2]);
        Assert.Equal(new Undetermined(2, "'sbp' is missing"), advice[3]);
        Assert.Equal(["sbp", "site"], Assert.IsType<Treat>(advice[4]).OutsideRange);
    }

    [Theory]
    [InlineData("X - 1.5", "~ X", "give 1 if X > 1.5, otherwise 0")]
    [InlineData("1.5 - X", "~ X", "give 1 if X < 1.5, otherwise 0")]
    [InlineData("X + 1", "~ X", "give 1 (for X in the data's range, 0 to 4)")]
    [InlineData("-2", "~ 1", "give 0 to everyone")]
    [InlineData("1 - (X - 2)^2", "~ X + I(X^2)", "give 1 if 1 < X < 3, otherwise 0 (for X in the data's range, 0 to 4)")]
    [InlineData("G - 0.5", "~ G", "when G = 0: give 0|when G = 1: give 1")]
    [InlineData("X - 1 - G", "~ X + G", "when G = 0: give 1 if X > 1, otherwise 0|when G = 1: give 1 if X > 2, otherwise 0")]
    [InlineData("0.5 - 2*X + Z", "~ X + Z", "give 1 if 0.5 - 2*X + 1*Z > 0, otherwise 0")]
    [InlineData("T - 1700000001.25", "~ T", "give 1 if T > 1700000001.25, otherwise 0")]
    public void A_rule_is_put_in_words(string effect, string contrast, string words)
    {
        Table data = Generate(
            $"U ~ uniform(-1, 5); X = pmin(4, pmax(0, U)); T = X + 1.7e9; Z ~ normal(0, 1); G ~ bernoulli(0.5); A ~ bernoulli(0.5); Y = A*({effect})",
            200
        );

        Assert.Equal(words.Split('|'), OneStage(contrast: contrast).FitTo(data).Stages[0].Rule);
    }

    [Fact]
    public void A_rule_among_three_options_says_what_to_do_when_one_is_not_feasible() =>
        Assert.Equal(
            [
                "give high if age < 60.26, otherwise low",
                "high is feasible only if egfr >= 60; if not, give low (for age in the data's range, 28 to 99)",
            ],
            ThreeArm.Stages[0].Rule
        );

    [Fact]
    public void A_summary_tree_recovers_a_true_threshold_rule()
    {
        Table data = Generate("X ~ uniform(0, 10); Z ~ normal(0, 1); A ~ bernoulli(0.5); Y ~ normal(Z + A*(X - 6), 1)", 5000);

        TreeSummary tree = OneStage("~ X + Z", "~ ns(X, 3) + Z")
            .FitTo(data, new FitOptions { TreeDepth = 1 })
            .Stages[0]
            .Tree.Value;

        var split = Assert.IsType<DecisionSplit>(tree.Root);
        Assert.Equal(6, Parse(split.Condition.Replace("X < ", "")), 0.2);
        Assert.Equal(["0", "1"], [((DecisionLeaf)split.Yes).Option, ((DecisionLeaf)split.No).Option]);
        Assert.InRange(tree.Agreement, 0.99, 1);
        Assert.InRange(tree.Loss, 0, 1e-3);
    }

    [Fact]
    public void A_tree_that_is_too_shallow_reports_what_it_loses()
    {
        Table data = Generate("X ~ uniform(0, 4); A ~ bernoulli(0.5); Y = A*(1 - (X - 2)^2)", 400);
        Model model = OneStage(contrast: "~ X + I(X^2)");
        TreeSummary Tree(int depth) => model.FitTo(data, new FitOptions { TreeDepth = depth }).Stages[0].Tree.Value;

        var split = (DecisionSplit)Tree(1).Root;
        double[] xs = data.Find("X").Numbers;
        double[] lost =
        [
            .. from x in xs
            let leaf = (DecisionLeaf)(x < Parse(split.Condition[4..]) ? split.Yes : split.No)
            let effect = 1 - ((x - 2) * (x - 2))
            select Math.Max(effect, 0) - (leaf.Option == "1" ? effect : 0),
        ];

        Assert.Equal(lost.Average(), Tree(1).Loss, 1e-10);
        Assert.Equal(lost.Count(loss => loss == 0) / 400.0, Tree(1).Agreement);
        Assert.True(Tree(2).Loss < Tree(1).Loss / 10);
    }

    [Fact]
    public void A_rule_that_a_small_tree_can_state_gets_that_tree()
    {
        TreeSummary tree = ReferenceModel("three-arm")
            .FitTo(Example("three-arm"), ThreeArm.Options with { TreeDepth = 4 })
            .Stages[0]
            .Tree.Value;

        Assert.Equal((1, 0), (tree.Agreement, tree.Loss));
        Assert.Equal(2, Leaves(tree.Root));

        static int Leaves(DecisionNode node) => node is DecisionSplit split ? Leaves(split.Yes) + Leaves(split.No) : 1;
    }

    [Fact]
    public void Any_number_of_threads_get_the_same_advice()
    {
        History Patient(int index) => History.Empty.With("age", 30 + (index % 60)).With("egfr", 40 + (index % 50));

        Assert.Equal(
            Enumerable.Range(0, 3000).Select(index => Regimes.Recommend(ThreeArm.Regime, Patient(index))),
            Enumerable.Range(0, 3000).AsParallel().AsOrdered().Select(index => Regimes.Recommend(ThreeArm.Regime, Patient(index)))
        );
    }

    [Fact]
    public void A_definition_whose_parts_do_not_fit_is_refused()
    {
        RegimeDefinition whole = ThreeArm.Regime.Definition;
        RuleDefinition rule = whole.Rules[0];
        var contrast = (LinearContrast)rule.Contrast;
        RuleDefinition[] damaged =
        [
            rule with
            {
                Treatment = "other",
            },
            rule with
            {
                Arms = ["low", "diet", "high"],
            },
            rule with
            {
                Feasible = [new("none", "age > 1")],
            },
            rule with
            {
                Contrast = contrast with { Coefficients = [1, 2, 3] },
            },
            rule with
            {
                Contrast = contrast with { Coefficients = [1, 2, 3, double.NaN] },
            },
            rule with
            {
                Contrast = contrast with { Coding = contrast.Coding with { Variables = [] } },
            },
        ];

        Assert.All(damaged, one =>
            Assert.Contains(
                "damaged",
                Assert.Throws<ProblemException>(() => Regime.Create(whole with { Rules = [one, whole.Rules[1]] })).Message
            )
        );
    }
}
