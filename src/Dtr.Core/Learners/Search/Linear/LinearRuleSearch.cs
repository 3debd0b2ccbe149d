using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Finds a linear rule from the patients' scores. The features must be numbers: a factor comes as its indicators.</summary>
internal static class LinearRuleSearch
{
    public static LinearRule Find(ScoredPatients patients, LinearSearchOptions options)
    {
        int[] included = patients.Included();
        double penalty = options.Penalty ?? 1e-6;
        return new LinearRule(
            [.. Enumerable.Range(1, patients.Options - 1).Select(option => Against(patients, included, option, penalty))],
            penalty
        );
    }

    private static ValueList<double> Against(ScoredPatients patients, int[] included, int option, double penalty)
    {
        int[] both = Array.FindAll(included, patient => patients.IsFeasible(0, patient) && patients.IsFeasible(option, patient));
        double[][] columns =
        [
            Vectors.Filled(both.Length, 1),
            .. patients.Features.Select(feature => Vectors.Of(both.Length, i => feature.Values[both[i]])),
        ];
        double[] gains = Vectors.Of(both.Length, i =>
            patients.Weights[both[i]] * (patients.Scores[option][both[i]] - patients.Scores[0][both[i]])
        );
        double[] sizes = [.. gains.Select(Math.Abs)];
        Matrix<double> cross = Matrix<double>.Build.Dense(columns.Length, columns.Length, (a, b) =>
            Vectors.Dot(columns[a].Times(sizes), columns[b]) * (a == b ? 1 + penalty : 1)
        );
        return [.. cross.TrySolve([.. columns.Select(column => Vectors.Dot(column, gains))]) ?? new double[columns.Length]];
    }
}
