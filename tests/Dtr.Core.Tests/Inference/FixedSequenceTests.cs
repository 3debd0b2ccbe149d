namespace Dtr.Core.Tests;

public class FixedSequenceTests
{
    [Theory]
    [InlineData(Method.QLearning, 1)]
    [InlineData(Method.Regret, 1)]
    [InlineData(Method.QLearning, 2)]
    [InlineData(Method.ALearning, 2)]
    [InlineData(Method.Regret, 2)]
    public void Reusing_a_solution_gives_the_values_of_solving_afresh(Method method, int stages)
    {
        Model model = ReferenceModel("hiv");
        Solution solution = Solve(model with { Stages = [.. model.Stages.Take(stages)] }, Example("hiv"), method);

        (Solution reused, Sandwich sandwich) = new FixedSequences(solution, new Sandwich(solution)).Solve([
            .. Enumerable.Repeat(1, stages),
        ]);

        Solution afresh = reused.Induction.Solve();
        MeanEstimate expected = new Augmentation(afresh).Mean(new Sandwich(afresh));
        MeanEstimate actual = new Augmentation(reused).Mean(sandwich);
        AssertClose([expected.Value, expected.StandardError], [actual.Value, actual.StandardError], 1e-9);
    }

    [Fact]
    public void A_report_of_fifty_options_solves_a_single_stage_only_once()
    {
        Solution solution = Solve(new Model("Y", [Randomised("A")]), ManyOptions(500), Method.QLearning);
        var sandwich = new Sandwich(solution);
        var sequences = new FixedSequences(solution, sandwich);

        (Solution fixedCare, Sandwich itsSandwich) = sequences.Solve([49]);

        Assert.Equal(50, sequences.Choose(forReport: true, []).Count);
        Assert.Same(solution.Stages[0].FittedModel, fixedCare.Stages[0].FittedModel);
        Assert.Same(sandwich, itsSandwich);
    }

    [Fact]
    public void A_report_of_large_stages_compares_the_commonest_sequences_and_says_so()
    {
        Table data = ManyOptions(3000).With("B", row => row % 50 == 7 ? 7 : row / 50 % 50);
        Solution solution = Solve(new Model("Y", [Randomised("A"), Randomised("B")]), data, Method.QLearning);
        var sequences = new FixedSequences(solution, new Sandwich(solution));
        List<Note> notes = [];

        List<int[]> chosen = sequences.Choose(forReport: true, notes);

        Assert.InRange(chosen.Count, 4, 49);
        Assert.Contains([7, 7], chosen);
        Assert.Contains("'dtr evaluate' compares them all", notes[^1].Message);
        Assert.Equal(50, sequences.Choose(forReport: false, []).Count);
    }

    private static Stage Randomised(string treatment) =>
        new(treatment)
        {
            Main = "~ X",
            Contrast = "~ X",
            Propensity = new KnownPropensities([
                .. Enumerable.Range(0, 50).Select(option => new OptionExpression($"{option}", "0.02")),
            ]),
        };

    private static Table ManyOptions(int patients) =>
        Generate("X ~ normal(0, 1); Y ~ normal(X, 1)", patients).With("A", row => row % 50);

    private static Solution Solve(Model model, Table data, Method method)
    {
        var options = new FitOptions { Method = method };
        return new Induction(
            Nuisance.Weigh(Cohort.Prepare(model, data, [])).WithPropensities(options),
            method.Estimator(),
            options,
            default
        ).Solve();
    }
}
