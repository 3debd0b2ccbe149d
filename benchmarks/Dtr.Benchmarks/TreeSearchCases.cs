using BenchmarkDotNet.Attributes;
using Dtr.Core;
using MathNet.Numerics.Distributions;

namespace Dtr.Benchmarks;

/// <summary>The exact search for a policy tree, on one core, sorting included.</summary>
public class TreeSearchCases
{
    public static IEnumerable<TreeSearchCase> Cases =>
        from size in new TreeSearchCase[]
        {
            new(Depth: 2, Patients: 5_000, Covariates: 10),
            new(Depth: 3, Patients: 300, Covariates: 5),
            new(Depth: 2, Patients: 5_000, Covariates: 10, Options: 4),
            new(Depth: 3, Patients: 300, Covariates: 5, LeastLeaf: 20),
            new(Depth: 2, Patients: 100_000, Covariates: 10),
            new(Depth: 3, Patients: 1_000, Covariates: 5),
        }
        from effect in new[] { 0, 1 }
        select size with
        {
            Effect = effect,
        };

    private ScoredPatients patients = new([], [], []);

    [ParamsSource(nameof(Cases))]
    public TreeSearchCase Case { get; set; } = Cases.First();

    [GlobalSetup]
    public void MakeData() => patients = Case.Generate();

    [Benchmark]
    public double Search() => PolicyTreeSearch.Find(patients, Case.Search).Total;
}

/// <summary>Covariates and scores are standard normal, and the last option gains the effect where x1 > 0 and loses it elsewhere.</summary>
public sealed record TreeSearchCase(int Depth, int Patients, int Covariates, int Options = 2, int LeastLeaf = 1, int Effect = 0)
{
    internal TreeSearchOptions Search => new(Depth) { LeastLeaf = LeastLeaf };

    /// <summary>A label short enough for BenchmarkDotNet to print whole.</summary>
    public override string ToString() => $"d{Depth} {Patients}x{Covariates}x{Options} {LeastLeaf} {Effect}";

    internal ScoredPatients Generate()
    {
        // Park and Miller's generator is one line in R too, so another program can be given the same numbers.
        long state = 1;
        double[] Normals() =>
            Vectors.Of(Patients, _ => Normal.InvCDF(0, 1, (double)(state = state * 48271 % int.MaxValue) / int.MaxValue));

        SearchFeature[] features =
        [
            .. Enumerable.Range(1, Covariates).Select(number => new SearchFeature($"x{number}", Normals())),
        ];
        double[][] scores = [.. Enumerable.Range(0, Options).Select(_ => Normals())];
        Vectors.AddScaled(scores[^1], Effect, Vectors.Of(Patients, patient => Math.Sign(features[0].Values[patient])));
        return new ScoredPatients(features, scores, Vectors.Filled(Patients, 1));
    }
}
