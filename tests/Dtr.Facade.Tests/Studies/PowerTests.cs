using Dtr.Gpu;
using MathNet.Numerics.Distributions;

namespace Dtr.Facade.Tests;

/// <summary>Sample sizes against closed forms.</summary>
public class PowerTests
{
    private const string TwoArms = """"
        n = 100
        outcome = "Y"
        generate = """
        A ~ bernoulli(treated)
        Y ~ normal(effect * A, 1)
        """
        [parameters]
        effect = 0.25
        treated = 0.5
        [[stage]]
        treatment = "A"
        propensity = "treated"
        truth = ["effect"]
        """";

    private const string Clinics = """"
        n = 100
        outcome = "Y"
        cluster = "clinic"
        cluster_size = 5
        generate = """
        A ~ per_cluster(bernoulli(0.5))
        U ~ per_cluster(normal(0, sqrt(0.2)))
        Y ~ normal(effect * A + U, sqrt(0.8))
        """
        [parameters]
        effect = 0.15
        [[stage]]
        treatment = "A"
        propensity = 0.5
        """";

    private static readonly Scenario Trial = ScenarioFiles.Parse(TwoArms);
    private static readonly PowerOptions MainEffect = new(new CoefficientAim(1, "1"));

    [Theory]
    [InlineData(0.8, 0.95)]
    [InlineData(0.9, 0.99)]
    public void A_two_arm_trial_has_the_two_sample_formulas_size(double target, double level)
    {
        SampleSize size = Find(Trial, MainEffect with { Target = target, Level = level, NullSettings = [new("effect", 0)] });

        AssertAgrees(4 * Math.Pow((Z((1 + level) / 2) + Z(target)) / 0.25, 2), size);
        Assert.Equal(1 - level, size.Size.Value.Power.Value, 3.5 * size.Size.Value.Power.Mcse.Value);
        Assert.Equal(size.Patients.Value, size.Size.Value.Patients);
        Assert.Empty(size.Notes);
    }

    [Fact]
    public void Two_embedded_regimes_that_start_differently_have_the_closed_forms_size()
    {
        const double Dropout = 0.2;
        var options = new PowerOptions(new DifferenceAim(["A", "C"], ["B", "D"]))
        {
            Settings = [new("response_a", 0.3), new("response_b", 0.5), new("sd", 1.2), new("dropout", Dropout)],
        };

        SampleSize size = Find(ScenarioFiles.Load("smart-nonresponders"), options);

        // Responders have weight 2 and the others 4, and n times a weighted mean's variance is the mean of W (Y - μ)².
        static (double Mean, double Variance) Regime(double response, double responders, double others)
        {
            double mean = (response * responders) + ((1 - response) * others);
            double Squares(double cell) => (1.2 * 1.2) + Math.Pow(cell - mean, 2);
            return (mean, (2 * response * Squares(responders)) + (4 * (1 - response) * Squares(others)));
        }

        var (first, second) = (Regime(0.3, 1, 0.6), Regime(0.5, 0.7, 0.1));
        double difference = first.Mean - second.Mean;
        AssertAgrees((first.Variance + second.Variance) * Math.Pow((Z(0.975) + Z(0.8)) / difference, 2) / (1 - Dropout), size);
        Assert.Equal(difference, size.TrueEffect.Value.Value, 4 * size.TrueEffect.Value.Mcse.Value);
    }

    [Fact]
    public void A_trial_of_clusters_grows_by_the_design_effect_in_whole_clusters()
    {
        SampleSize size = Find(ScenarioFiles.Parse(Clinics), new(new DifferenceAim(["1"], ["0"])) { Replicates = 4000 });

        AssertAgrees((1 + ((5 - 1) * 0.2)) * 4 * Math.Pow((Z(0.975) + Z(0.8)) / 0.15, 2), size);
        Assert.All(size.Curve.Select(point => point.Patients).Append(size.Patients.Value), n => Assert.Equal(0, n % 5));
    }

    [Fact]
    public void Few_clusters_inflate_the_size_unless_Core_corrects_the_test()
    {
        var options = new PowerOptions(new DifferenceAim(["1"], ["0"]))
        {
            Settings = [new("effect", 1.3)],
            NullSettings = [new("effect", 0)],
            Replicates = 300,
        };

        SampleSize plain = Find(ScenarioFiles.Parse(Clinics), options);
        SampleSize corrected = Find(ScenarioFiles.Parse(Clinics), options with { SmallSample = true });

        Assert.Contains(plain.Notes, note => note.Message.Contains("where it should be 5%"));
        Assert.Contains(corrected.Notes, note => note.Message.Contains("small-sample correction for clustering"));
        Assert.InRange(corrected.Size.Value.Power.Value, 0.005, 0.08);
        Assert.True(corrected.Lower.Value > plain.Upper.Value);
    }

    [Theory]
    [InlineData("best", Goal.Maximize)]
    [InlineData("best", Goal.Minimize)]
    [InlineData("regret", Goal.Minimize)]
    [InlineData("set", Goal.Minimize)]
    public void Of_two_arms_the_better_is_chosen_as_the_normal_distribution_says(string kind, Goal goal)
    {
        // A wrong choice costs the whole effect, and the set leaves out the worse arm when a one-sided test does.
        PowerAim aim =
            kind == "regret" ? new RegretAim(0.05) { ValuePatients = 10 } : new BestRegimeAim { WholeSet = kind == "set" };
        double effect = kind == "set" ? 0.25 : 0.1;
        var options = new PowerOptions(aim) { Settings = [new("effect", effect)] };

        SampleSize size = Find(Trial with { Model = Trial.Model with { Goal = goal } }, options);

        AssertAgrees(4 * Math.Pow((Z(0.8) + (kind == "set" ? Z(0.95) : 0)) / effect, 2), size);
        Assert.All(size.Curve, point =>
            Assert.Equal(
                kind == "regret" ? effect * (1 - point.Power.Value) : -1,
                point.Regret.Select(mean => mean.Value).Or(-1),
                1e-12
            )
        );
    }

    [Theory]
    [InlineData(0, new[] { false, true, true, true })]
    [InlineData(0.27, new[] { false, false, true, true })]
    [InlineData(0.3, new[] { false, false, true, true })]
    [InlineData(0.6, new[] { false, false, false, false })]
    public void A_regime_is_inferior_from_the_margin_on(double margin, bool[] inferior)
    {
        var cell = ScenarioCell.Create(ScenarioFiles.Load("smart-nonresponders"));

        ValueList<TrueRegime> regimes = new TrueMeans(cell, [.. EmbeddedMeans.RegimesOf(cell)], margin, default).Regimes;

        Assert.Equal(inferior, regimes.Select(regime => regime.IsInferior));
        Assert.All(regimes.Zip([0.76, 0.52, 0.46, 0.34]), pair =>
            Assert.Equal(pair.Second, pair.First.Mean.Value, 4 * pair.First.Mean.Mcse.Value)
        );
    }

    [Fact]
    public void A_replicate_that_fails_is_no_success()
    {
        // Every trial that can be analysed rejects, and one that treats nobody cannot be.
        var options = MainEffect with
        {
            Settings = [new("effect", 50), new("treated", 0.01)],
            MostPatients = 100,
            Replicates = 4096,
        };

        SampleSize size = Find(Trial, options);

        PowerPoint last = size.Curve[^1];
        Assert.False(size.Patients.HasValue);
        Assert.Equal(1 - Math.Pow(0.99, 100), last.Power.Value, 3.5 * last.Power.Mcse.Value);
        Assert.Equal(last.Replicates - last.Failures.Single().Count, last.Power.Value * last.Replicates, 1e-9);
        Assert.Contains(size.Notes, note =>
            note.Level == NoteLevel.Warning
            && note.Message.Contains("count as no success")
            && note.Message.Contains("received '1'")
        );
    }

    [Fact]
    public void Core_and_any_number_of_threads_give_the_same_curve_and_another_seed_does_not()
    {
        var options = new PowerOptions(new DifferenceAim(["1"], ["0"])) { Settings = [new("effect", 0.7)], Replicates = 130 };
        List<double> shares = [];

        SampleSize one = Simulation.Power(Trial, options, new EngineOptions { Threads = 1 }, new Recorder(shares)).SampleSize;

        Assert.Equal(one.Curve, Simulation.Power(Trial, options, new EngineOptions { Threads = 3 }).SampleSize.Curve);
        Assert.Equal(one.Curve, MonteCarlo.Power(options, Trial).Unwrap().Curve);
        Assert.NotEqual(one.Curve, Find(Trial, options with { Seed = 2 }).Curve);
        Assert.Equal(shares.Order(), shares);
        Assert.Equal((true, 1), (shares.Count > 3, shares[^1]));
    }

    [Fact]
    public void An_effect_that_shrinks_with_n_is_followed()
    {
        Scenario local = ScenarioFiles.Parse(TwoArms.Replace("effect * A", "effect * A * sqrt(100 / n)"));

        SampleSize size = Find(local, MainEffect with { MostPatients = 800 });

        Assert.False(size.Patients.HasValue);
        Assert.All(size.Curve, point => Assert.Equal(Normal.CDF(0, 1, 1.25 - Z(0.975)), point.Power.Value, 0.07));
    }

    private static SampleSize Find(Scenario scenario, PowerOptions options) => Simulation.Power(scenario, options).SampleSize;

    private static double Z(double probability) => Normal.InvCDF(0, 1, probability);

    /// <summary>Within three Monte Carlo standard errors, which must themselves be small.</summary>
    private static void AssertAgrees(double expected, SampleSize size)
    {
        double error = (size.Upper.Value - size.Lower.Value) / (2 * 1.96);
        Assert.Equal(expected, size.Patients.Value, 3 * error);
        Assert.InRange(error / expected, 0.005, 0.04);
        Assert.InRange(size.Power.Value.Value, size.Options.Target, size.Options.Target + 0.005);
        Assert.NotEqual("core", size.Backend);
    }

    private sealed class Recorder(List<double> shares) : IProgress<double>
    {
        public void Report(double value) => shares.Add(value);
    }
}
