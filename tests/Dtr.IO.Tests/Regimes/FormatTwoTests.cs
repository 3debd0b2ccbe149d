namespace Dtr.Tests;

/// <summary>The file in format-2 stands for those that users have saved, checksum and all. Never change or regenerate it.</summary>
public class FormatTwoTests
{
    [Fact]
    public void Powers_B_splines_and_aliased_cells_give_the_advantage_that_lm_gives()
    {
        Regime regime = RegimeFile.Parse(RegimeFileTests.Permanent("spellings"));

        var treat = Assert.IsType<Treat>(Regimes.Recommend(regime, History.Empty.With("S1", 300).With("S2", 400).With("A1", 1)));

        Assert.Equal("0", treat.Option);
        Assert.Equal(400.088850297, treat.Advantage.Value.Estimate.Value, 1e-7);
    }
}
