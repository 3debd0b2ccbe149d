using System.Globalization;
using System.Text;

namespace Dtr.Gpu.Tests;

/// <summary>Writes a scenario file with a seeded random choice of every feature that the engine takes.</summary>
internal sealed class RandomScenario
{
    /// <summary>The scenarios up to this seed have every feature between them.</summary>
    public const int Enough = 15;

    private readonly Random random;
    private readonly StringBuilder generate = new();
    private readonly StringBuilder stages = new();
    private readonly List<string> numbers = [];
    private readonly List<string> terms = [];
    private readonly string missing;
    private string effects = "";

    private RandomScenario(int seed)
    {
        random = new Random(seed);
        missing = Pick("", "", "drop", "ipw");
    }

    public static string Write(int seed) => new RandomScenario(seed).Write();

    private string Write()
    {
        int count = random.Next(1, 4);
        for (int stage = 1; stage <= count; stage++)
        {
            AddCovariates(stage);
            AddStage(stage);
        }

        generate.AppendLine(
            Invariant($"Full ~ normal({Linear()}{effects}, {Pick("1", "spread", $"0.5 + abs({Pick(numbers)})")})")
        );
        generate.AppendLine(Invariant($"Stays ~ bernoulli(expit(1.5 + 0.3*{numbers[0]}))"));
        generate.AppendLine(missing == "" ? "Y = Full" : "Y = ifelse(Stays, Full, NA)");
        return Invariant(
            $""""
            n = {random.Next(250, 600)}
            outcome = "{Pick("Y", "Y", "Y / 2 - slope")}"
            goal = "{Pick("maximize", "minimize")}"
            missing = "{(missing == "" ? "drop" : missing)}"
            generate = """
            {generate}"""

            [parameters]
            slope = {Number()}
            spread = 1.5

            {stages}
            """"
        );
    }

    private void AddCovariates(int stage)
    {
        string x = Invariant($"X{stage}");
        string mean = stage == 1 ? "slope" : Linear();
        generate.AppendLine(
            x
                + Pick(
                    $" ~ normal({mean}, 1)",
                    $" ~ uniform({mean} - 2, {mean} + 2)",
                    " ~ exponential(spread)",
                    $" ~ lognormal({mean} / 4, 0.4)"
                )
        );
        numbers.Add(x);
        terms.Add(x);

        string z = Invariant($"Z{stage}");
        (string Line, string Term)[] others =
        [
            ($"{z} ~ bernoulli(pnorm({x} / 3))", z),
            ($"{z} ~ categorical(low = 1, mid = 1 + abs({x}) / 2, high = 1.2)", z),
            ($"{z} ~ categorical(c(2, 5, 7), c(0.3, 0.4, 0.3))", $"factor({z})"),
            ($"{z} ~ normal(2000 + {x}, 3)", z),
            (
                $"{z} ~ normal(0, 1)",
                Pick(
                    $"I({z}^2)",
                    $"I({z} > 0.2)",
                    $"log(1 + abs({z}))",
                    $"pmax({z}, 0)",
                    $"sin({z})",
                    $"I(2^{z})",
                    $"I({z} %% 1)"
                )
            ),
            ($"U{z} ~ uniform(0, 1)\n{z} = ifelse(U{z} < 0.4 | {x} > 4, 'a', 'b')", z),
        ];
        (string line, string term) = Pick(others);
        generate.AppendLine(line);
        terms.Add(term);
        if (missing != "" && random.Next(2) == 0)
        {
            generate.AppendLine(Invariant($"V{stage} ~ normal(0, 1)\nW{stage} = ifelse(V{stage} > 1.3, NA, V{stage})"));
            terms.Add(Invariant($"W{stage}"));
        }
    }

    private void AddStage(int stage)
    {
        string a = Invariant($"A{stage}");
        (string x, int kind) = (numbers[^1], random.Next(5));
        string contrast = Pick("~ 1", $"~ {x}", $"~ {x}", $"~ {Pick(numbers)} + {Pick(terms)}");
        stages.AppendLine(
            Invariant(
                $"[[stage]]\ntreatment = '{a}'\nmain = \"{Formula()}{Pick("", "", $" + offset(0.3 * {x})")}\"\ncontrast = \"{contrast}\""
            )
        );
        generate.AppendLine(Invariant($"G{stage} ~ uniform(0, 1)"));
        generate.AppendLine(
            kind switch
            {
                0 or 1 => $"{a} ~ bernoulli(expit({Number()} + 0.4*{x}))",
                2 => $"{a} ~ categorical(c(-1, 1), c(0.45, 0.55))",
                3 => $"{a} ~ categorical(diet = 1, high = exp({x} / 4), low = 1)",
                _ => Invariant($"{a} ~ categorical(diet = G{stage} > 0.1, high = G{stage} < 0.7, low = 1)"),
            }
        );
        stages.AppendLine(kind == 4 ? Invariant($"feasible = {{ diet = 'G{stage} > 0.1', high = 'G{stage} < 0.7' }}") : "");
        stages.AppendLine(
            random.Next(3) > 0 ? $"propensity = \"{Pick("~ 1", $"~ {x}", Formula())}\""
            : kind < 3 ? "propensity = 0.55"
            : $"propensity = {{ diet = 0.3, high = 'expit({x}) / 2' }}"
        );
        stages.AppendLine(random.Next(3) == 0 ? Invariant($"eligible = 'G{stage} > 0.04 & G{stage} < 0.8'") : "");
        stages.AppendLine(random.Next(4) == 0 ? $"variance = '1 + {x}^2'" : "");
        stages.AppendLine(missing == "ipw" ? $"dropout = '{Pick("~ 1", $"~ {x}")}'" : "");
        if (contrast == "~ 1" || contrast == $"~ {x}")
        {
            int coefficients = (contrast == "~ 1" ? 1 : 2) * (kind < 3 ? 1 : 2);
            stages.AppendLine(
                Invariant(
                    $"truth = [{string.Join(", ", Enumerable.Range(0, coefficients).Select(_ => $"'{Number()} + slope'"))}]"
                )
            );
        }

        effects += $" + ({a} {(kind < 3 ? "== 1" : "%in% c('high', 'low')")}) * ({Linear()})";
        terms.Add(a);
        if (kind < 3)
        {
            numbers.Add(a);
        }
    }

    private string Formula()
    {
        string[] chosen = [.. terms.Where(_ => random.Next(2) == 0).DefaultIfEmpty(terms[0])];
        return "~ "
            + string.Join(" + ", chosen)
            + (chosen.Length > 1 && random.Next(2) == 0 ? $" + {chosen[0]}:{chosen[^1]}" : "");
    }

    private string Linear() => $"{Number()} + {Number()}*{Pick(numbers)}";

    private string Number() => Math.Round(random.NextDouble() - 0.5, 2).ToString(CultureInfo.InvariantCulture);

    private T Pick<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);
}
