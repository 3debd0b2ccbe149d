using Dtr.IO;
using MathNet.Numerics.Distributions;

namespace Dtr.Core.Tests;

internal static class SearchSamples
{
    /// <summary>The patients that the outside references were given: see linear-rule.R.</summary>
    public static ScoredPatients Reference(int options, bool restricted = false)
    {
        Table data = DataFile.Read(Repository.File("tests/data/r/data.csv"));
        double[] Column(string name) => data.Find(name).Numbers;
        double[] treated = Column("Y").Times(Column("A"));
        double[] untreated = Column("Y").Minus(treated);
        double[][] scores = [untreated.Plus(untreated), treated.Plus(treated), Column("z").Plus(Column("B"), 2)];
        bool[] all = Array.ConvertAll(treated, _ => true);
        return new ScoredPatients(
            [new("x", Column("x")), new("z", Column("z")), new("k", Column("k"))],
            scores[..options],
            Column("w"),
            restricted ? [all, all, [.. all.Select((_, row) => data.Find("f").TextAt(row) != "b")]] : null
        );
    }

    /// <summary>Standard normal covariates, and scores that are a mean of the option and the covariates plus standard normal noise.</summary>
    public static ScoredPatients Normals(
        int count,
        int covariates,
        int options,
        Func<int, double[], double> mean = null,
        int seed = 1
    )
    {
        var random = new Random(seed);
        double[][] rows = [.. Enumerable.Range(0, count).Select(_ => Vectors.Of(covariates, _ => Normal.Sample(random, 0, 1)))];
        return new ScoredPatients(
            [.. Enumerable.Range(0, covariates).Select(j => new SearchFeature($"x{j + 1}", Vectors.Of(count, i => rows[i][j])))],
            [
                .. Enumerable
                    .Range(0, options)
                    .Select(option => Vectors.Of(count, i => Normal.Sample(random, mean?.Invoke(option, rows[i]) ?? 0, 1))),
            ],
            Vectors.Filled(count, 1)
        );
    }

    /// <summary>Each patient may have one option chosen at random, and each other with the given probability.</summary>
    public static ScoredPatients WithSomeInfeasible(this ScoredPatients patients, double feasibleShare, Random random)
    {
        int[] sure = Array.ConvertAll(patients.Weights, _ => random.Next(patients.Options));
        bool[][] feasible =
        [
            .. patients.Scores.Select(
                (_, option) => Array.ConvertAll(sure, own => own == option || random.NextDouble() < feasibleShare)
            ),
        ];
        return patients.WithScores((option, i) => feasible[option][i] ? patients.Scores[option][i] : double.NaN) with
        {
            Feasible = feasible,
        };
    }

    public static ScoredPatients WithScores(this ScoredPatients patients, Func<int, int, double> score) =>
        patients with
        {
            Scores = [.. patients.Scores.Select((scores, option) => Vectors.Of(scores.Length, i => score(option, i)))],
        };

    public static ScoredPatients WithFactor(this ScoredPatients patients, int levels) =>
        patients with
        {
            Features = [.. patients.Features, new("site", Vectors.Of(patients.Weights.Length, i => i % levels), levels)],
        };

    public static IEnumerable<PolicyLeaf> Leaves(this PolicyNode node) =>
        node is PolicySplit split ? split.Left.Leaves().Concat(split.Right.Leaves()) : [(PolicyLeaf)node];

    public static int Depth(this PolicyNode node) =>
        node is PolicySplit split ? 1 + Math.Max(split.Left.Depth(), split.Right.Depth()) : 0;
}
