using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Values that would mislead: those of a rule chosen on the same patients, and those that one patient decides.</summary>
public sealed class OptimismTests : IDisposable
{
    private readonly SearchStudy study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void A_selected_regime_has_a_cross_fitted_value_only_on_other_patients()
    {
        string Evaluated() =>
            Tool.Run("evaluate", study.Data, "--model", study.ModelPath, "--regime", study.Regime).Succeeded().Output;

        study.Of(Tailored, 200).Model("~ x + z", stage: "select = 'lasso'\npenalty = 0.03");
        Assert.Contains("AIPW (optimistic)", study.Fit("a", "--save", study.Regime).Succeeded().Output);

        Assert.DoesNotContain("ross-fitted", Evaluated());
        Assert.Equal(JsonValueKind.Null, study.Evaluate(study.Regime).At("value", "weighted", "se").ValueKind);

        study.Of(Tailored, 200, seed: 2);
        Assert.Contains("Cross-fitted AIPW", Evaluated());
    }

    [Fact]
    public void A_searched_rule_has_errors_only_for_its_cross_fitted_values()
    {
        string report = study.Write("report.html", "");

        JsonElement value = study.Of(Tailored, 200).Model("~ x + z").Save("policy-tree", "--report", report).At("value");

        Assert.All((string[])["plugin", "ipw", "weighted", "aipw"], name =>
            Assert.Equal(JsonValueKind.Null, value.At(name, "se").ValueKind)
        );
        Assert.InRange(value.Number("cross_fitted_aipw", "se"), 0.05, 0.5);
        Assert.DoesNotContain("&lt;0.001", File.ReadAllText(report));
    }

    [Fact]
    public void One_extreme_covariate_is_named_and_does_not_decide_the_rule()
    {
        int drawn = 0;
        void Mistyped(Patient patient)
        {
            double x = patient.Normal();
            patient.Record("x", ++drawn == 7 ? -9999 : x);
            patient.Record("z", x);
            patient.Finish(2 * x * patient.Treat("A", "0|1", 0));
        }

        study.Of(Mistyped, 300).Model("~ x", propensity: "~ 1");

        study.Fit("policy-tree", "--depth", "1", "--cross-fit", "--save", study.Regime).Said("dominates the cross-fitted");
        Assert.Equal(["0", "1"], study.Advice(study.Write("new.csv", "x\n-1\n1")));
        study.Fit("q", "--cross-fit").Said("dominates the cross-fitted");
        Assert.DoesNotContain("dominates", study.Model("~ z", main: "~ z", propensity: "~ 1").Fit("q", "--cross-fit").Error);
    }

    private static void Tailored(Patient patient)
    {
        double x = patient.Measure("x");
        patient.Measure("z");
        patient.Finish(2 * x * patient.Treat("A", "0|1", 0));
    }
}
