using System.Globalization;
using FsCheck.Xunit;

namespace Dtr.Reports.Tests;

public class DigitsTests
{
    [Theory]
    [InlineData(249.1234, 18.7, 3, "249.1")]
    [InlineData(-0.99812, 0.041, 3, "-0.9981")]
    [InlineData(1.23456, 0.09996, 3, "1.235")]
    [InlineData(-0.0001, 0.5, 2, "0.00")]
    [InlineData(123456.7, 2345, 3, "123457")]
    [InlineData(10757747, 810308, 3, "1.0758e+07")]
    [InlineData(1700000000.123, 0.5, 2, "1700000000.12")]
    [InlineData(-1.7234e10, 3.1e9, 3, "-1.723e+10")]
    [InlineData(1.23456e-9, 2.5e-10, 3, "1.235e-09")]
    [InlineData(0.99999412, 1.2e-7, 2, "0.99999412")]
    [InlineData(2.0000000000000004, 3e-16, 3, "2")]
    [InlineData(0, 0, 3, "0")]
    [InlineData(3.14159265, 0, 3, "3.1416")]
    [InlineData(3.14159265, double.PositiveInfinity, 3, "3.1416")]
    [InlineData(double.NaN, 1, 3, "undefined")]
    public void A_number_has_the_digits_that_its_error_supports(double value, double error, int digits, string expected) =>
        Assert.Equal(expected, Digits.Beside(value, error, digits));

    [Property(Replay = "(1,3)", MaxTest = 500)]
    public bool Rounding_never_moves_a_number_by_more_than_a_twentieth_of_its_error(int seed)
    {
        var random = new Random(seed);
        double error = Math.Pow(10, (60 * random.NextDouble()) - 30);
        double value = error * Math.Pow(10, (11 * random.NextDouble()) - 3) * (random.Next(2) - 0.5);
        return Math.Abs(double.Parse(Digits.Beside(value, error, 2), CultureInfo.InvariantCulture) - value) <= 0.051 * error;
    }

    [Theory]
    [InlineData(0, "0.0%")]
    [InlineData(1e-6, "<0.1%")]
    [InlineData(0.9725, "97.3%")]
    [InlineData(0.99999, ">99.9%")]
    [InlineData(1, "100.0%")]
    public void A_share_reads_as_none_or_all_only_when_it_is(double share, string expected) =>
        Assert.Equal(expected, Digits.Percent(share));

    [Theory]
    [InlineData(0, "<0.001")]
    [InlineData(0.00099, "<0.001")]
    [InlineData(0.0494, "0.049")]
    [InlineData(1, "1.000")]
    public void A_p_value_is_never_printed_as_zero(double p, string expected) => Assert.Equal(expected, Digits.PValue(p));

    [Fact]
    public void A_simulated_figure_ends_where_its_monte_carlo_error_does()
    {
        Assert.Equal(["0.9981", "(0.0054)"], Digits.WithMcse(new MonteCarloFigure(0.998123, 0.00544)));
        Assert.Equal(["94.10", "(0.75)"], Digits.PercentWithMcse(new MonteCarloFigure(0.941, 0.00748)));
        Assert.Equal(["0.99812", ""], Digits.WithMcse(new MonteCarloFigure(0.998123, default)));
        Assert.Equal(["1", "(5.3e-10)"], Digits.WithMcse(new MonteCarloFigure(1 + 2e-15, 5.3e-10)));
        Assert.Equal(["", ""], Digits.WithMcse(default));
    }
}
