using Dtr.IO;

namespace Dtr.Core.Tests;

/// <summary>Terms that learn from the patients. The expected values are those of R's lm and predict, from tests/data/r/expected.R.</summary>
public class LearntTermTests
{
    private static readonly Table Data = DataFile.Read(Repository.File("tests/data/r/data.csv"));

    [Fact]
    public void A_saved_regime_codes_one_new_patient_as_the_data_were_coded()
    {
        Analysis analysis = Learning.Analyse(
            new(),
            Model("~ f:g + scale(x)", "~ cut(x, 3) + scale(z) + I(scale(z)^2) + bs(w, 5) + poly(k, 2, raw = TRUE) + f:g"),
            Data
        );
        Regime loaded = RegimeFile.Parse(RegimeFile.ToJson(analysis.Fit.Regime));
        Table fresh = Csv("w,z,x,k,f,g\n0.01,-5,0.5,1,a,no\n1,0.3,2,5,c,no\n9,6,3.9,12,c,yes\n");

        IEnumerable<Treat> advice = Enumerable.Range(0, 3).Select(row => (Treat)Regimes.RecommendAllAt(1, loaded, fresh.Take([row])).Unwrap()[0]);

        AssertClose(Expected("spelt-fitted"), analysis.Diagnostics.Value.Stages[0].Fitted, 1e-10);
        AssertClose(
            Expected("spelt-contrast"),
            advice.Select(treat => treat.Advantage.Value.Estimate.Value * (treat.Option == "1" ? 1 : -1)),
            1e-9
        );
    }

    [Fact]
    public void A_summary_skips_missing_values_and_drops_only_who_needs_one()
    {
        Table gappy = Data.With("z", row => Data.Number("k", row) == 2 ? double.NaN : Data.Number("z", row));
        Table complete = gappy.Take([.. Enumerable.Range(0, Data.RowCount).Where(row => Data.Number("k", row) != 2)]);
        Model scaled = Model("~ log(z - min(z) + 0.01)", "~ I(scale(z) * scale(x))");

        Fit imputed = Model("~ ifelse(is.na(z), mean(z, na.rm = TRUE), z)", "~ 1").FitTo(gappy);

        AssertClose(Expected("imputed"), imputed.Stages[0].Estimates().Select(estimate => estimate.Value), 1e-11);
        AssertClose(scaled.FitTo(complete).Contrasts(), scaled.FitTo(gappy).Contrasts(), 1e-12);
        Assert.Equal("z", Assert.Single(scaled.FitTo(gappy).Sample.Missing).Label);
    }

    [Fact]
    public void A_patient_outside_the_breaks_is_counted_as_missing_and_gets_no_advice()
    {
        Fit fit = Model("~ x", "~ cut(k, c(3, 5, 10))").FitTo(Data);

        var advice = Assert.IsType<Undetermined>(Regimes.Recommend(fit.Regime, History.Empty.With("k", 11)));

        int below = Enumerable.Range(0, Data.RowCount).Count(row => Data.Number("k", row) == 2);
        Assert.Equal(new LabelCount("cut(k, c(3, 5, 10))", below), Assert.Single(fit.Sample.Missing));
        Assert.Contains("no category of cut(k, c(3, 5, 10))", advice.Reason);
    }

    [Fact]
    public void A_cell_that_nobody_was_in_gets_no_advice()
    {
        Table gap = Data.WithTexts("g", row => Data.Find("f").TextAt(row) == "b" ? "no" : Data.Find("g").TextAt(row));
        Fit fit = Model("~ f:g", "~ f:g").FitTo(gap);
        Regime loaded = RegimeFile.Parse(RegimeFile.ToJson(fit.Regime));

        Recommendation Advise(string f, string g) => Regimes.Recommend(loaded, History.Empty.With("f", f).With("g", g));

        Assert.Contains("combination of f and g", Assert.IsType<Undetermined>(Advise("b", "yes")).Reason);
        Assert.All([Advise("b", "no"), Advise("a", "no"), Advise("a", "yes"), Advise("c", "yes")], advice => Assert.IsType<Treat>(advice));
        Assert.Contains(fit.Notes, note => note.Message.Contains("no coefficient for fb:gyes and fc:gyes"));
    }

    [Theory]
    [InlineData("~ cut(x, quantile(x))", "no value for 1 patient|include.lowest = TRUE")]
    [InlineData("~ log(scale(x))", "log(scale(x)) has no value")]
    [InlineData("~ cut(k, quantile(k, 0:10/10))", "must all differ")]
    [InlineData("~ I(cut(Y, 2, labels = 1:2) %in% '1')", "is the outcome")]
    [InlineData("~ scale(0 * x)", "divides by 0")]
    [InlineData("~ cut(0 * x, 3)", "cannot be cut")]
    [InlineData("~ bs(x, knots = 7)", "outside its boundary")]
    [InlineData("~ x + scale(x) + f:g", "x and scale(x) are collinear")]
    public void What_cannot_be_learnt_is_refused(string main, string phrases) =>
        AssertMentions(Model(main, "~ 1").FailsOn(Data).Message, phrases.Split('|'));

    [Theory]
    [InlineData("as.numeric(cut(", ", 0:400))")]
    [InlineData("as.integer(", ")")]
    public void Calls_within_calls_cannot_multiply_without_bound(string before, string after)
    {
        string nested = string.Concat(Enumerable.Repeat(before, 40)) + "x" + string.Concat(Enumerable.Repeat(after, 40));

        Assert.Equal(ProblemKind.Model, Model("~ " + nested, "~ 1").FailsOn(Data).Kind);
    }

    [Fact]
    public void Each_replicate_learns_its_own_breaks_and_a_truth_for_them_draws_a_warning()
    {
        var cell = ScenarioCell.Create(
            ScenarioFile.Parse(
                """
                n = 200
                outcome = "Y"
                generate = "X ~ uniform(0, 1); A ~ bernoulli(0.5); Y ~ normal(A * X, 1)"
                [[stage]]
                treatment = "A"
                contrast = "~ cut(X, 2)"
                truth = [0.25, 0.5]
                """,
                "scenario.toml"
            )
        );

        Coding own = ReplicateFit.Prepare(cell, 1, 1).Model.Stages[0].Contrast.Coding;

        Assert.NotEqual(cell.Model.Stages[0].Contrast.Coding.Terms[1].Name, own.Terms[1].Name);
        Assert.Contains("learns its own cut(X, 2)", Assert.Single(cell.Notes).Message);
    }

    private static Model Model(string main, string contrast) => new("Y", [new Stage("A") { Main = main, Contrast = contrast }]);

    private static IEnumerable<double> Expected(string name) => FromR("fits.tsv").First(line => line[0] == name).Skip(1).Select(Parse);
}
