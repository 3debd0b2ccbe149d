using System.Globalization;
using System.Text;
using Dtr.IO;

namespace Dtr.Core.Tests;

/// <summary>Short ways to write the models, data and fits that tests need.</summary>
internal static class Samples
{
    public static Model Toml(string text) => ModelFile.Parse(text, "model.toml");

    public static Table Csv(string text) =>
        DataFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "data.csv", new DataFileOptions());

    public static Table Example(string name) => DataFile.Read(Repository.File($"examples/{name}.csv"));

    public static Model ReferenceModel(string name) => ModelFile.Read(Repository.File($"tests/data/reference/{name}/model.toml"));

    public static Scenario BuiltIn(string name) => ScenarioFile.Read(Repository.File($"scenarios/{name}.toml"));

    public static Table Generate(string statements, int patients, long seed = 1) =>
        new PatientGenerator(GeneratorBinder.Bind(new Model("Y", []), statements), []).Generate(patients, seed, Purpose.Data, 1);

    public static Model OneStage(string main = "~ X", string contrast = "~ X", string propensity = "~ X") =>
        new(
            "Y",
            [
                new Stage("A")
                {
                    Main = main,
                    Contrast = contrast,
                    Propensity = Propensity.Estimated(propensity),
                },
            ]
        );

    public static Model With(this Model model, int stage, Func<Stage, Stage> change) =>
        model with
        {
            Stages = [.. model.Stages.Select((own, index) => index + 1 == stage ? change(own) : own)],
        };

    public static Table With(this Table table, Column column) =>
        table with
        {
            Columns = [.. table.Columns.Where(own => own.Name != column.Name), column],
        };

    public static Table With(this Table table, string name, Func<int, double> value) =>
        table.With(Column.OfNumbers(name, Enumerable.Range(0, table.RowCount).Select(value)));

    public static Table WithTexts(this Table table, string name, Func<int, string> value) =>
        table.With(Column.OfTexts(name, Enumerable.Range(0, table.RowCount).Select(value)));

    public static double Number(this Table table, string name, int row) => table.Find(name).NumberAt(row);

    public static Fit FitTo(this Model model, Table data, Method method = Method.QLearning) =>
        model.FitTo(data, new FitOptions { Method = method });

    public static Fit FitTo(this Model model, Table data, FitOptions options) => Learning.Fit(options, model, data).Unwrap();

    public static Problem FailsOn(this Model model, Table data, Method method = Method.QLearning) =>
        Assert.IsType<Failure<Fit>>(Learning.Fit(new FitOptions { Method = method }, model, data)).Problem;

    public static double[] Contrasts(this Fit fit) =>
        [.. fit.Stages.SelectMany(stage => stage.Contrast).Select(row => row.Estimate.Value)];

    public static double[] ContrastErrors(this Fit fit) =>
        [.. fit.Stages.SelectMany(stage => stage.Contrast).Select(row => row.Estimate.StandardError.Value)];

    public static Estimate[] Estimates(this StageFit stage) => [.. stage.Main.Concat(stage.Contrast).Select(row => row.Estimate)];

    public static string[] Advice(this Fit fit, Table patients, int stage) =>
        [.. Regimes.RecommendAllAt(stage, fit.Regime, patients).Unwrap().Select(advice => (advice as Treat)?.Option)];

    /// <summary>The lines of a file that tests/data/r/expected.R wrote, split at the tabs.</summary>
    public static IEnumerable<string[]> FromR(string file) =>
        File.ReadLines(Repository.File($"tests/data/r/{file}")).Select(line => line.Split('\t'));

    public static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (want, got) => Math.Abs(want - got) <= tolerance * (1 + Math.Abs(want)));

    public static void AssertMentions(string message, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(phrase, message));

    /// <summary>Each estimate lies within four of its standard errors of the truth.</summary>
    public static void AssertConsistent(double[] truth, Fit fit)
    {
        Assert.Equal(truth.Length, fit.Contrasts().Length);
        Assert.All(truth.Zip(fit.Contrasts(), fit.ContrastErrors()), row =>
            Assert.InRange((row.Second - row.First) / row.Third, -4, 4)
        );
    }
}
