namespace Dtr.Core.Tests;

public class ExpressionTests
{
    private const double NA = double.NaN;

    private static readonly Table Patient = Table
        .Create([
            Column.OfNumbers("x", [3]),
            Column.OfNumbers("gone", [NA]),
            Column.OfNumbers("dose.mg", [20]),
            Column.OfNumbers("heart rate", [70]),
            Column.OfNumbers("größe", [2]),
            Column.OfTexts("site", ["north"]),
            Column.OfTexts("blank", [""]),
            Column.OfLogicals("ok", [true]),
        ])
        .Unwrap();

    [Theory]
    [InlineData("1 + 2 * x", 7)]
    [InlineData("-x^2", -9)]
    [InlineData("2^-1", 0.5)]
    [InlineData("2^3^2", 512)]
    [InlineData("2**x", 8)]
    [InlineData("x - 1 - 1", 1)]
    [InlineData("12 / x / 2", 2)]
    [InlineData("-7 %% x", 2)]
    [InlineData("1e2 + .5 + 2L", 102.5)]
    [InlineData("dose.mg + `heart rate` + größe", 92)]
    [InlineData("DOSE.MG", 20)]
    [InlineData("x<-1", 0)]
    [InlineData("!x > 4", 1)]
    [InlineData("x > 2 | x < 0 & FALSE", 1)]
    [InlineData("ok + ok", 2)]
    [InlineData("ok == TRUE && x == '3'", 1)]
    [InlineData("'north' == site", 1)]
    [InlineData("site %in% c(\"south\", 'north')", 1)]
    [InlineData("x %in% 1:3", 1)]
    [InlineData("x %in% c(-3, 4)", 0)]
    [InlineData("gone %in% c(1, 2)", 0)]
    [InlineData("gone %in% c(1, NA)", 1)]
    [InlineData("gone > 1", NA)]
    [InlineData("blank != 'a'", NA)]
    [InlineData("gone > 1 & FALSE", 0)]
    [InlineData("gone > 1 | TRUE", 1)]
    [InlineData("TRUE & gone > 1", NA)]
    [InlineData("is.na(gone) + is.na(blank) + is.na(x)", 2)]
    [InlineData("ifelse(ok, x, gone)", 3)]
    [InlineData("ifelse(gone > 0, 1, 2)", NA)]
    [InlineData("ifelse(no = 1, test = ok, 5)", 5)]
    [InlineData("ifelse(ok, 'a', NA) == 'a'", 1)]
    [InlineData("pmin(x, 5, 2) + pmax(x, 1)", 5)]
    [InlineData("pmax(x, gone)", NA)]
    [InlineData("log(8, 2) + log10(100) + log(exp(1))", 6)]
    [InlineData("log10(1000) == 3 & log10(1e-6) == -6 & log2(2^29) == 29 & log(243, 3) == 5 & log10(999.999999) < 3", 1)]
    [InlineData("sqrt(abs(-9)) + floor(-0.5) + ceiling(0.5) + round(2.5)", 5)]
    [InlineData("expit(0) + plogis(3, x)", 1)]
    [InlineData("pnorm(-1.959963984540054)", 0.025)]
    [InlineData("pnorm(5, mean = x, sd = 2)", 0.841344746068543)]
    [InlineData("x + # why\n 1", 4)]
    public void Evaluates_as_R_does(string text, double expected) => Assert.Equal(expected, Evaluate(text), 1e-14);

    [Theory]
    [InlineData("x + dose.gm", "dose.gm", "Did you mean 'dose.mg'?")]
    [InlineData("sqr(x)", "sqr", "Did you mean 'sqrt'?")]
    [InlineData("x = 1", "=", "Use ==")]
    [InlineData("1 + (x * 2", "(", "never closed")]
    [InlineData("x)", ")", "never opened")]
    [InlineData("heart rate", "rate", "backticks")]
    [InlineData("x > 1 and ok", "and", "Write &")]
    [InlineData("2x", "2x", "with *")]
    [InlineData("x $ 1", "$", "no meaning")]
    [InlineData("site == 'north", "'", "never closed")]
    [InlineData("1 + site", "site", "This is text")]
    [InlineData("x == 'north'", "x == 'north'", "compares numbers with the text")]
    [InlineData("x == NA", "x == NA", "is.na")]
    [InlineData("0 < x <= 5", "<=", "chained")]
    [InlineData("max(x, 1)", "max", "pmax")]
    [InlineData("x - mean(x)", "mean", "one patient at a time")]
    [InlineData("ifelse(ok, 1)", "ifelse(ok, 1)", "needs 'no'")]
    [InlineData("log(x, bass = 2)", "bass", "does not take")]
    [InlineData("ifelse(ok, site, x)", "ifelse(ok, site, x)", "One branch")]
    [InlineData("x * / 2", "/", "missing before")]
    public void An_expression_error_marks_its_span(string text, string span, string advice) =>
        AssertMarks(() => Evaluate(text), span, advice);

    [Theory]
    [InlineData("~ x + sit", "sit", "Did you mean 'site'?")]
    [InlineData("y ~ x", "~", "nothing before its ~")]
    [InlineData("~ x + x^2", "x^2", "Write I(x^2)")]
    [InlineData("~ 2 * x", "2", "inside I()")]
    [InlineData("~ x > 1", "x > 1", "inside I()")]
    [InlineData("~ .", ".", "List the covariates")]
    [InlineData("~ x * offset(x)", "offset(x)", "cannot be crossed")]
    [InlineData("~ x - ste", "ste", "Did you mean 'site'?")]
    [InlineData("~ poly(x, 1.5)", "1.5", "whole number")]
    [InlineData("~ ns(x)", "ns(x)", "either df or knots")]
    [InlineData("~ Surv(x, ok)", "Surv", "censored")]
    [InlineData("~ survival::Surv(x, ok)", "survival::Surv", "censored")]
    [InlineData("~ rcs(x, 4)", "rcs", "Boundary.knots")]
    [InlineData("~ rms::rcs(x, 4)", "rms::rcs", "ns(x, k - 1)")]
    [InlineData("~ other::ns(x, 4)", "other::ns", "Did you mean 'ns'?")]
    [InlineData("~ stats::offset(x)", "stats::offset", "without a package")]
    [InlineData("~ x::site", "x::site", "One colon")]
    [InlineData("~ ordered(x)", "ordered", "same fit")]
    [InlineData("~ scale(x)^2", "scale(x)^2", "Write I(scale(x)^2)")]
    [InlineData("~ cut(x, 65.5)", "65.5", "c(-Inf, value, Inf)")]
    [InlineData("~ cut(x, c(1, 1, 2))", "c(1, 1, 2)", "must all differ")]
    [InlineData("~ cut(x, c(0, x))", "x", "plain numbers")]
    [InlineData("~ cut(x, 0:2, labels = 'a')", "'a'", "2 labels")]
    [InlineData("~ cut(x, seq(0, 1e9))", "seq(0, 1e9)", "fewer than 500")]
    [InlineData("~ I(x - mean(x, 0.1))", "0.1", "one column")]
    [InlineData("~ poly(x, x, degree = 2)", "poly(x, x, degree = 2)", "one covariate")]
    [InlineData("~ bs(x, df = 2)", "2", "from 3")]
    [InlineData("~ bs(x, intercept = TRUE)", "TRUE", "no intercept")]
    [InlineData("~ factor(x, labels = 1:2)", "factor(x, labels = 1:2)", "Give the levels")]
    [InlineData("~ log(factor(x))", "factor", "stands as a term")]
    public void A_formula_error_marks_its_span(string text, string span, string advice) =>
        AssertMarks(() => Formula.Bind(text, new Catalog(Patient, [], [])), span, advice);

    [Theory]
    [InlineData("a * exp(-b * x) + log(a + x) / sqrt(b)")]
    [InlineData("x^a / (b^a + x^a) + a^b")]
    [InlineData("expit(a - b) * pnorm(b * x - 4) - abs(a - 5)")]
    [InlineData("ifelse(x > a, sin(a * b), b) + cos(b) * pmin(a, b) + pmax(a * x, b) + (a * 10) %% b")]
    public void Derivatives_match_finite_differences(string text)
    {
        const double Step = 1e-6;
        var scope = new NamedScope(
            new Dictionary<string, Expression> { ["a"] = new Unknown(0), ["b"] = new Unknown(1) },
            new Catalog(Patient, [], [])
        );
        Expression function = ExpressionBinder.Numeric(text, scope).Tree;
        double At(Expression expression, double a, double b) =>
            new TableReader(Patient, []).Compile(expression, [a, b])(0).Number;

        foreach (Expression expression in new[] { function, Derivative.Of(function, 0) })
        {
            AssertClose(
                [
                    (At(expression, 0.7 + Step, 1.3) - At(expression, 0.7 - Step, 1.3)) / (2 * Step),
                    (At(expression, 0.7, 1.3 + Step) - At(expression, 0.7, 1.3 - Step)) / (2 * Step),
                ],
                [At(Derivative.Of(expression, 0), 0.7, 1.3), At(Derivative.Of(expression, 1), 0.7, 1.3)],
                1e-7
            );
        }
    }

    private static double Evaluate(string text) =>
        new TableReader(Patient, []).Compile(ExpressionBinder.Numeric(text, new Catalog(Patient, [], [])).Tree)(0).Number;

    private static void AssertMarks(Func<object> bind, string span, string advice)
    {
        string[] lines = Assert.Throws<ProblemException>(bind).Message.Split('\n');
        Assert.Contains(advice, lines[0]);
        Assert.Equal(span, lines[1][lines[2].IndexOf('^')..lines[2].Length]);
    }
}
