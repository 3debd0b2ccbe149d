using System.Globalization;
using Dtr.Core;
using Dtr.IO;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Dtr.Cli.Tests;

/// <summary>Error rates by simulation. DTR_TRIALS sets the number of trials, and brings in more designs.</summary>
public class CompareCoverageTests(ITestOutputHelper output)
{
    private static readonly string Asked = Environment.GetEnvironmentVariable("DTR_TRIALS");

    public static TheoryData<int, int, int, double> Designs =>
        Asked is null
            ? new() { { 4, 200, 0, 0 } }
            : new()
            {
                { 4, 200, 0, 0 },
                { 4, 200, 0, 0.1 },
                { 3, 200, 0, 0 },
                { 8, 400, 0, 0 },
                { 8, 400, 0, 0.1 },
                { 4, 240, 12, 0 },
                { 4, 100, 0, 0 },
                { 8, 200, 0, 0 },
            };

    /// <summary>Among independent means of variance 1, the bound is Dunnett's one-sided one for three comparisons, times √2.</summary>
    [Theory]
    [InlineData(double.PositiveInfinity, 2.062)]
    [InlineData(10, 2.338)]
    public void The_set_of_best_ends_at_Dunnetts_critical_value(double degrees, double critical)
    {
        bool IsKept(double statistic) =>
            new BestSet(0.95, Seed: 1) { DegreesOfFreedom = degrees }.Members(
                [0, statistic * Math.Sqrt(2), 0, 0],
                Matrix<double>.Build.DenseIdentity(4),
                direction: 1
            )[0];

        Assert.True(IsKept(critical - 0.025));
        Assert.False(IsKept(critical + 0.025));
    }

    /// <param name="regimes">3, 4 or 8, as one arm's non-responders, all non-responders or everyone is randomised again.</param>
    /// <param name="patients">In each trial.</param>
    /// <param name="clinics">Clusters with effects of their own, or 0.</param>
    /// <param name="lead">What the first option of each randomisation adds, in standard deviations. With 0, all the regimes tie.</param>
    [Theory]
    [MemberData(nameof(Designs))]
    public void The_set_of_best_holds_the_true_best_and_the_test_keeps_its_size(
        int regimes,
        int patients,
        int clinics,
        double lead
    )
    {
        int trials = Asked is null ? 300 : int.Parse(Asked, CultureInfo.InvariantCulture);
        Model model = ModelFile.Parse(ModelOf(regimes, clinics), "model.toml");
        var random = new Random(regimes + patients);
        int refused = 0;
        int[] held = new int[2];
        int[] rejected = new int[2];
        for (int trial = 0; trial < trials; trial++)
        {
            var options = new FitOptions
            {
                Seed = trial,
                Intervals = new() { SmallSample = clinics > 0 },
            };
            Table data = Trial(random, regimes, patients, clinics, lead);

            // A trial that is refused for a chance pattern counts as a miss.
            if (Comparing.Embedded(options, model, data) is not Success<RegimeComparison> { Value: var comparison })
            {
                refused++;
                continue;
            }

            foreach ((int place, JointInference inference) in new[] { comparison.Weighted, comparison.Aipw }.Index())
            {
                held[place] += inference.Best.Any(regime => regime.Sequence.All(option => option == "0")) ? 1 : 0;
                rejected[place] += inference.Omnibus.Value.PValue < 0.05 ? 1 : 0;
            }
        }

        output.WriteLine(
            $"{regimes} regimes, n {patients}, {clinics} clinics, lead {lead}, of {trials}: held {held[0]} {held[1]}, rejected {rejected[0]} {rejected[1]}, refused {refused}"
        );
        double margin = 2 * Math.Sqrt(0.05 * 0.95 / trials);
        Assert.All(held, count => Assert.InRange((double)count / trials, 0.94 - margin, lead == 0 ? 0.99 : 1));
        Assert.All(rejected, count => Assert.InRange((double)count / trials, 0.01, lead == 0 ? 0.07 + margin : 1));
    }

    private static string ModelOf(int regimes, int clinics)
    {
        static string Stage(string treatment, string eligible) =>
            $"[[stage]]\ntreatment = '{treatment}'\neligible = '{eligible}'\nmain = '~ x'\npropensity = 0.5\n";

        return (clinics > 0 ? "cluster = 'clinic'\n" : "")
            + "outcome = 'y'\n"
            + Stage("a", "TRUE")
            + Stage("b", regimes == 3 ? "r == 0 & a == 0" : "r == 0")
            + (regimes == 8 ? Stage("c", "r == 1") : "");
    }

    private static Table Trial(Random random, int regimes, int patients, int clinics, double lead)
    {
        double[] Draw(Func<int, double> value) => [.. Enumerable.Range(0, patients).Select(value)];

        double[] effects = Draw(_ => clinics > 0 ? Normal.Sample(random, 0, 0.3) : 0);
        double[] clinic = Draw(row => row % Math.Max(1, clinics));
        double[] x = Draw(_ => Normal.Sample(random, 0, 1));
        double[] a = Draw(_ => random.Next(2));
        double[] r = Draw(_ => random.NextDouble() < 0.4 ? 1 : 0);
        double[] b = Draw(row => r[row] == 0 && (regimes > 3 || a[row] == 0) ? random.Next(2) : double.NaN);
        double[] c = Draw(row => r[row] == 1 && regimes == 8 ? random.Next(2) : double.NaN);
        double[] y = Draw(row =>
            (0.5 * x[row])
            + (0.5 * r[row])
            + effects[(int)clinic[row]]
            + (lead * new[] { a[row], b[row], c[row] }.Count(option => option == 0))
            + Normal.Sample(random, 0, 0.83)
        );
        string[] names = ["clinic", "x", "a", "r", "b", "c", "y"];
        return Table.Create(names.Zip([clinic, x, a, r, b, c, y], Column.OfNumbers)).Unwrap();
    }
}
