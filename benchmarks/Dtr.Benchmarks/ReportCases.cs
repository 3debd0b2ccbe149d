using BenchmarkDotNet.Attributes;
using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Benchmarks;

/// <summary>A fit to 10,000 patients with 50 options at each stage, without its HTML report and with it.</summary>
public class ReportCases
{
    private const int Patients = 10_000;
    private const int Options = 50;

    private readonly Table data;

    public ReportCases()
    {
        var random = new Random(1);
        Column Uniform(string name) => Column.OfNumbers(name, Vectors.Of(Patients, _ => random.NextDouble()));
        Column Treatment(string name) => Column.OfNumbers(name, Vectors.Of(Patients, _ => random.Next(Options)));
        data = PatientData.FromColumns(Uniform("x"), Treatment("a1"), Treatment("a2"), Uniform("y"));
    }

    [Params(1, 2)]
    public int Stages { get; set; }

    [Benchmark(Baseline = true)]
    public string Text() => Fit().ToText();

    [Benchmark]
    public string Html() => Fit().ToHtml();

    private static Stage Decision(int number) =>
        new($"a{Numerals.Exact(number)}")
        {
            Main = "~ x",
            Contrast = "~ x",
            Propensity = Propensity.Estimated("~ x"),
        };

    private FitReport Fit() => Estimation.Fit(new Model("y", [.. Enumerable.Range(1, Stages).Select(Decision)]), data);
}
