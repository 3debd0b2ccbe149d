using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;

namespace Dtr.Core.Tests;

/// <summary>Any text gives a result or a problem: any other exception fails these tests, and a stack overflow or a hang ends the run.</summary>
[Properties(Replay = "2014,29", QuietOnSuccess = true)]
public class ParserFuzzTests
{
    private static readonly Table Data = Generate(
        "X ~ normal(0, 1); Z ~ uniform(0, 3); F ~ categorical(a = 1, b = 1, c = 1); L = Z > 1; M = ifelse(X > 1, NA, Z); A ~ bernoulli(0.5); Y ~ normal(X, 1)",
        60
    );

    private static readonly string[] Leaves =
    [
        "X",
        "Z",
        "F",
        "L",
        "M",
        "`X`",
        "0",
        "1",
        "2",
        "2.5",
        "1e300",
        "NA",
        "TRUE",
        "Inf",
        "'a'",
        "''",
        "1:3",
    ];
    private static readonly string[] Operators =
    [
        "+",
        "+",
        "-",
        "*",
        "/",
        "^",
        ":",
        "%in%",
        "%%",
        "==",
        "!=",
        "<",
        ">=",
        "&",
        "|",
    ];
    private static readonly string[] Functions =
    [
        "I",
        "I",
        "",
        "-",
        "!",
        "factor",
        "offset",
        "log",
        "exp",
        "sqrt",
        "ifelse",
        "pmin",
        "is.na",
        "c",
        "ns",
        "poly",
        "relevel",
        "pnorm",
        "normal",
        "categorical",
    ];

    private static Gen<string> Soup =>
        Gen.Elements([
                .. Leaves,
                .. Operators,
                .. Functions,
                "(",
                ")",
                "(",
                ")",
                ",",
                "=",
                "~",
                " ",
                "`",
                "\"",
                "\\",
                "#",
                "\n",
                ";",
                ".",
                "e",
                "\0",
                "\ud800",
                "é",
            ])
            .ListOf()
            .Select(string.Concat);

    private static Arbitrary<string> Texts => Gen.OneOf(Soup, Grammatical(2), Grammatical(3), Grammatical(4)).ToArbitrary();

    [Property(MaxTest = 1500)]
    public Property Any_formula_fits_or_is_refused() =>
        Prop.ForAll(Texts, text => IsSound(OneStage(main: "~ " + text)) && IsSound(OneStage(contrast: text)));

    [Property(MaxTest = 1000)]
    public Property Any_expression_fits_or_is_refused() =>
        Prop.ForAll(Texts, text =>
            IsSound(OneStage() with { Outcome = text })
            && IsSound(OneStage().With(1, stage => stage with { Eligible = text }))
            && IsSound(OneStage().With(1, stage => stage with { Main = $"b * ({text})", Start = [new("b", 1)] }))
        );

    [Property(MaxTest = 1000)]
    public Property Any_generator_runs_or_is_refused() =>
        Prop.ForAll(Texts, text =>
            new[] { $"V ~ {text}", $"V = {text}", text }.All(statement =>
                Results
                    .Catch(() => Generate($"X ~ normal(0, 1); Z = 2; F = 'a'; L = X > 0; M = NA\n{statement}", 5))
                    .Match(table => table.RowCount == 5, problem => problem.Message.Length > 0)
            )
        );

    [Property(MaxTest = 1000)]
    public Property Written_back_text_means_the_same() =>
        Prop.ForAll(Grammatical(3).ToArbitrary(), text =>
            Results
                .Catch(() => ExpressionBinder.Any(text, new Catalog(Data, [], [])))
                .Match(bound => ExpressionBinder.Any(bound.Text, new Catalog(Data, [], [])) == bound, _ => true)
        );

    [Theory]
    [InlineData("(", "X", ")", 200, "nested deeper")]
    [InlineData("-", "X", "", 20_000, "nested deeper")]
    [InlineData("log(", "X", ")", 5_000, "nested deeper")]
    [InlineData("X^", "X", "", 5_000, "nested deeper")]
    [InlineData("X+", "X", "", 20_000, "longer than the limit")]
    [InlineData(" ", "X", "", 200_000, "longer than the limit")]
    public void Text_past_a_limit_is_refused(string before, string middle, string after, int repeats, string reason) =>
        Assert.Contains(
            reason,
            OneStage(
                    main: string.Concat(Enumerable.Repeat(before, repeats))
                        + middle
                        + string.Concat(Enumerable.Repeat(after, repeats))
                )
                .FailsOn(Data)
                .Message
        );

    [Fact]
    public void A_chain_at_the_limit_fits_on_a_small_stack()
    {
        Model model = OneStage() with { Outcome = "Y" + string.Concat(Enumerable.Repeat("+X", Limits.ExpressionDepth - 1)) };
        Result<Fit> fit = null;

        var thread = new Thread(() => fit = Learning.Fit(new FitOptions(), model, Data), maxStackSize: 1 << 20);
        thread.Start();
        thread.Join();

        AssertClose(OneStage().FitTo(Data).Contrasts(), fit.Unwrap().Contrasts(), 1e-9);
    }

    [Fact]
    public void A_formula_that_explodes_is_refused() =>
        Assert.Contains(
            "limit of 1,000 terms",
            OneStage(main: string.Join(" * ", Enumerable.Range(1, 60).Select(power => $"I(X^{power})"))).FailsOn(Data).Message
        );

    private static Gen<string> Grammatical(int depth) =>
        depth == 0
            ? Gen.Elements(Leaves)
            : Gen.OneOf(
                Gen.Elements(Leaves),
                from left in Grammatical(depth - 1)
                from symbol in Gen.Elements(Operators)
                from right in Grammatical(depth - 1)
                select $"{left} {symbol} {right}",
                from name in Gen.Elements(Functions)
                from count in Gen.Elements(1, 1, 1, 2, 3)
                from arguments in Grammatical(depth - 1).ListOf(count)
                select $"{name}({string.Join(", ", arguments)})"
            );

    private static bool IsSound(Model model) =>
        Learning
            .Fit(new FitOptions(), model, Data)
            .Match(
                fit =>
                    fit.Stages.SelectMany(Estimates)
                        .Append(fit.Value.Plugin)
                        .All(estimate => double.IsFinite(estimate.Value + estimate.StandardError.Value)),
                problem => problem.Message.Length > 0
            );

    private static Estimate[] Estimates(StageFit stage) => stage.Estimates();
}
