namespace Dtr.Cli.Tests;

/// <summary>Columns whose part a starter can mistake: rival outcomes, codes for missing, weights, clusters and imputations.</summary>
public sealed class StarterColumnTests : IDisposable
{
    private readonly Consultation study = new();

    public void Dispose() => study.Dispose();

    [Theory]
    [InlineData("final_visit", "qol", "final_visit")]
    [InlineData("outcome_assessor", "qol", "outcome_assessor")]
    [InlineData("final_weight", "final_weight", "qol")]
    public void An_outcome_word_in_another_name_draws_a_warning_with_both(string name, string taken, string rival) =>
        Init(after: patient => patient.Record(name, patient.Draw(9)))
            .Said($"warning: The outcome is a guess: '{taken}', rather than {rival}");

    [Fact]
    public void An_outcome_of_labels_is_named_with_a_way_to_use_it()
    {
        Init(after: patient => patient.Cells.Add(("outcome", new[] { "CR", "PR", "PD" }[patient.Draw(3)])))
            .Said("warning: The outcome is a guess: 'qol', rather than outcome", "outcome = \"outcome == 'CR'\"");

        study.Model = study.Model.Replace("outcome = \"qol\"", "outcome = \"outcome == 'CR'\"", StringComparison.Ordinal);
        study.Fit();
    }

    [Fact]
    public void A_code_for_missing_is_named() =>
        Init(patient => patient.Record("age", patient.Happens(-3) ? -999 : 40 + patient.Draw(30)))
            .Said("warning: Column 'age' has '-999'", "--also-na age=-999");

    [Theory]
    [InlineData("sampling_weight", 80, 12, true)]
    [InlineData("w", 80, 12, true)]
    [InlineData("weight", 1, 0.1, true)]
    [InlineData("weight", 80, 12, false)]
    public void A_sampling_weight_is_offered_and_is_no_covariate(string name, double mean, double spread, bool isSampling)
    {
        Outcome init = Init(patient => patient.Measure(name, mean, spread));

        Assert.Equal(isSampling, init.Error.Contains("looks like a sampling weight"));
        Assert.Equal(isSampling, study.Model.Contains($"\n# weights = \"{name}\""));
        Assert.Contains(isSampling ? "main = \"~ x\"" : "main = \"~ weight + x\"", study.Model);
    }

    [Fact]
    public void A_cluster_is_offered()
    {
        Init(patient => patient.Record("clinic", patient.Draw(20))).Said("'clinic' looks like a cluster");

        Assert.Contains("\n# cluster = \"clinic\"", study.Model);
    }

    [Theory]
    [InlineData(".imp", ".id")]
    [InlineData("_mi_m", "_mi_id")]
    public void Imputed_data_sets_get_the_model_of_one(string imputation, string id)
    {
        Init();
        string[] lines = File.ReadAllLines(study.Data);
        string stages = study.Model[study.Model.IndexOf("[[stage]]", StringComparison.Ordinal)..];

        Outcome init = study.Init(
            string.Join(
                '\n',
                Enumerable
                    .Range(0, 21)
                    .SelectMany(set => lines.Skip(1).Select(line => $"{set},{line}"))
                    .Prepend($"{imputation},{id}{lines[0][2..]}")
            )
        );

        Assert.Contains($"\nimputation = \"{imputation}\"", study.Model);
        Assert.EndsWith(stages, study.Model);
        Assert.Contains("(300 patients)", study.Model);
        Assert.DoesNotContain("stacked", init.Error);
    }

    [Theory]
    [InlineData("trt", "No stage is written for 'augment'")]
    [InlineData("induction", "'induction' could be one too")]
    public void A_column_that_may_be_another_stage_is_named(string first, string warning) =>
        study
            .Init(
                patient =>
                {
                    patient.Treat(first, "0|1", 0);
                    patient.Finish(patient.Measure("m") * patient.Treat("augment", "0|1", 0));
                },
                100,
                seed: 1
            )
            .Said(warning);

    private Outcome Init(Action<Patient> before = null, Action<Patient> after = null) =>
        study.Init(
            patient =>
            {
                before?.Invoke(patient);
                double x = patient.Measure("x");
                patient.Finish(x * patient.Treat("A", "0|1", x > 0 ? 1 : 0), "qol");
                after?.Invoke(patient);
            },
            300,
            seed: 1
        );
}
