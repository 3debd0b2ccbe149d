using Dtr.IO;

namespace Dtr.Core.Tests;

/// <summary>The expected values are those of R's nls, glm and lm, from tests/data/r/expected.R.</summary>
public class AgainstRTests
{
    private static readonly Table Data = DataFile.Read(Repository.File("tests/data/r/data.csv"));

    private static readonly ValueList<Parameter> Start =
    [
        new("b0", 1),
        new("b1", 2),
        new("rate", 1),
        new("top", 1.5),
        new("half", 1),
        new("cost", 0.5),
    ];

    [Fact]
    public void A_nonlinear_main_and_contrast_match_nls() =>
        AssertClose(
            Expected("nls"),
            Values(
                new Stage("A")
                {
                    Main = "b0 + b1*exp(-rate*x)",
                    Contrast = "top*w/(half + w) - cost",
                    Start = Start,
                }
            ),
            1e-6
        );

    [Fact]
    public void A_whole_nonlinear_Q_function_matches_nls()
    {
        var stage = new Stage("A") { QFunction = "b0 + b1*exp(-rate*x) + A*(top*w/(half + w) - cost)", Start = Start };

        AssertClose(Expected("nls"), Values(stage), 1e-6);
        Assert.Equal(["top", "half", "cost"], new Model("Y", [stage]).FitTo(Data).Stages[0].Contrast.Select(row => row.Term));
    }

    [Fact]
    public void A_logit_link_matches_glm_with_HC0_errors()
    {
        Estimate[] estimates = new Model(
            "B",
            [
                new Stage("A")
                {
                    Main = "~ x + z",
                    Contrast = "~ z",
                    Link = Link.Logit,
                },
            ]
        ).FitTo(Data).Stages[0].Estimates();

        AssertClose(Expected("glm"), estimates.Select(estimate => estimate.Value), 1e-9);
        AssertClose(Expected("glm-hc0"), estimates.Select(estimate => estimate.StandardError.Value), 1e-9);
    }

    [Fact]
    public void The_small_sample_sandwich_is_HC3()
    {
        Fit fit = new Model("Y", [new Stage("A") { Main = "~ x + w", Contrast = "~ w" }]).FitTo(
            Data,
            new FitOptions { Intervals = new() { SmallSample = true } }
        );

        AssertClose(Expected("lm-hc3"), fit.Stages[0].Estimates().Select(estimate => estimate.StandardError.Value), 1e-11);
    }

    [Fact]
    public void Splines_and_polynomials_fit_as_in_lm_and_keep_their_knots_for_new_patients()
    {
        Analysis analysis = Learning.Analyse(
            new(),
            new Model("Y", [new Stage("A") { Main = "~ ns(x, 4)", Contrast = "~ poly(w, 2) + ns(z, 3)" }]),
            Data
        );
        IEnumerable<Treat> advice = new[] { (0.01, -5.0), (1.0, 0.3), (9.0, 6.0) }.Select(patient =>
            (Treat)Regimes.Recommend(analysis.Fit.Regime, History.Empty.With("w", patient.Item1).With("z", patient.Item2))
        );

        AssertClose(Expected("smooth-fitted"), analysis.Diagnostics.Value.Stages[0].Fitted, 1e-11);
        AssertClose(
            Expected("smooth-contrast"),
            advice.Select(treat => treat.Advantage.Value.Estimate.Value * (treat.Option == "1" ? 1 : -1)),
            1e-10
        );
    }

    private static IEnumerable<double> Expected(string name) =>
        FromR("fits.tsv").First(line => line[0] == name).Skip(1).Select(Parse);

    private static IEnumerable<double> Values(Stage stage) =>
        new Model("Y", [stage]).FitTo(Data).Stages[0].Estimates().Select(estimate => estimate.Value);
}
