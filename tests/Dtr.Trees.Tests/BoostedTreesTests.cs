using Dtr.Trees;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Dtr.Tests;

public class BoostedTreesTests
{
    [Fact]
    public void It_learns_a_curve_with_an_interaction_and_ignores_noise_features()
    {
        static double Truth(double[] x) => Math.Sin(6 * x[0]) + (2 * x[1] * x[2]);

        var fitted = Fit(Sample(10_000, 4, Truth, noise: 0.5));

        var fresh = Sample(2000, 4, Truth, noise: 0, seed: 2);
        double error = fresh.Features.Zip(fresh.Response, (x, y) => Math.Pow(fitted.Predict(x) - y, 2)).Average();
        Assert.InRange(error, 0, 0.015);
    }

    [Fact]
    public void Pure_noise_is_not_fitted()
    {
        var data = Sample(500, 3, _ => 7, noise: 1);

        var fitted = Fit(data);

        Assert.InRange(data.Features.Average(x => Math.Pow(fitted.Predict(x) - 7, 2)), 0, 0.03);
    }

    [Fact]
    public void The_copied_trees_predict_as_FastTree_does()
    {
        var sample = new TrainingSample(Sample(600, 3, x => x[0] * x[2], noise: 0.1));
        var view = new SampleView(sample, [.. Enumerable.Range(0, 600)], 0);
        var context = new MLContext(1);
        var model = context.Regression.Trainers.FastTree(numberOfLeaves: 8, numberOfTrees: 30).Fit(view);

        var copy = Booster.Copy(model.Model, 0);

        float[] scores = [.. model.Transform(view).GetColumn<float>("Score")];
        Assert.Equal(30, copy.Trees.Count);
        Assert.All(scores.Index(), score => Assert.Equal(score.Item, copy.Predict([.. sample.Features[score.Index]]), 1e-5));
    }

    [Fact]
    public void Restoring_the_scales_keeps_every_patient_in_the_same_leaves()
    {
        var data = Sample(900, 2, x => 50 * x[0] * x[1], noise: 1);
        var sample = new TrainingSample(data);
        var binned = Booster.Train(sample, [.. Enumerable.Range(0, 900)], new TreeSettings(8, 0.1, 40, 5));

        var restored = sample.Restore(binned);

        double spread = (data.Response[0] - sample.Mean) / sample.Response[0];
        Assert.All(data.Features.Index(), row =>
            Assert.Equal(
                sample.Mean + (spread * binned.Predict([.. sample.Features[row.Index]])),
                restored.Predict(row.Item),
                1e-9
            )
        );
    }

    [Fact]
    public void The_same_seed_gives_the_same_trees_from_any_thread()
    {
        var data = Sample(100, 2, x => 3 * x[0], noise: 0.2);

        var fits = Enumerable.Range(0, 3).AsParallel().Select(_ => Fit(data)).ToList();

        Assert.NotEmpty(fits[0].Trees);
        Assert.All(fits, fit => Assert.Equal(fits[0], fit));
    }

    [Fact]
    public void Values_near_a_billion_give_the_same_function_as_centred_ones()
    {
        var data = Sample(200, 1, x => x[0] > 0.5 ? 1 : 0, noise: 0.1);
        var shifted = data with
        {
            Features = [.. data.Features.Select(x => (ValueList<double>)[x[0] + 1e9])],
            Response = [.. data.Response.Select(y => y + 1e9)],
        };

        var (plain, far) = (Fit(data), Fit(shifted));

        Assert.Equal(1, plain.Predict([0.9]), 0.15);
        Assert.All(data.Features, x => Assert.Equal(plain.Predict(x), far.Predict([x[0] + 1e9]) - 1e9, 1e-4));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(1e-60)]
    public void Weights_give_weighted_means(double unit)
    {
        // Each group has equally many of two responses, one with nine times the weight.
        int[] rows = [.. Enumerable.Range(0, 200)];
        var data = new RegressionData(
            [.. rows.Select(row => (ValueList<double>)[row / 100])],
            [.. rows.Select(row => (100.0 * (row / 100)) + (10 * (row % 2)))],
            [.. rows.Select(row => unit * (row % 2 == row / 100 ? 9.0 : 1.0))],
            Seed: 1
        );

        var fitted = Fit(data);

        Assert.Equal(1, fitted.Predict([0]), 0.1);
        Assert.Equal(109, fitted.Predict([1]), 0.1);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(9, 2)]
    [InlineData(50, 0)]
    public void With_too_few_patients_or_no_features_it_gives_the_mean(int patients, int features)
    {
        var data = Sample(patients, features, _ => 3, noise: 1);

        var fitted = Fit(data);

        Assert.Empty(fitted.Trees);
        Assert.Equal(data.Response.Average(), fitted.Baseline, 1e-12);
    }

    [Fact]
    public void A_constant_response_is_given_back_exactly() =>
        Assert.Equal(new TreeEnsemble(0.1, []), Fit(Sample(100, 2, _ => 0.1, noise: 0)));

    [Theory]
    [InlineData(10, 1)]
    [InlineData(12, 3)]
    [InlineData(60, 1)]
    [InlineData(60, 4)]
    [InlineData(300, 11)]
    public void A_rare_indicator_beside_a_constant_feature_stays_within_the_responses(int patients, int ones)
    {
        int[] rows = [.. Enumerable.Range(0, patients)];
        var data = new RegressionData(
            [.. rows.Select(row => (ValueList<double>)[5, row < ones ? 1 : 0])],
            [.. rows.Select(row => row < ones ? 1.0 : 0.0)],
            [.. rows.Select(_ => 1.0)],
            Seed: 1
        );

        var fitted = Fit(data);

        Assert.InRange(fitted.Predict([5, 0]), -1e-6, ((double)ones / patients) + 1e-6);
        Assert.InRange(fitted.Predict([5, 1]), fitted.Predict([5, 0]), 1 + 1e-6);
    }

    [Fact]
    public void Data_that_break_the_contract_are_refused()
    {
        var data = Sample(2, 1, _ => 0, noise: 1);

        Assert.Throws<ArgumentException>(() => Fit(data with { Weights = [1, 0] }));
        Assert.Throws<ArgumentException>(() => Fit(data with { Response = [1, double.NaN] }));
        Assert.Throws<ArgumentException>(() => Fit(data with { Response = [1] }));
    }

    private static TreeEnsemble Fit(RegressionData data) => Assert.IsType<TreeEnsemble>(new BoostedTrees().Fit(data));

    private static RegressionData Sample(int patients, int features, Func<double[], double> truth, double noise, int seed = 1)
    {
        var random = new Random(seed);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, patients)
                .Select(_ => Enumerable.Range(0, features).Select(_ => random.NextDouble()).ToArray()),
        ];
        return new RegressionData(
            [.. rows.Select(row => row.ToValueList())],
            [.. rows.Select(row => truth(row) + (noise * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1)))],
            [.. rows.Select(_ => 1.0)],
            Seed: 1
        );
    }
}
