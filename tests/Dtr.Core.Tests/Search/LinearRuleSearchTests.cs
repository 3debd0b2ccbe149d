using static Dtr.Core.Tests.SearchSamples;

namespace Dtr.Core.Tests;

public class LinearRuleSearchTests
{
    private static readonly ScoredPatients Three = Reference(3, restricted: true);

    /// <summary>The expected values are from R's optim, by linear-rule.R.</summary>
    [Fact]
    public void The_penalty_the_first_fit_and_the_refits_match_R()
    {
        LinearRule first = LinearRuleSearch.Find(Three, FiveFolds(Three) with { Refits = 0 });

        Assert.Equal(0.1, first.Penalty, 1e-12);
        AssertClose(
            [0.2828983, 0.04621528, 0.3446819, -0.0067843, -0.6195657, 0.2820084, 0.7649493, -0.024767],
            Flat(first),
            1e-6
        );
        AssertClose(
            [0.3855581, 0.02569613, 0.3734147, -0.01817701, -0.5254282, 0.287578, 0.8926747, -0.03818043],
            Flat(Find(Three)),
            1e-6
        );
    }

    [Theory]
    [InlineData(1e-100)]
    [InlineData(1e100)]
    public void The_unit_of_the_scores_and_each_patients_origin_do_not_matter(double unit) =>
        AssertClose(
            Flat(Find(Three)),
            Flat(Find(Three.WithScores((option, i) => unit * (Three.Scores[option][i] + (100 * i))))),
            1e-8
        );

    [Fact]
    public void A_covariates_unit_and_origin_change_only_its_coefficient_and_the_intercept()
    {
        SearchFeature moved = new("x", Array.ConvertAll(Three.Features[0].Values, x => 2000 - (x / 50)));

        LinearRule rule = Find(Three with { Features = [moved, .. Three.Features.Skip(1)] });

        AssertClose(
            Flat(Find(Three)),
            rule.Coefficients.SelectMany(b => new[] { b[0] + (2000 * b[1]), -b[1] / 50, b[2], b[3] }),
            1e-7
        );
    }

    [Fact]
    public void The_first_option_is_not_special()
    {
        ScoredPatients rotated = Three with
        {
            Scores = [.. Three.Scores[1..], Three.Scores[0]],
            Feasible = [.. Three.Feasible[1..], Three.Feasible[0]],
        };
        double[] before = Flat(Find(Three));

        AssertClose([.. before[4..].Minus(before[..4]), .. before[..4].Select(b => -b)], Flat(Find(rotated)), 1e-8);
    }

    [Fact]
    public void Threads_do_not_change_a_bit() =>
        Assert.Equal(Find(Three), LinearRuleSearch.Find(Three, FiveFolds(Three) with { Threads = 3 }));

    [Fact]
    public void A_constant_column_changes_nothing_and_a_repeated_one_shares_its_coefficient()
    {
        LinearRule constant = Find(
            Three with
            {
                Features = [.. Three.Features, new("one", Vectors.Filled(Three.Weights.Length, 0.1))],
            }
        );
        LinearRule repeated = Find(Three with { Features = [.. Three.Features, Three.Features[1]] });

        AssertClose(Find(Three).Coefficients.SelectMany(b => b.Append(0)), Flat(constant), 1e-10);
        Assert.All(repeated.Coefficients, b => Assert.Equal(b[2], b[4], 1e-8));
    }

    [Fact]
    public void Separated_classes_give_a_finite_rule_that_separates_them()
    {
        ScoredPatients noise = Normals(200, 2, 2);
        double Effect(int i) => noise.Features[0].Values[i] - noise.Features[1].Values[i] > 0.5 ? 1 : -1;
        ScoredPatients patients = noise.WithScores((option, i) => option * Effect(i));

        LinearRule rule = Find(patients);

        Assert.InRange(patients.Included().Count(i => rule.OptionOf(patients, i) == 1 != Effect(i) > 0), 0, 1);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    public void Scores_that_no_feature_bears_on_give_one_option_to_all(double effect, int expected)
    {
        ScoredPatients patients = Normals(60, 2, 2).WithScores((option, _) => option * effect);

        LinearRule rule = Find(patients);

        Assert.Equal([0, 0], rule.Coefficients[0].Skip(1));
        Assert.Equal(expected, rule.OptionOf(patients, 0));
    }

    [Fact]
    public void Patients_with_no_choice_leave_a_rule_of_zeros() =>
        Assert.Equal([0, 0], Flat(Find(Normals(20, 1, 2).WithSomeInfeasible(0, new Random(1)))));

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_linear_boundary_is_found_although_the_size_of_the_effect_is_far_from_linear(int options)
    {
        static double Mean(int option, double[] x) =>
            new[] { 0, 0.4 + x[0] - (0.7 * x[1]), x[1] - x[0] }[option] * Math.Exp((0.7 * x[1]) + (0.5 * x[2]));
        ScoredPatients patients = Normals(2000, 3, options, Mean);
        double Misadvised(LinearRule rule) =>
            patients
                .Included()
                .Average(i =>
                {
                    double[] x = [.. patients.Features.Select(feature => feature.Values[i])];
                    return rule.OptionOf(patients, i) == Enumerable.Range(0, options).MaxBy(option => Mean(option, x)) ? 0 : 1;
                });

        LinearRule rule = Find(patients);
        LinearRule first = LinearRuleSearch.Find(patients, FiveFolds(patients) with { Penalty = rule.Penalty, Refits = 0 });

        Assert.InRange(Misadvised(rule), 0, 0.05);
        Assert.True(Misadvised(first) > 1.5 * Misadvised(rule));
    }

    [Fact]
    public void One_fold_is_refused_and_cancelling_stops_the_search()
    {
        LinearSearchOptions options = FiveFolds(Three);

        Assert.Throws<ProblemException>(() =>
            LinearRuleSearch.Find(Three, options with { Folds = new int[options.Folds.Length] })
        );
        Assert.Throws<OperationCanceledException>(() =>
            LinearRuleSearch.Find(Three, options with { Threads = 2, Cancellation = new(canceled: true) })
        );
    }

    private static LinearSearchOptions FiveFolds(ScoredPatients patients) => new([.. patients.Weights.Select((_, i) => i % 5)]);

    private static LinearRule Find(ScoredPatients patients) => LinearRuleSearch.Find(patients, FiveFolds(patients));

    private static double[] Flat(LinearRule rule) => [.. rule.Coefficients.SelectMany(coefficients => coefficients)];
}
