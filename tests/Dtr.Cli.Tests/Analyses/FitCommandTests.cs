using System.Text.Json;

namespace Dtr.Cli.Tests;

public sealed class FitCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_text_gives_each_rule_in_words() =>
        Assert.Contains("1 if S1 < 259.6", Example.Fit("hiv", "--method", "a").Succeeded().Output, StringComparison.Ordinal);

    [Fact]
    public void Standard_input_gives_the_files_result()
    {
        string[] words = ["fit", "-", "--model", Example.File("hiv.toml"), "--json"];

        JsonElement piped = Tool.Run(words, File.ReadAllBytes(Example.File("hiv.csv"))).Json;

        Assert.True(JsonElement.DeepEquals(Example.Fit("hiv", "--json").Json.At("stages"), piped.At("stages")));
    }

    [Fact]
    public void Several_methods_give_each_ones_own_fit()
    {
        JsonElement fits = Example.Fit("hiv", "--method", "a,q,dwols,regret", "--json").Json.At("fits");

        Assert.Equal(["a", "q", "dwols", "regret"], fits.EnumerateArray().Select(fit => fit.Text("method")));
        Assert.All(fits.EnumerateArray(), fit =>
            Assert.True(JsonElement.DeepEquals(Example.Fit("hiv", "--method", fit.Text("method"), "--json").Json, fit))
        );
    }

    [Fact]
    public void The_level_sets_the_width_of_Wald_intervals()
    {
        JsonElement row = Example.Fit("hiv", "--level", "0.9", "--json").Json.Stage(1).At("contrast")[1];

        Assert.Equal(row.Number("estimate") + (1.6448536269514722 * row.Number("se")), row.Number("upper"), 1e-10);
    }

    [Fact]
    public void The_small_sample_correction_widens_the_sandwich()
    {
        static double Error(params string[] flags) =>
            Example.Fit("hiv", ["--json", .. flags]).Json.Stage(2).At("contrast")[1].Number("se");

        Assert.InRange(Error("--small-sample") / Error(), 1.001, 1.1);
    }

    [Theory]
    [InlineData("bootstrap")]
    [InlineData("m-out-of-n")]
    public void A_bootstrap_depends_on_the_seed_and_not_on_the_threads(string kind)
    {
        JsonElement Stages(params string[] flags) =>
            Example.Fit("depression", ["--ci", kind, "--resamples", "64", "--json", .. flags]).Json.At("stages");

        JsonElement stages = Stages("--seed", "5", "--threads", "1");

        Assert.Equal(64, stages[0].Number("bootstrap", "resamples"));
        Assert.True(JsonElement.DeepEquals(stages, Stages("--seed", "5", "--threads", "2")));
        Assert.False(JsonElement.DeepEquals(stages[0].At("contrast"), Stages("--seed", "6")[0].At("contrast")));
    }

    [Fact]
    public void Cross_fitting_adds_a_value_that_depends_on_the_folds()
    {
        static double Value(string folds) =>
            Example.Fit("hiv", "--cross-fit", "--folds", folds, "--json").Json.Number("value", "cross_fitted_aipw", "estimate");

        Assert.NotEqual(Value("2"), Value("4"));
    }

    [Fact]
    public void Files_are_written_beside_the_JSON_which_stays_one_document()
    {
        JsonElement fit = Example
            .Fit("hiv", "--json", "--save", scratch.PathOf("r.json"), "--report", scratch.PathOf("r.html"))
            .Json;

        Assert.Equal(1000, fit.Number("n"));
        Assert.Equal(["r.html", "r.json"], Directory.GetFiles(scratch.Folder).Select(Path.GetFileName).Order());
        Assert.Contains("<svg", File.ReadAllText(scratch.PathOf("r.html")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--save", "data.csv")]
    [InlineData("--report", "./model.toml")]
    public void An_output_never_overwrites_an_input(string flag, string name)
    {
        string data = scratch.Write("data.csv", File.ReadAllText(Example.File("hiv.csv")));
        string model = scratch.Write("model.toml", File.ReadAllText(Example.File("hiv.toml")));
        string before = File.ReadAllText(scratch.PathOf(name));

        Tool.Run("fit", data, "--model", model, flag, scratch.PathOf(name)).Failed(2, "overwrite");

        Assert.Equal(before, File.ReadAllText(scratch.PathOf(name)));
    }

    [Fact]
    public void Two_outputs_cannot_share_a_file() =>
        Example.Fit("hiv", "--save", scratch.PathOf("out"), "--report", scratch.PathOf("./out")).Failed(2, "--save and --report");

    [Fact]
    public void Outputs_are_checked_before_any_input_is_read() =>
        Tool.Run("fit", "absent.csv", "--model", "absent.toml", "--report", scratch.PathOf("nowhere/r.html"))
            .Failed(1, "nowhere");

    [Fact]
    public void A_fit_that_fails_leaves_the_earlier_regime()
    {
        string regime = scratch.Write("r.json", "earlier");

        Tool.Run("fit", Example.File("three-arm.csv"), "--model", Example.File("hiv.toml"), "--save", regime).Failed(1);

        Assert.Equal("earlier", File.ReadAllText(regime));
    }

    [Theory]
    [InlineData("absent.csv", "hiv.toml", "no file")]
    [InlineData("hiv.csv", "hvi.toml", "Did you mean 'hiv.toml'?")]
    [InlineData("hiv.csv", "hiv.csv", "line 1")]
    public void A_wrong_file_exits_with_1(string data, string model, string phrase) =>
        Tool.Run("fit", Example.File(data), "--model", Example.File(model)).Failed(1, phrase);

    [Fact]
    public void A_mistyped_column_is_marked_and_the_nearest_suggested()
    {
        string model = scratch.Write(
            "m.toml",
            File.ReadAllText(Example.File("depression.toml")).Replace("+ slope1", "+ slpoe1", StringComparison.Ordinal)
        );

        Tool.Run("fit", Example.File("depression.csv"), "--model", model)
            .Failed(1, "stage 2", "^^^^^^", "Did you mean 'slope1'?");
    }

    [Fact]
    public void The_starter_model_fits_as_written_and_is_not_replaced_unasked()
    {
        string model = scratch.PathOf("model.toml");
        string[] init = ["init", Example.File("hiv.csv"), "--out", model];
        Tool.Run(init).Succeeded();

        Assert.Equal(Tool.Run(init[..2]).Output, File.ReadAllText(model));
        Assert.Equal("A2", Tool.Run("fit", Example.File("hiv.csv"), "--model", model, "--json").Json.Stage(2).Text("treatment"));

        File.WriteAllText(model, "# edited");
        Tool.Run(init).Failed(2, "--force");
        Assert.Equal("# edited", File.ReadAllText(model));
        Tool.Run([.. init, "--force"]).Succeeded();
        Assert.Contains("[[stage]]", File.ReadAllText(model), StringComparison.Ordinal);
    }
}
