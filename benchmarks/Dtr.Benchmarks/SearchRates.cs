using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Benchmarks;

/// <summary>Prints, as Markdown, how often tailoring is claimed, and how much value each method loses, in trials whose truth is known.</summary>
internal static class SearchRates
{
    private const double MostFalseClaims = 0.07;

    private const string Covariates = """
        X1 ~ normal(0, 1)
        X2 ~ normal(0, 1)
        X3 ~ normal(0, 1)
        """;

    private const string Terms = "~ X1 + X2 + X3";

    private static readonly Method[] Five = [Method.QLearning, Method.ALearning, Method.Dwols, Method.PolicyTree, Method.Owl];

    private static readonly (string Label, bool Helps, string Scenario)[] Claims =
    [
        ("No effect", false, OneStage("0")),
        ("An effect of 0.3 for everyone", false, OneStage("0.3")),
        ("An effect of 1 for everyone", false, OneStage("1")),
        ("An effect of 1 for half, and none for the rest", false, OneStage("(X1 > 0)")),
        ("Two stages, no effect", false, TwoStages("0", "0")),
        ("Two stages, effects of 0.5 and 0 for everyone", false, TwoStages("0.5", "0")),
        ("An effect of 1 for half, in 20 clusters", false, Clustered()),
        ("An effect of X1", true, OneStage("X1")),
    ];

    private static readonly (string Label, string Effect, string Main)[] Losses =
    [
        ("A box: 2 if X1 > -0.5 and X2 < 0.5, and otherwise -2", "ifelse(X1 > -0.5 & X2 < 0.5, 2, -2)", "X1"),
        ("A line: X1 - X2, with 2 abs(X1) missing from main", "X1 - X2", "2 * abs(X1)"),
        ("A line: X1 - X2, with 2 X1^2 missing from main", "X1 - X2", "2 * X1^2"),
    ];

    /// <summary>False if tailoring was claimed too often where it does not help.</summary>
    public static bool Print(int trials)
    {
        Comparison.Table($"Percent of {trials} trials that claim tailoring", "Truth", "Five methods", "policy-tree", "owl");
        bool holds = true;
        foreach ((string label, bool helps, string scenario) in Claims)
        {
            var cell = ScenarioCell.Create(ScenarioFiles.Parse(scenario));
            double[] shares = Means(trials, trial => Claimed(cell, trial));
            holds &= helps || shares.Max() <= MostFalseClaims;
            Comparison.Row(label, [.. shares.Select(share => 100 * share)]);
        }

        Comparison.Table(
            "Mean value lost against the best rule, in hundredths",
            ["True effect", .. Five.Select(method => method.Key())]
        );
        foreach ((string label, string effect, string main) in Losses)
        {
            var cell = ScenarioCell.Create(ScenarioFiles.Parse(OneStage(effect, main, patients: 1_000)));
            Comparison.Row(label, [.. Means(Math.Max(1, trials / 10), trial => Lost(cell, trial)).Select(loss => 100 * loss)]);
        }

        return holds;
    }

    private static double[] Means(int trials, Func<uint, double[]> figures)
    {
        double[][] all = [.. Enumerable.Range(1, trials).AsParallel().AsOrdered().Select(trial => figures((uint)trial))];
        return [.. all[0].Select((_, column) => all.Average(row => row[column]))];
    }

    /// <summary>1 for a claim: by the five methods together, and by each search as if it were the only one.</summary>
    private static double[] Claimed(ScenarioCell cell, uint trial)
    {
        SideBySideReport report = Estimation.FitSideBySide(
            cell.Scenario.Model,
            cell.Generate(seed: 1, trial),
            Five,
            new FitOptions { CrossFit = true },
            new() { Threads = 1 }
        );
        IEnumerable<bool> alone = report
            .Reports.Where(each => each.Fit.Options.Method.Searches())
            .Select(each => TailoringTest.Alone(each.Analysis.CrossFitted!).Level == NoteLevel.Info);
        return [.. alone.Prepend(report.Ranking.Value.Tailoring.Helps).Select(claim => claim ? 1.0 : 0)];
    }

    /// <summary>Each method's mean loss on fresh patients: the size of the true effect, wherever it gives the worse option.</summary>
    private static double[] Lost(ScenarioCell cell, uint trial)
    {
        Cohort cohort = Cohort.Prepare(cell.Scenario.Model, cell.Generate(seed: 1, trial), []);
        Table fresh = cell.Generate(seed: 2, trial);
        double[] effects = fresh.Find("Effect")!.Numbers;
        return Array.ConvertAll(Five, method =>
        {
            Solution solution = method.Estimator().Solve(cohort.For(method), new FitOptions { Method = method });
            ValueList<Recommendation> advice = Regimes
                .RecommendAllAt(1, RegimeBuilder.From(solution, sandwich: null), fresh)
                .OrThrow();
            return advice
                .Cast<Treat>()
                .Zip(effects, (treat, effect) => Math.Max(0, treat.Option == "1" ? -effect : effect))
                .Average();
        });
    }

    private static string OneStage(string effect, string main = "X1", int patients = 300) =>
        $""""
            n = {patients}
            outcome = "Y"
            generate = """
            {Covariates}
            A ~ bernoulli(expit(0.7 * X1))
            Effect = {effect}
            Y ~ normal({main} + A * Effect, 1)
            """
            {Stage("A", Terms, "~ X1")}
            """";

    private static string Clustered() =>
        $""""
            n = 300
            outcome = "Y"
            cluster = "Site"
            generate = """
            {Covariates}
            Site = ceiling(20 * pnorm(X3))
            A ~ bernoulli(0.5)
            Y ~ normal(X1 + sin(7 * Site) + A * (X1 > 0), 1)
            """
            {Stage("A", Terms, "~ 1")}
            """";

    private static string TwoStages(string first, string second) =>
        $""""
            n = 300
            outcome = "Y"
            generate = """
            {Covariates}
            A1 ~ bernoulli(0.5)
            A2 ~ bernoulli(0.5)
            Y ~ normal(X1 + A1 * {first} + A2 * {second}, 1)
            """
            {Stage("A1", Terms, "~ 1")}
            {Stage("A2", $"{Terms} + A1", "~ 1")}
            """";

    private static string Stage(string treatment, string terms, string propensity) =>
        $"""
            [[stage]]
            treatment = "{treatment}"
            main = "{terms}"
            contrast = "{terms}"
            propensity = "{propensity}"
            """;
}
