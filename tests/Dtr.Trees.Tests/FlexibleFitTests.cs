using System.Reflection;
using System.Runtime.Loader;
using Dtr.IO;
using Dtr.Trees;
using Xunit.Abstractions;

namespace Dtr.Tests;

public class FlexibleFitTests(ITestOutputHelper output)
{
    private static readonly FitOptions WithTrees = new() { Learner = new BoostedTrees() };

    [Fact]
    public void In_the_hiv_scenario_flexible_Q_learning_loses_less_value_than_linear()
    {
        var cell = Cell("hiv", 10_000);
        var data = cell.Generate(seed: 1, replicate: 0);
        double Value(Regime regime) => cell.Outcomes(regime, 20_000, seed: 1, replicate: 0).Average();

        double best = Value(cell.Optimal.OfTruth);
        double linearLoss = best - Value(Learning.Fit(new(), cell.Scenario.Model, data).Unwrap().Regime);
        double flexibleLoss =
            best - Value(Learning.Fit(WithTrees, Flexible(cell, FlexibleParts.QFunction), data).Unwrap().Regime);

        output.WriteLine($"Value lost: {linearLoss} linear, {flexibleLoss} flexible.");
        Assert.InRange(flexibleLoss, 0, linearLoss);
    }

    [Fact]
    public void Flexible_parts_remove_most_of_the_bias_when_both_linear_working_models_are_wrong()
    {
        var cell = Cell("one-decision", 20_000, new("beta12", 1), new("phi12", 1));
        var data = cell.Generate(seed: 1, replicate: 0);
        double Error(Model model)
        {
            var contrast = Learning
                .Fit(WithTrees with { Method = Method.ALearning, Folds = 2 }, model, data)
                .Unwrap()
                .Stages[0]
                .Contrast;
            return double.Hypot(contrast[0].Estimate.Value - 1, contrast[1].Estimate.Value - 0.5);
        }

        double linear = Error(cell.Scenario.Model);
        double flexible = Error(Flexible(cell, FlexibleParts.Main | FlexibleParts.Propensity));

        output.WriteLine($"Distance from the true contrast: {linear} linear, {flexible} flexible.");
        Assert.InRange(flexible, 0, linear / 4);
    }

    [Fact]
    public void A_saved_flexible_regime_recommends_without_ML_NET()
    {
        var cell = Cell("hiv", 400);
        var fitted = Learning
            .Fit(WithTrees, Flexible(cell, FlexibleParts.QFunction), cell.Generate(seed: 1, replicate: 0))
            .Unwrap()
            .Regime;
        var isolated = new WithoutLearners();

        var advise = isolated
            .LoadFromAssemblyPath(typeof(FlexibleFitTests).Assembly.Location)
            .GetType(typeof(Deployment).FullName)
            .GetMethod(nameof(Deployment.Advise));
        string advice = (string)advise.Invoke(null, [RegimeFile.ToJson(fitted), 200.0]);

        Assert.Equal(Assert.IsType<Treat>(Regimes.Recommend(fitted, History.Empty.With("S1", 200))).ToString(), advice);
        Assert.Contains(isolated.Assemblies, assembly => assembly.GetName().Name == "Dtr.Core");
        Assert.Throws<FileLoadException>(() => isolated.LoadFromAssemblyName(typeof(Microsoft.ML.MLContext).Assembly.GetName()));
    }

    private static ScenarioCell Cell(string name, int patients, params Parameter[] parameters)
    {
        var scenario = ScenarioFile.Read(Repository.File($"scenarios/{name}.toml"));
        return ScenarioCell.Create(
            scenario with
            {
                Patients = patients,
                Model = scenario.Model with { Parameters = [.. parameters] },
            }
        );
    }

    private static Model Flexible(ScenarioCell cell, FlexibleParts parts) =>
        cell.Scenario.Model with
        {
            Stages = [.. cell.Scenario.Model.Stages.Select(stage => stage with { Flexible = parts })],
        };

    /// <summary>Loads Dtr afresh, as an application would that does not ship the learner.</summary>
    private sealed class WithoutLearners : AssemblyLoadContext
    {
        protected override Assembly Load(AssemblyName name) =>
            name.Name switch
            {
                "Dtr.Core" or "Dtr.IO" => LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, name.Name + ".dll")),
                _ when name.Name == "Dtr.Trees" || name.Name.StartsWith("Microsoft.ML", StringComparison.Ordinal) =>
                    throw new FileLoadException(name.Name),
                _ => null,
            };
    }
}

internal static class Deployment
{
    public static string Advise(string saved, double count) =>
        Regimes.Recommend(RegimeFile.Parse(saved), History.Empty.With("S1", count)).ToString();
}
