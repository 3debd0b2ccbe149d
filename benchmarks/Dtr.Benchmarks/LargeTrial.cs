using Dtr.Core;
using Dtr.Facade;
using Dtr.IO;

namespace Dtr.Benchmarks;

/// <summary>A two-stage trial of any size with 20 columns, and a model that uses all but the id.</summary>
internal static class LargeTrial
{
    private const int CovariatesInStage = 8;

    private static readonly string[] Early = [.. Enumerable.Range(1, CovariatesInStage).Select(number => $"x{number}")];
    private static readonly string[] Late = [.. Enumerable.Range(1, CovariatesInStage).Select(number => $"z{number}")];

    public static Model Model { get; } =
        new(
            "y",
            [
                new Stage("a1")
                {
                    Main = Sum(Early),
                    Contrast = "~ x1 + x2 + x3",
                    Propensity = Propensity.Estimated(Sum(Early)),
                },
                new Stage("a2")
                {
                    Main = Sum([.. Early, .. Late, "a1"]),
                    Contrast = "~ z1 + z2 + a1",
                    Propensity = Propensity.Estimated(Sum(Late)),
                },
            ]
        );

    public static FitOptions Options { get; } = new() { Method = Method.ALearning };

    /// <summary>Writes the patients one at a time, so that the peak of memory is the fit's and not theirs.</summary>
    public static string WriteTemporaryFile(int patients)
    {
        string path = Path.GetTempFileName();
        using var writer = new StreamWriter(path);
        var csv = new CsvWriter(writer);
        var random = new Random(1);
        csv.Row(["id", .. Early, "a1", .. Late, "a2", "y"]);
        for (int id = 1; id <= patients; id++)
        {
            csv.Number(id);
            (double x1, int a1) = WriteStage(csv, random);
            (double z1, int a2) = WriteStage(csv, random);
            csv.Number(Math.Round(x1 + (a1 * (0.5 + x1)) + (a2 * (0.5 - z1)) + Draw(random), 4));
            csv.EndRow();
        }

        return path;
    }

    public static Fit Fit(string path) => Estimation.Fit(Model, PatientData.Load(path), Options).Fit;

    private static (double First, int Treatment) WriteStage(CsvWriter csv, Random random)
    {
        double first = Draw(random);
        csv.Number(first);
        for (int column = 1; column < CovariatesInStage; column++)
        {
            csv.Number(Draw(random));
        }

        int treatment = random.NextDouble() < 1 / (1 + Math.Exp(-first / 2)) ? 1 : 0;
        csv.Number(treatment);
        return (first, treatment);
    }

    private static double Draw(Random random) => Math.Round((4 * random.NextDouble()) - 2, 4);

    private static string Sum(string[] columns) => "~ " + string.Join(" + ", columns);
}
