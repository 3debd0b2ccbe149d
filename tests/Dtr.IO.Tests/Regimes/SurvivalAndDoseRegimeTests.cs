namespace Dtr.Tests;

/// <summary>The file in format-3 stands for those that users have saved. Never change or regenerate it.</summary>
public class SurvivalAndDoseRegimeTests
{
    [Theory]
    [InlineData("relapse")]
    [InlineData("three-lines")]
    [InlineData("doses")]
    public void It_is_saved_whole_in_a_format_that_earlier_versions_refuse(string name)
    {
        Model model = ModelFile.Read(Repository.File($"examples/{name}.toml"));
        Regime fitted = Learning.Fit(new FitOptions { Method = Method.Dwols }, model, Examples.Data(name)).Unwrap().Regime;

        string text = RegimeFile.ToJson(fitted);

        Assert.Equal(fitted.Definition, RegimeFile.Parse(text).Definition);
        Assert.Contains("\"format\": 3", text);
    }

    [Fact]
    public void A_stored_regime_for_survival_gives_the_dose_of_the_coefficients_from_R()
    {
        Regime regime = RegimeFile.Read(Repository.File("tests/Dtr.IO.Tests/Regimes/format-3/survival-and-dose.json"));

        var given = Assert.IsType<GiveDose>(
            Regimes.Recommend(regime, History.Empty.With("a", 1).With("relapsed", 1).With("z", 1))
        );

        Assert.Equal((1.10448333136 + 0.233748687965) / (2 * 0.111431314274), given.Dose, 1e-7);
        Assert.Equal(Survival.RestrictedMean("died", "time", 4) with { Censoring = "~ x + a" }, regime.Definition.Survival);
    }
}
