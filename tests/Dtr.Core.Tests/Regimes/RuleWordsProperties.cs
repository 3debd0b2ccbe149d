using System.Text.RegularExpressions;
using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using static Dtr.Core.Tests.Samples;

namespace Dtr.Core.Tests;

public class RuleWordsProperties
{
    private const string Patients = """
        x ~ normal(0, 1); z ~ uniform(0, 4); u ~ uniform(0, 1); age = round(40 + 40*u); w ~ normal(8, 2); load = round(exp(w))
        v ~ uniform(0, 1); year = round(1995 + 25*v); k ~ uniform(0, 25); visits = floor(k); g ~ bernoulli(0.5)
        s ~ uniform(0, 3); site = ifelse(s < 1, "east", ifelse(s < 2, "north", "south")); pick ~ uniform(0, 1); Y ~ normal(0, 1)
        """;

    private static readonly string[] Terms =
    [
        "x",
        "z",
        "age",
        "g",
        "site",
        "log(load)",
        "sqrt(z)",
        "year + I(year^2)",
        "I(x^2)",
        "abs(x - 0.5)",
        "pmax(z - 2, 0)",
        "I(age >= 65)",
        "I(age > 50)",
        "I(z <= 1)",
        "I(visits %in% c(10, 11))",
        "I(visits %% 2 == 0)",
        "factor(floor(z))",
        "g:x",
        "site:z",
        "poly(year, 3)",
        "poly(x, 2, raw = TRUE)",
        "scale(load)",
        "cut(age, 3)",
        "ns(z, 3)",
        "ns(log10(load), 4)",
        "bs(x, 4)",
    ];

    private static readonly string[] Conditions = ["age < 70", "site != 'east'"];

    [Property(Replay = "20261221,17", MaxTest = 250)]
    public Property The_printed_rule_gives_every_fitted_patient_what_recommend_does()
    {
        Gen<Trial> trials =
            from count in Gen.Elements(1, 1, 2, 3)
            from terms in Gen.Shuffle(Terms)
            from options in Gen.Choose(2, 4)
            from restricted in Gen.Elements(0, 0, 1, 2)
            from goal in Gen.Elements(Goal.Maximize, Goal.Minimize)
            from seed in Gen.Choose(1, 1_000_000)
            select new Trial(
                "~ " + string.Join(" + ", terms.Take(count)),
                options,
                Math.Min(restricted, options - 1),
                goal,
                seed
            );
        return Prop.ForAll(trials.ToArbitrary(), trial =>
        {
            Table data = trial.Data();

            // Two of the terms may be collinear.
            if (Learning.Fit(new FitOptions(), trial.Model(), data) is not Success<Fit> { Value: var fit })
            {
                return false.When(false);
            }

            var reader = new RuleReader(fit.Stages[0].Rule, data);
            bool hasSpline = Regex.IsMatch(trial.Contrast, @"\b[nb]s\(");
            bool agrees = reader.Declines
                ? hasSpline
                : fit.Advice(data, 1).SequenceEqual(Enumerable.Range(0, data.RowCount).Select(reader.Option));
            return agrees.Label(string.Join('\n', fit.Stages[0].Rule));
        });
    }

    [Fact]
    public void A_nonlinear_rule_has_the_digits_that_its_patients_need()
    {
        Table data = Generate(
            "u ~ uniform(0, 1); T = 2000 + u; Z ~ normal(0, 1); A ~ bernoulli(0.5); Y ~ normal(A*(T - 2000.5 + 0.1*Z), 0.1)",
            400
        );
        Model model = OneStage(main: "~ 1", propensity: "~ 1")
            .With(1, stage => stage with { Contrast = "a*(T - t) + b*Z", Start = [new("a", 1), new("t", 2000), new("b", 0)] });

        Fit fit = model.FitTo(data);

        string[] parts = fit.Stages[0].Rule.Single().Split(", where ");
        string filled = parts[1]
            .Replace(" and", ",", StringComparison.Ordinal)
            .Split(", ")
            .Select(each => each.Split(" = "))
            .Aggregate(parts[0], (text, pair) => Regex.Replace(text, $@"\b{pair[0]}\b", $"({pair[1]})"));
        Assert.Equal(fit.Advice(data, 1), Enumerable.Range(0, data.RowCount).Select(new RuleReader([filled], data).Option));
    }

    [Fact]
    public void A_rule_gives_the_values_of_the_parameters_that_it_names()
    {
        Table data = Generate("X ~ normal(0, 1); Z ~ normal(0, 1); A ~ bernoulli(0.5); Y ~ normal(A*(X + Z), 1)", 200);

        Fit fit = (OneStage(contrast: "~ I(X > knee) + Z + X") with { Parameters = [new("knee", 0.25), new("unused", 1)] }).FitTo(
            data
        );

        Assert.Equal("where knee = 0.25", fit.Stages[0].Rule[^1]);
    }

    private sealed record Trial(string Contrast, int Options, int Restricted, Goal Goal, int Seed)
    {
        public Model Model() =>
            new(
                "Y",
                [
                    new Stage("A")
                    {
                        Contrast = Contrast,
                        Feasible =
                        [
                            .. Conditions
                                .Take(Restricted)
                                .Select((condition, index) => new OptionExpression(Label(Options - 1 - index), condition)),
                        ],
                    },
                ]
            )
            {
                Goal = Goal,
            };

        /// <summary>The outcome is noise, so the estimated contrasts take any shape and cross zero often.</summary>
        public Table Data()
        {
            Table table = Generate(Patients, 300, Seed);
            return table.WithTexts("A", row =>
            {
                bool[] holds = [table.Number("age", row) < 70, table.Find("site").TextAt(row) != "east"];
                int[] open =
                [
                    .. Enumerable
                        .Range(0, Options)
                        .Where(option => Options - 1 - option >= Restricted || holds[Options - 1 - option]),
                ];
                return Label(open[(int)(table.Number("pick", row) * open.Length)]);
            });
        }

        private static string Label(int option) => $"{(char)('p' + option)}";
    }
}
