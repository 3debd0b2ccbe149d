namespace Dtr.Facade.Tests;

public class NonregularTests
{
    private static readonly string[] Names = ["g3", "g5", "g6", "g7", "d1", "d2"];

    [Theory]
    [InlineData(0, 0, 0, 0, 0.5, 0.5, 0)]
    [InlineData(0, 0.01, 0, 0, 0.5, 0.5, 0)]
    [InlineData(-0.5, 0.5, 0, 0.5, 0.5, 0.5, 0)]
    [InlineData(-0.5, 0.25, 0.5, 0.5, 0.1, 0.1, -0.36877)]
    [InlineData(-0.25, 0.75, 0.5, 0.5, 0.1, 0.1, 0.14369)]
    [InlineData(0, 0.25, 0, 0.25, 0, 0, 0.25)]
    public void The_true_first_stage_effect_is_twice_the_published_coefficient(
        double g3,
        double g5,
        double g6,
        double g7,
        double d1,
        double d2,
        double coefficient
    )
    {
        MethodSummary method = Run([g3, g5, g6, g7, d1, d2], patients: 300, replicates: 1);

        Assert.Equal(coefficient, method.Contrast[0].Truth.Value / 2, 5e-6);
    }

    [Fact]
    public void Large_trials_estimate_every_true_coefficient_in_a_regular_setting()
    {
        MethodSummary method = Run([0.3, 0.2, 0.9, -0.4, 1.5, -0.7], patients: 5000, replicates: 256);

        Assert.NotInRange(method.Contrast[1].Truth.Value, -0.1, 0.1);
        Assert.All(method.Contrast, coefficient =>
            Assert.Equal(0, coefficient.Bias.Value.Value, 4 * coefficient.Bias.Value.Mcse.Value)
        );
    }

    [Fact]
    public void The_m_out_of_n_bootstrap_covers_when_nobody_has_a_second_stage_effect()
    {
        var intervals = new IntervalOptions { Kind = IntervalKind.MOutOfN, Resamples = 200 };
        var options = new StudyOptions
        {
            Methods = [Method.QLearning],
            Replicates = 200,
            ValuePatients = 0,
            Intervals = intervals,
        };

        CoefficientSummary effect = Simulation.Run(ScenarioFiles.Load("nonregular"), options).Study.Cells[0].Methods[0].Contrast[
            0
        ];

        Assert.InRange(effect.Coverage.Value.Value, 0.93, 1);
        Assert.Equal(1 - effect.Coverage.Value.Value, effect.Rejection.Value.Value, 1e-12);
        Assert.InRange(effect.Width.Value.Value / effect.Sd.Value.Value, 3.9, 6.5);
    }

    private static MethodSummary Run(double[] setting, int patients, int replicates) =>
        Simulation
            .Run(
                ScenarioFiles.Load("nonregular"),
                new StudyOptions
                {
                    Methods = [Method.QLearning],
                    Replicates = replicates,
                    Settings = [new("n", patients), .. Names.Zip(setting, (name, value) => new Parameter(name, value))],
                }
            )
            .Study.Cells[0]
            .Methods[0];
}
