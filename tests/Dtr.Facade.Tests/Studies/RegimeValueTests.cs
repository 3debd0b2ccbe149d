using MathNet.Numerics.Distributions;

namespace Dtr.Facade.Tests;

/// <summary>Simulated values against the normal integrals that give each scenario's H(d) exactly.</summary>
public class RegimeValueTests
{
    [Theory]
    [InlineData("one-decision", "beta12", 0)]
    [InlineData("one-decision", "beta12", 1)]
    [InlineData("two-decision", "beta25", 0)]
    [InlineData("two-decision", "beta25", -1)]
    [InlineData("hiv", "n", 1000)]
    public void Values_match_the_closed_form(string scenario, string parameter, double setting)
    {
        var replicates = new List<ReplicateResult>();
        var options = new StudyOptions
        {
            Replicates = 3000,
            ValuePatients = 400,
            Settings = [new(parameter, setting)],
        };

        StudyCell cell = Simulation.Stream(ScenarioFiles.Load(scenario), replicates.Add, options).Study.Cells[0];

        double optimal = Exact(scenario, setting, [.. cell.Methods[0].Contrast.Select(coefficient => coefficient.Truth.Value)]);
        Near(optimal, cell.OptimalValue);
        foreach (MethodSummary method in cell.Methods)
        {
            Moments exact = Moments.Of([
                .. replicates
                    .Where(result => result.Method == method.Method && result.Failure == FailureCause.None)
                    .Select(result => Exact(scenario, setting, [.. result.Contrast.Select(estimate => estimate.Value)])),
            ]);
            Near(exact.Mean, method.Value);
            Near(exact.Mean / optimal, method.Efficiency);
            Near(optimal - exact.Mean, method.Regret);
            Near(Math.Sqrt(exact.Variance), method.ValueSd);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void The_first_stage_truth_of_two_decisions_is_the_difference_of_the_integrals(double curvature)
    {
        var options = new StudyOptions { Replicates = 1, Settings = [new("beta25", curvature)] };

        ValueList<CoefficientSummary> contrast = Simulation
            .Run(ScenarioFiles.Load("two-decision"), options)
            .Study.Cells[0]
            .Methods[0]
            .Contrast;

        double Contrast(int s1) =>
            AfterFirstDecision(curvature, s1, 1, [1, 0.25, 0.5]) - AfterFirstDecision(curvature, s1, 0, [1, 0.25, 0.5]);
        Assert.Equal(Contrast(0), contrast[0].Truth.Value, 1e-8);
        Assert.Equal(Contrast(1) - Contrast(0), contrast[1].Truth.Value, 1e-8);
    }

    private static void Near(double expected, Maybe<MonteCarloFigure> figure) =>
        Assert.Equal(expected, figure.Value.Value, 4 * figure.Value.Mcse.Value);

    private static double Exact(string scenario, double curvature, double[] rule) =>
        scenario switch
        {
            "one-decision" => 1 + curvature + Gain(1, 0.5, rule[0], rule[1], 0, 1),
            "two-decision" => Enumerable
                .Range(0, 2)
                .Average(s1 => AfterFirstDecision(curvature, s1, rule[0] + (rule[1] * s1) > 0 ? 1 : 0, rule[2..])),
            _ => 1120
                - Loss(250, -1, rule[0], rule[1], 450, 150)
                - Loss(720, -2, rule[2], rule[3], 562.5, double.Hypot(187.5, 60)),
        };

    private static double AfterFirstDecision(double curvature, int s1, int a1, double[] rule)
    {
        double mean = (0.5 * s1) - (0.75 * a1) + (0.25 * s1 * a1);
        double main = 3 + (0.1 * a1) - (0.5 * s1 * a1) - (0.5 * mean) + (curvature * ((mean * mean) + 2));
        return main + Gain(1 + (0.25 * a1), 0.5, rule[0] + (rule[1] * a1), rule[2], mean, Math.Sqrt(2));
    }

    private static double Loss(double a, double b, double c, double d, double mean, double sd) =>
        Gain(a, b, a, b, mean, sd) - Gain(a, b, c, d, mean, sd);

    /// <summary>E[(a + b S) 1{c + d S > 0}] for a normal S.</summary>
    private static double Gain(double a, double b, double c, double d, double mean, double sd)
    {
        double z = (c + (d * mean)) / (Math.Abs(d) * sd);
        return ((a + (b * mean)) * Normal.CDF(0, 1, z)) + (b * sd * Math.Sign(d) * Normal.PDF(0, 1, z));
    }
}
