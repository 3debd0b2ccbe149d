using Dtr.Core;

namespace Dtr.Benchmarks;

/// <summary>Prints, as Markdown, the time of a fit with a Cox model for censoring beside that of the same fit without censoring.</summary>
internal static class SurvivalComparison
{
    private const int Patients = 100_000;
    private const double MostAgainstUncensored = 3;
    private const double MostForTenTimes = 13;

    private const string Study = """
        age ~ normal(60, 10)
        score ~ normal(0, 1)
        first ~ bernoulli(0.5)
        relapsed ~ bernoulli(0.6)
        marker ~ normal(0, 1)
        second ~ bernoulli(expit(marker/2))
        life ~ exponential(0.3*exp(first*(age - 65)/40 - relapsed*second*marker/3))
        leaving ~ exponential(0.12*exp((age - 60)/30 + score/4))
        years = pmin(life, leaving)
        died = life <= leaving
        """;

    private static readonly Model Uncensored = new(
        "pmin(life, 5)",
        [
            new Stage("first")
            {
                Main = "~ age + score",
                Contrast = "~ age",
                Propensity = Propensity.Known(0.5),
            },
            new Stage("second")
            {
                Main = "~ age*first + score + marker",
                Contrast = "~ marker",
                Propensity = Propensity.Estimated("~ marker"),
                Eligible = "relapsed == 1",
            },
        ]
    );

    private static readonly Model Censored = Model.OfSurvival(
        Survival.RestrictedMean("died", "years", 5) with
        {
            Censoring = "~ age + score + first",
        },
        Uncensored.Stages
    );

    /// <summary>False if a ratio is above its target.</summary>
    public static bool Print()
    {
        var generator = new PatientGenerator(GeneratorBinder.Bind(new Model("life", []), Study), []);
        Table few = generator.Generate(Patients, seed: 1, Purpose.Data, 1);
        Table many = generator.Generate(10 * Patients, seed: 1, Purpose.Data, 1);
        double[] times = Timing.Microseconds(
            (Fitting(Uncensored, few), 3),
            (Fitting(Censored, few), 3),
            (Fitting(Censored, many), 1)
        );

        Comparison.Table("A-learning with errors and values, in processor seconds", "Fit", "Seconds", "Ratio to the row above");
        Comparison.Row($"{Patients:N0} patients, uncensored", times[0] / 1e6, double.NaN);
        Comparison.Row($"{Patients:N0} patients, Cox censoring", times[1] / 1e6, times[1] / times[0]);
        Comparison.Row($"{10 * Patients:N0} patients, Cox censoring", times[2] / 1e6, times[2] / times[1]);
        return times[1] <= MostAgainstUncensored * times[0] && times[2] <= MostForTenTimes * times[1];
    }

    private static Func<int, double> Fitting(Model model, Table data) =>
        Timing.OnProcessor(() => Learning.Fit(new FitOptions { Method = Method.ALearning }, model, data).Unwrap());
}
