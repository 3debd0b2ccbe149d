using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>The rate of false claims over many trials is measured by the benchmarks' 'search' command.</summary>
public sealed class RankingTests : IDisposable
{
    private const string Five = "q,a,dwols,policy-tree,owl";
    private const string NoEvidence = "The data give no evidence that tailoring helps";

    private static readonly string[] CrossFit = ["--cross-fit", "--folds", "3"];

    private readonly SearchStudy study = new();

    public void Dispose() => study.Dispose();

    [Theory]
    [InlineData("outcome = 'Y'", 1)]
    [InlineData("outcome = '-Y'\ngoal = 'minimize'", -1)]
    public void Methods_are_ranked_by_their_own_cross_fitted_values_with_paired_errors(string top, int sign)
    {
        JsonElement all = study.Of(Effect(x => 2 * x), 300).Model("~ x", top).Fit(Five, [.. CrossFit, "--json"]).Json;
        JsonElement ranking = all.At("ranking");
        JsonElement[] rows = [.. ranking.At("methods").EnumerateArray()];
        static double Value(JsonElement holder) => holder.Number("cross_fitted_aipw", "estimate");

        Assert.Equal(
            all.At("fits")
                .EnumerateArray()
                .Select(fit => (fit.Text("method"), Value(fit.At("value"))))
                .OrderByDescending(fit => sign * fit.Item2),
            rows.Select(row => (row.Text("method"), Value(row)))
        );
        Assert.All(rows, row =>
            Assert.Equal(Value(row) - Value(ranking.At("best_fixed")), row.Number("difference_from_fixed", "estimate"), 1e-12)
        );
        Assert.Equal(Value(rows[^1]) - Value(rows[0]), rows[^1].Number("difference_from_best", "estimate"), 1e-12);
        Assert.InRange(rows[^1].Number("difference_from_best", "se"), 0, rows[^1].Number("cross_fitted_aipw", "se") / 2);
        Assert.True(ranking.At("tailoring", "helps").GetBoolean());
        Assert.Equal(10, ranking.At("agreement").GetArrayLength());
    }

    [Fact]
    public void Agreement_is_the_share_of_patients_with_the_same_advice()
    {
        study.Of(Effect(x => x), 200).Model("~ x + z");
        string[] AdviceOf(string method)
        {
            study.Save(method, "--cross-fit");
            return study.Advice();
        }

        double share = AdviceOf("q").Zip(AdviceOf("policy-tree")).Average(pair => pair.First == pair.Second ? 1 : 0);

        Assert.InRange(share, 0.5, 0.99);
        Assert.Equal(
            share,
            study.Fit("q,policy-tree", "--cross-fit", "--json").Json.At("ranking", "agreement")[0].Number("throughout"),
            1e-12
        );
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 2)]
    [InlineData(0.3, 3)]
    [InlineData(1, 4)]
    public void An_effect_that_is_the_same_for_everyone_is_not_taken_for_tailoring(double effect, int seed) =>
        Assert.Contains(
            NoEvidence,
            study.Of(Effect(_ => effect), 120, seed).Model("~ x + z").Fit(Five, CrossFit).Succeeded().Output
        );

    [Fact]
    public void The_best_fallback_is_not_taken_for_tailoring()
    {
        static void Ordered(Patient patient)
        {
            double x = patient.Measure("x");
            patient.Finish(3 * patient.Treat("A", x < 0 ? "a|b|c" : "a|b", 0));
        }

        string report = study.Write("report.html", "");

        Outcome fit = study
            .Of(Ordered, 300)
            .Model("~ x", stage: "feasible = { c = 'x < 0' }")
            .Fit("q,a", "--cross-fit", "--report", report);

        Assert.Contains("gives everyone A = c (if not feasible, b).", fit.Succeeded().Output);
        Assert.Contains(NoEvidence, fit.Output);
        Assert.Contains(NoEvidence, File.ReadAllText(report));
    }

    [Fact]
    public void Regimes_that_treat_alike_tie()
    {
        JsonElement ranking = study
            .Of(Effect(_ => 9), 200)
            .Model("~ x")
            .Fit("q,a,owl", [.. CrossFit, "--json"])
            .Json.At("ranking");

        Assert.All(ranking.At("methods").EnumerateArray(), row =>
            Assert.Equal((1, 0), (row.Number("rank"), row.Number("difference_from_fixed", "estimate")))
        );
        Assert.Equal(0, ranking.At("methods")[2].Number("difference_from_best", "estimate"));
        Assert.Contains("did not beat giving everyone A = 1.", ranking.At("tailoring").Text("message"));
    }

    [Fact]
    public void Two_searches_give_no_verdict_until_they_are_ranked()
    {
        Outcome fit = study.Of(Effect(x => x), 100).Model("~ x").Fit("owl,policy-tree").Succeeded().Said("--cross-fit ranks");

        Assert.DoesNotContain("ailoring helps", fit.Error);
    }

    [Fact]
    public void A_search_alone_warns_that_its_rule_may_be_chance() =>
        study.Of(Effect(_ => 0), 200).Model("~ x + z").Fit("policy-tree").Succeeded().Said($"warning: {NoEvidence}");

    [Fact]
    public void Without_the_flag_there_is_no_ranking() =>
        Assert.Equal(JsonValueKind.Null, Example.Fit("hiv", "--method", "q,a", "--json").Json.At("ranking").ValueKind);

    [Fact]
    public void Imputed_data_are_fitted_side_by_side_but_not_ranked()
    {
        string[] lines = File.ReadAllLines(study.Of(Effect(x => x), 100).Data);
        study.Write(
            "data.csv",
            string.Join('\n', [$"{lines[0]},set", .. from set in "12" from line in lines[1..] select $"{line},{set}"])
        );

        study.Model("~ x", "outcome = 'Y'\nimputation = 'set'").Fit("q,a", "--cross-fit").Succeeded().Said("not ranked");
    }

    private static Action<Patient> Effect(Func<double, double> effect) =>
        patient =>
        {
            double x = patient.Measure("x");
            patient.Measure("z");
            patient.Finish(x + (patient.Treat("A", "0|1", 0, 0.5 * x) * effect(x)));
        };
}
