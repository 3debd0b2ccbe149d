using System.Globalization;
using Dtr.Facade;
using Dtr.Gpu;
using Dtr.Trees;

namespace Dtr.Cli.Tests;

/// <summary>The manual's C#, word for word; <see cref="ManualTests"/> keeps the two the same.</summary>
[Collection(nameof(Manual))]
public sealed class SnippetTests : IDisposable
{
    private readonly WorkingFolder folder = new();
    private readonly TextWriter console = Console.Out;
    private readonly StringWriter printed = new(CultureInfo.InvariantCulture);
    private readonly Table patients;
    private readonly Model model;

    public SnippetTests()
    {
        Console.SetOut(printed);
        patients = PatientData.Load("examples/hiv.csv");
        model = ModelFiles.Load("examples/hiv.toml");
    }

    public void Dispose()
    {
        Console.SetOut(console);
        printed.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void Fit_and_then_recommend()
    {
        Table patients = PatientData.Load("examples/hiv.csv");
        Model model = ModelFiles.Load("examples/hiv.toml");
        FitReport report = Estimation.Fit(model, patients, new FitOptions { Method = Method.ALearning });
        Console.WriteLine(report.ToText());
        report.Regime.Save("regime.json");

        Regime regime = RegimeFiles.Load("regime.json");
        History history = History.Empty.With("S1", 230).With("A1", 0).With("S2", 300);
        string advice = regime.Recommend(history) switch
        {
            Treat treat => $"{treat.Treatment} = {treat.Option}",
            GiveDose dose => $"{dose.Treatment} = {dose.Dose}",
            NoDecision none => none.Reason,
            Undetermined unknown => unknown.Reason,
            _ => throw new InvalidOperationException(),
        };

        Table newcomers = PatientData.Load("examples/hiv-new.csv", new DataFileOptions { TextColumns = ["id"] }, regime);
        regime.RecommendAll(newcomers, idColumn: "id").SaveCsv("advice.csv");

        Assert.Contains("S1 < 259.6", printed.ToString(), StringComparison.Ordinal);
        Assert.Equal("A2 = 1", advice);
        Assert.Equal("003", CsvRows.Parse(File.ReadAllText("advice.csv"))[2]["id"]);
    }

    [Fact]
    public void Data_and_a_model_in_code()
    {
        var visits = Enumerable.Range(30, 56).Select(age => new { Age = age, Drug = age % 2 == 1, Score = age % 2 * (60.0 - age) });
        var stage = new Stage("Drug") { Main = "~ Age", Contrast = "~ Age", Propensity = Propensity.Known(0.5) };
        Fit fit = Estimation.Fit(new Model("Score", [stage]), PatientData.FromRecords(visits)).Fit;
        double slope = fit.Stages[0].Contrast.Single(row => row.Term == "Age").Estimate.Value;

        Assert.Equal(-1, slope, 1e-10);
    }

    [Fact]
    public async Task A_bootstrap_in_the_background()
    {
        IProgress<double> progress = new Progress<double>();
        CancellationToken cancellationToken = CancellationToken.None;

        var options = new FitOptions { Intervals = new() { Kind = IntervalKind.MOutOfN, Resamples = 200 }, CrossFit = true };
        var engine = new EngineOptions { Backend = Backend.Cpu, Threads = 2 };
        SideBySideReport both = await Task.Run(() => Estimation.FitSideBySide(
            model, patients, [Method.QLearning, Method.ALearning], options, engine, progress, cancellationToken));
        both.SaveHtml("fit.html");

        Assert.All(both.Reports, report => Assert.Equal(200, report.Fit.Stages[0].Resampling.Value.Resamples));
        Assert.True(File.Exists("fit.html"));
    }

    [Fact]
    public void Written_rules()
    {
        WrittenRule[] rules = [new("A1", "S1 < 250"), new("A2", "S2 < 360")];
        Estimate value = Estimation.EvaluateRules(model, patients, rules).Evaluation.Value.Aipw.Value;

        Assert.InRange(1120, value.Interval.Value.Lower, value.Interval.Value.Upper);
    }

    [Fact]
    public void Boosted_trees()
    {
        Model flexible = ModelFiles.Load("examples/hiv-flexible-q.toml");
        FitReport report = Estimation.Fit(flexible, patients, new FitOptions { Learner = new BoostedTrees(), TreeDepth = 2 });

        Assert.InRange(report.Fit.Stages[1].Tree.Value.Agreement, 0.95, 1);
    }

    [Fact]
    public void A_simulation()
    {
        var options = new StudyOptions { Replicates = 500, Sweeps = [Sweep.Over("n", [100, 200, 400])] };
        StudyReport study = Simulation.Run(ScenarioFiles.Load("one-decision"), options);
        double efficiency = study.Study.Cells[^1].Methods[0].Efficiency.Value.Value;

        Assert.InRange(efficiency, 0.95, 1);
    }
}
