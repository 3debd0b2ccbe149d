using FsCheck.Xunit;

namespace Dtr.Core.Tests;

/// <summary>Sampling weights and clusters.</summary>
[Properties(Replay = "2014,43", QuietOnSuccess = true)]
public class SamplingTests
{
    private static readonly Method[] Regressions = [Method.QLearning, Method.ALearning, Method.Dwols, Method.Regret];

    private const string Trial = """
        X ~ normal(0, 1); A1 ~ bernoulli(expit(0.4*X)); Z ~ normal(X, 1); A2 ~ bernoulli(expit(0.3*Z))
        Stays ~ bernoulli(expit(2 + 0.5*X)); Full ~ normal(X + A1*(0.5 - X) + A2*Z, 1); Y = ifelse(Stays, Full, NA)
        Copies ~ categorical(c(0, 1, 2, 3), c(1, 3, 3, 2))
        """;

    private static readonly Model TwoStages = Toml(
        """
        outcome = "Y"
        missing = "ipw"
        [[stage]]
        treatment = "A1"
        main = "~ X"
        contrast = "~ X"
        propensity = "~ X"
        dropout = "~ 1"
        [[stage]]
        treatment = "A2"
        main = "~ X*A1 + Z"
        contrast = "~ Z"
        propensity = "~ Z"
        dropout = "~ X"
        """
    );

    private static readonly Model Clinics = Toml(
        "outcome = 'y'\nweights = 'w'\ncluster = 'clinic'\n[[stage]]\ntreatment = 'a2'\nmain = '~ x1 + x2'\ncontrast = '~ x2'"
    );

    private static readonly FitOptions Corrected = new() { Intervals = new() { SmallSample = true } };

    [Fact]
    public void Errors_by_cluster_are_those_of_the_sandwich_package_and_the_corrected_ones_those_of_the_jackknife()
    {
        var r = FromR("clusters.tsv").ToDictionary(line => line[0], line => line[1..].Select(Parse));

        Estimate[] plain = Clinics.FitTo(Example("clinics")).Stages[0].Estimates();
        Fit fit = Clinics.FitTo(Example("clinics"), Corrected);

        Estimate[] corrected = fit.Stages[0].Estimates();
        AssertClose(r["estimates"], plain.Select(each => each.Value), 1e-11);
        AssertClose(r["plain"], plain.Select(each => each.StandardError.Value), 1e-11);
        AssertClose(r["corrected"], corrected.Select(each => each.StandardError.Value), 1e-11);
        AssertClose(r["upper"], corrected.Select(each => each.Interval.Value.Upper), 1e-10);
        AssertClose(r["p"], corrected.Select(each => each.PValue.Value), 1e-10);
        AssertClose(r["observed"], [fit.Value.Observed.Value, fit.Value.Observed.StandardError.Value], 1e-11);
    }

    [Property(MaxTest = 24)]
    public void Whole_number_weights_give_the_estimates_of_repeated_rows(int seed, byte which)
    {
        Method method = Regressions[which % Regressions.Length];
        Table data = Generate(Trial, 250, seed);

        Fit weighted = (TwoStages with { Weights = "Copies" }).FitTo(data, method);

        Fit repeated = TwoStages.FitTo(Repeated(data), method);
        AssertClose(All(repeated).Select(each => each.Value), All(weighted).Select(each => each.Value), 1e-8);
    }

    [Property(MaxTest = 24)]
    public void A_cluster_of_copies_is_one_weighted_patient(int seed, byte which)
    {
        Method method = Regressions[which % Regressions.Length];
        Table data = Generate(Trial, 250, seed).With("Id", row => row);

        Fit clustered = (TwoStages with { Cluster = "Id" }).FitTo(Repeated(data), method);

        AssertSame((TwoStages with { Weights = "Copies" }).FitTo(data, method), clustered, 1e-8);
    }

    [Property(MaxTest = 16)]
    public void Clusters_of_one_change_nothing(int seed, byte which, bool smallSample)
    {
        Method method = Regressions[which % Regressions.Length];
        Table data = Generate(Trial, 200, seed).WithTexts("Id", row => $"patient {199 - row}");
        var options = new FitOptions
        {
            Method = method,
            Intervals = new()
            {
                SmallSample = smallSample,
                Kind = smallSample ? IntervalKind.Sandwich : IntervalKind.Bootstrap,
                Resamples = 20,
            },
        };

        Fit clustered = (TwoStages with { Cluster = "Id" }).FitTo(data, options);

        Fit plain = TwoStages.FitTo(data, options);
        Assert.Equal(plain.Stages, clustered.Stages);
        Assert.Equal(plain.Value, clustered.Value);
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e305)]
    public void The_scale_of_the_weights_changes_nothing(double scale)
    {
        Table data = Generate(Trial, 300);
        Model model = TwoStages with { Weights = "Copies" };

        Fit scaled = model.FitTo(data.With("Copies", row => scale * data.Number("Copies", row)), Method.Dwols);

        AssertSame(model.FitTo(data, Method.Dwols), scaled, 1e-10);
    }

    [Theory]
    [InlineData(0.95, 11, 2.20098516009164)]
    [InlineData(0.9999, 1, 6366.19767131594)]
    public void Critical_values_are_those_of_qt(double level, double degrees, double expected) =>
        AssertClose([expected], [Wald.CriticalValue(level, degrees)], 1e-5);

    [Fact]
    public void Resamples_and_folds_take_whole_clusters()
    {
        Cohort cohort = Cohort.Prepare(Clinics, Example("clinics"), []);
        double[] clinic = cohort.Table.Find("clinic").Numbers;

        double[] counts = cohort.Sampling.Resample(30, 5, 1).Counts;
        int[] folds = cohort.Folds(new FitOptions(), 0);
        Cohort twice = cohort.Take([3, 3, 7]);

        Assert.Equal(30, clinic.Zip(counts).Distinct().Sum(pair => pair.Second));
        Assert.Equal(45, clinic.Zip(counts).Distinct().Count());
        Assert.Equal([9, 9, 9, 9, 9], clinic.Zip(folds).Distinct().CountBy(pair => pair.Second).Select(fold => fold.Value));
        Assert.Equal((3, 2), (twice.Sampling.Units, twice.Table.Find("clinic").Numbers.Distinct().Count()));
    }

    [Fact]
    public void A_coefficient_for_each_cluster_leaves_the_contrast_corrected_as_by_the_jackknife()
    {
        Table data = Example("clinics");
        Model model = Clinics.With(1, stage => stage with { Main = "~ x2 + factor(clinic)" });
        double[] Without(double clinic) =>
            model
                .FitTo(data.Take([.. Enumerable.Range(0, data.RowCount).Where(row => data.Number("clinic", row) != clinic)]))
                .Contrasts();

        Fit fit = model.FitTo(data, Corrected);

        double[][] changes = [.. data.Find("clinic").Numbers.Distinct().Select(clinic => Without(clinic).Minus(fit.Contrasts()))];
        AssertClose(
            [Vectors.Norm([.. changes.Select(each => each[0])]), Vectors.Norm([.. changes.Select(each => each[1])])],
            fit.ContrastErrors(),
            1e-7
        );
    }

    [Theory]
    [InlineData("weights = 'W'", "-2", "a", "weights: 'W' is -2 in data.csv")]
    [InlineData("weights = 'W'", "", "a", "weights: 'W' is missing in data.csv")]
    [InlineData("weights = 'C'", "1", "a", "weights: 'C' is a in data.csv")]
    [InlineData("cluster = 'C'", "1", "", "cluster: 'C' is missing in data.csv")]
    [InlineData("cluster = 'C'", "1", "a", "Every patient analysed has the same 'C'")]
    [InlineData("cluster = 'A'", "1", "a", "already a treatment or the outcome")]
    [InlineData("weights = 'Wt'", "1", "a", "There is no column 'Wt'")]
    public void A_weight_or_cluster_that_cannot_be_used_is_refused(string key, string weight, string cluster, string reason)
    {
        Table data = Csv($"A,Y,W,C\n0,1,1,a\n1,2,1,a\n0,4,{weight},{cluster}\n1,3,1,a\n");

        string message = Toml($"outcome = 'Y'\n{key}\n[[stage]]\ntreatment = 'A'").FailsOn(data).Message;

        AssertMentions(message, reason.Replace("data.csv", data.DescribeRow(weight == "1" && cluster == "a" ? 0 : 2)));
    }

    private static Table Repeated(Table data) =>
        data.Take([
            .. Enumerable.Range(0, data.RowCount).SelectMany(row => Enumerable.Repeat(row, (int)data.Number("Copies", row))),
        ]);

    private static Estimate[] All(Fit fit) =>
        [
            .. fit.Stages.SelectMany(stage =>
                stage.Estimates().Concat(stage.Propensity.Concat(stage.Dropout).Select(row => row.Estimate))
            ),
            fit.Value.Plugin,
            fit.Value.Observed,
            fit.Value.Ipw.Value,
            fit.Value.Weighted.Value,
            fit.Value.Aipw.Value,
        ];

    private static void AssertSame(Fit expected, Fit actual, double tolerance)
    {
        AssertClose(All(expected).Select(each => each.Value), All(actual).Select(each => each.Value), tolerance);
        AssertClose(
            All(expected).Select(each => each.StandardError.Value),
            All(actual).Select(each => each.StandardError.Value),
            tolerance
        );
    }
}
