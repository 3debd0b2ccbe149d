using System.Globalization;

namespace Dtr.Cli.Tests;

/// <summary>Confounders and modifiers that are easily left out of a starter: either the advice is right, or a warning names them.</summary>
public sealed class StarterTermTests : IDisposable
{
    private static readonly Dictionary<string, Action<Patient>> Studies = new()
    {
        ["a confounder with a rare level"] = patient => Confounded(patient, Grade(patient)),
        ["a confounder with 25 levels"] = patient => Confounded(patient, Site(patient, "hospital", 25, "H")),
        ["a site coded as numbers"] = patient => Confounded(patient, Site(patient, "site", 8, "")),
        ["a site coded as an identifier"] = patient => Confounded(patient, Site(patient, "clinic_id", 20, "")),
        ["codes under a name that does not say so"] = patient => Confounded(patient, Site(patient, "unit", 8, "")),
        ["a confounding date"] = patient => Confounded(patient, Enrolled(patient)),
        ["a confounding product"] = patient => Confounded(patient, patient.Measure("u") * patient.Measure("v")),
        ["a modifier with a rare level"] = patient => Modified(patient, 0.7 + (2 * Grade(patient))),
        ["the square of an early column"] = patient => Modified(patient, 2 - (2 * Math.Pow(patient.Measure("x"), 2))),
        ["five modifiers"] = patient => Modified(patient, Enumerable.Range(1, 5).Sum(each => patient.Measure($"v{each}"))),
        ["a slope that differs by sex"] = patient =>
            Modified(patient, ((4 * patient.Record("sex", patient.Happens(0) ? 1 : 0)) - 2) * patient.Measure("x")),
    };

    private readonly Consultation study = new();

    public static TheoryData<string> Names => [.. Studies.Keys];

    public void Dispose() => study.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void The_printed_rule_is_nearly_the_best(string name) =>
        study.RequireNearlyBest(Studies[name], study.InitAndFit(Studies[name], 1000, seed: 1));

    [Fact]
    public void A_confounder_that_some_lack_is_used_and_their_loss_is_named()
    {
        static void Story(Patient patient) => Confounded(patient, Hidden(patient, logOdds: -1.5));

        study.RequireNearlyBest(
            Story,
            study.InitAndFit(Story, 1000, seed: 1).Said("warning: severity is used", "lack it and are dropped")
        );
    }

    [Fact]
    public void A_confounder_that_most_lack_is_named() =>
        study
            .Init(patient => Confounded(patient, Hidden(patient, logOdds: 0.7)), 1000, seed: 1)
            .Said("warning: The rule may be wrong at stage 1 (A): severity predicts both A and the outcome", "of the patients lack severity");

    [Theory]
    [InlineData(100, 1000, "it has 100 levels")]
    [InlineData(25, 220, "fewer than ten patients for each coefficient")]
    public void A_confounder_with_too_many_levels_is_named(int levels, int patients, string reason) =>
        study
            .Init(patient => Confounded(patient, Site(patient, "hospital", levels, "H")), patients, seed: 1)
            .Said("warning: The rule may be wrong", "hospital", reason);

    [Fact]
    public void Modifiers_that_there_are_too_few_patients_for_are_named() =>
        study
            .Init(
                patient =>
                    Modified(
                        patient,
                        Enumerable.Range(0, 6).Sum(each => Math.Pow(2, 6 - each) * patient.Measure($"v{each + 1}"))
                    ),
                110,
                seed: 1
            )
            .Said("warning: The rule may be wrong", "the effect of A", "fewer than ten patients for each coefficient");

    [Fact]
    public void The_latest_measure_leaves_the_contrast_when_only_others_matter()
    {
        study.Init(patient => Modified(patient, patient.Measure("x")), 1000, seed: 1);

        Assert.Contains("contrast = \"~ x\"", study.Model);
    }

    [Fact]
    public void Awkward_columns_that_predict_nothing_stay_out_with_no_warning()
    {
        Outcome init = study.Init(
            patient =>
            {
                _ = Site(patient, "hospital", 25, "H") + Enrolled(patient) + Hidden(patient, logOdds: -1);
                Modified(patient, 1);
            },
            1000,
            seed: 1
        );

        Assert.Empty(init.Warnings());
        Assert.Contains("main = \"~ z\"", study.Model);
    }

    /// <summary>Treatment helps everyone, but goes to those who do worse.</summary>
    private static void Confounded(Patient patient, double confounder)
    {
        patient.Measure("z");
        patient.Finish((0.7 * patient.Treat("A", "0|1", 1, 1.3 * confounder)) - (2 * confounder));
    }

    private static void Modified(Patient patient, double effect)
    {
        patient.Measure("z");
        patient.Finish(effect * patient.Treat("A", "0|1", effect > 0 ? 1 : 0));
    }

    /// <summary>The fourth grade is about 3 in 1,000.</summary>
    private static double Grade(Patient patient)
    {
        int grade = patient.Happens(-5.8) ? 3 : patient.Draw(3);
        patient.Cells.Add(("grade", $"{"abcd"[grade]}"));
        return grade == 3 ? 0 : grade - 1;
    }

    /// <summary>The sites' effects follow neither a line nor a parabola in their numbers.</summary>
    private static double Site(Patient patient, string name, int sites, string prefix)
    {
        int site = patient.Draw(sites);
        patient.Cells.Add((name, $"{prefix}{site + 1}"));
        return site % 4 is 0 or 3 ? 1 : -1;
    }

    private static double Enrolled(Patient patient)
    {
        int day = patient.Draw(1500);
        patient.Cells.Add(("enrolled", new DateOnly(2018, 1, 1).AddDays(day).ToString("O", CultureInfo.InvariantCulture)));
        return (day - 750) / 430.0;
    }

    private static double Hidden(Patient patient, double logOdds)
    {
        double severity = patient.Measure("severity");
        patient.Cells[^1] = patient.Happens(logOdds) ? ("severity", "") : patient.Cells[^1];
        return severity;
    }
}
