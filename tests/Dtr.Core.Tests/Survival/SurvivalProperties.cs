using FsCheck.Xunit;
using static Dtr.Core.Tests.SurvivalSamples;

namespace Dtr.Core.Tests;

/// <summary>What must hold of survival and doses on any data. Each property draws its data from the seed that it is given.</summary>
[Properties(Replay = "2020,7", MaxTest = 6, QuietOnSuccess = true)]
public class SurvivalProperties
{
    private const string Study = """
        x ~ normal(0, 1)
        z ~ normal(0, 1)
        a ~ bernoulli(expit(x/2))
        relapsed ~ bernoulli(0.8)
        dose ~ normal(5 + z/2, 1)
        noise ~ normal(0, 0.5)
        t1 = exp(noise + a*(0.2 + x/2))
        t2 = exp(noise - (dose - 5 - z)^2/8)
        time = t1 + relapsed*t2
        died ~ bernoulli(0.75)
        """;

    private static readonly Method[] Methods = [Method.QLearning, Method.ALearning, Method.Dwols];

    private static readonly Model Options = KaplanMeier.With(2, stage => stage with { Treatment = "high", Dose = default });

    [Property]
    public void With_no_censoring_the_restricted_mean_is_the_ordinary_fit_of_the_lesser_of_time_and_horizon(
        int seed,
        byte tenths,
        bool hasCox
    )
    {
        Table data = Generate(Study + "\nhigh = dose > 5", 200, seed).With("died", _ => 1);
        double horizon = 1 + (tenths % 100 / 10.0);
        Model survival = Options.With(own => own with { Horizon = horizon, Censoring = new(hasCox ? "~ x" : null) });
        Model plain = new($"pmin(time, {Numerals.Exact(horizon)})", Options.Stages);

        foreach (Method method in Methods.Append(Method.Regret))
        {
            AssertClose(Numbers(plain.FitTo(data, method)), Numbers(survival.FitTo(data, method)), 1e-10);
        }
    }

    [Property]
    public void Another_unit_of_time_rescales_the_restricted_mean(int seed, sbyte power, bool hasCox)
    {
        Table data = Generate(Study, 200, seed);
        double unit = Math.Pow(3, power % 12);
        Model model = hasCox ? WithCox : KaplanMeier;

        foreach (Method method in Methods)
        {
            Fit scaled = model.With(survival => survival with { Horizon = 4 * unit }).FitTo(data.Scaled(unit, "time"), method);
            AssertClose(Numbers(model.FitTo(data, method)), Numbers(scaled).Select(number => number / unit), 1e-8);
        }
    }

    [Property]
    public void Another_unit_of_time_leaves_the_ratios_of_times_as_they_are(int seed, sbyte power)
    {
        Table data = Generate(Study, 200, seed);
        double unit = Math.Pow(3, power % 12);

        foreach (Method method in Methods)
        {
            (Fit fit, Fit scaled) = (Accelerated.FitTo(data, method), Accelerated.FitTo(data.Scaled(unit, "t1", "t2"), method));
            AssertClose(Numbers([.. fit.Effects(), fit.Value.Gain]), Numbers([.. scaled.Effects(), scaled.Value.Gain]), 1e-8);
            Assert.Equal(fit.Value.Plugin.Value + Math.Log(unit), scaled.Value.Plugin.Value, 1e-8);
        }
    }

    [Property]
    public void Another_unit_of_dose_rescales_the_coefficients_and_the_advice(int seed, sbyte power)
    {
        Table data = Generate(Study, 200, seed);
        double unit = Math.Pow(3, power % 12);
        Model model = new("time", Stages);
        double[] powers = [1, 1, unit, unit, unit * unit];

        foreach (Method method in Methods)
        {
            Fit fit = model.FitTo(data, method);
            Fit scaled = model
                .With(2, stage => stage with { Dose = DoseRange.Between(3 * unit, 7 * unit) })
                .FitTo(data.Scaled(unit, "dose"), method);

            AssertClose(
                Numbers(fit.Effects()),
                scaled.Effects().SelectMany((estimate, term) => Numbers([estimate]).Select(number => number * powers[term])),
                1e-7
            );
            AssertClose(Numbers([fit.Value.Plugin]), Numbers([scaled.Value.Plugin]), 1e-8);
            AssertClose(Doses(fit, data), Doses(scaled, data).Select(dose => dose / unit), 1e-7);
        }
    }

    [Property]
    public void Minimising_the_negated_outcome_gives_the_same_doses(int seed)
    {
        Table data = Generate(Study, 200, seed);
        Model model = new("time", Stages);

        Fit negated = (model with { Outcome = "-time", Goal = Goal.Minimize }).FitTo(data, Method.ALearning);

        AssertClose(Doses(model.FitTo(data, Method.ALearning), data), Doses(negated, data), 1e-9);
    }

    private static double[] Numbers(Fit fit) =>
        Numbers([
            .. fit.Effects(),
            fit.Value.Plugin,
            fit.Value.Observed,
            .. fit.Value.Aipw.AsEnumerable(),
            .. fit.Value.Weighted.AsEnumerable(),
        ]);

    private static double[] Numbers(Estimate[] estimates) =>
        [
            .. estimates.SelectMany(estimate =>
                (double[])[estimate.Value, estimate.StandardError.Value, estimate.Interval.Value.Upper]
            ),
        ];

    private static double[] Doses(Fit fit, Table data) =>
        [
            .. Regimes
                .RecommendAllAt(2, fit.Regime, data)
                .Unwrap()
                .OfType<GiveDose>()
                .SelectMany(given => (double[])[given.Dose, given.Interval.Value.Lower, given.Interval.Value.Upper]),
        ];
}
