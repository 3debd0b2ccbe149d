using Dtr.Core;
using MathNet.Numerics.Statistics;

namespace Dtr.IO;

/// <summary>The columns that say how the patients were sampled or imputed, rather than what they were like.</summary>
/// <param name="Weights">What looks like a sampling weight.</param>
/// <param name="Cluster">What looks like a clinic or the like.</param>
/// <param name="Imputation">The number of each completed data set, as mice or Stata names it.</param>
internal sealed record SamplingGuess(string? Weights, string? Cluster, string? Imputation)
{
    /// <summary>Fewer clusters than this are better taken as a covariate.</summary>
    private const int FewestClusters = 5;

    private static readonly string[] ImputationNames = [".imp", "_mi_m"];
    private static readonly string[] ImputationRowNames = [".id", "_mi_id", "_mi_miss"];

    public static SamplingGuess Of(Table table, RoleGuess roles) =>
        new(
            roles.Others.Concat(roles.Awkward).FirstOrDefault(column => column.IsSamplingWeight)?.Name,
            ClusterOf(roles)?.Name,
            ImputationOf(table)?.Name
        );

    public static bool IsOfImputation(string name) => ImputationNames.Contains(name) || ImputationRowNames.Contains(name);

    /// <summary>The first completed data set of several. Stacked, they would pass for several times the patients.</summary>
    public static Table OneDataSet(Table table)
    {
        double[] sets = ImputationOf(table)?.Numbers ?? [];
        double first = sets.Where(set => set > 0).DefaultIfEmpty().Min();
        return first > 0 ? table.Take([.. Enumerable.Range(0, sets.Length).Where(row => sets[row] == first)]) : table;
    }

    /// <summary>A bare "weight" is the patient's own, unless it averages 1 or varies more than body weights do.</summary>
    public static bool IsWeight(Column column)
    {
        const double MostOfBodyWeight = 0.4;
        bool isPlain = NameClues.IsSamplingWeight(column.Name);
        if (column.Kind != ColumnKind.Number || !(isPlain || NameClues.IsBareWeight(column.Name)))
        {
            return false;
        }

        double[] values = Array.FindAll(column.Numbers, double.IsFinite);
        (double mean, double spread) = values.MeanStandardDeviation();
        return isPlain
            ? Array.TrueForAll(values, value => value >= 0)
            : Array.TrueForAll(values, value => value > 0)
                && (column.Name is "w" or "W" || Math.Abs(mean - 1) < 0.02 || spread > MostOfBodyWeight * mean);
    }

    /// <summary>The reader's notes, but for its warning of stacked imputations if the model pools them.</summary>
    public IEnumerable<Note> StillTrue(Table data) =>
        data.Notes.Where(note => Imputation is null || note != RepeatedPatients.OnStackedImputations(data));

    public IEnumerable<Note> Notes()
    {
        if (Weights is not null)
        {
            yield return Note.Info(
                $"'{Weights}' looks like a sampling weight, so no formula has it. If it is one, write weights = {Deparser.Text(Weights)}."
            );
        }

        if (Cluster is not null)
        {
            yield return Note.Info(
                $"'{Cluster}' looks like a cluster. If patients were sampled or randomised by it, write cluster = {Deparser.Text(Cluster)}."
            );
        }

        if (Imputation is not null)
        {
            yield return Note.Info($"'{Imputation}' is taken to number imputed data sets. The terms were chosen on the first.");
        }
    }

    private static Column? ImputationOf(Table table) =>
        table.Columns.FirstOrDefault(column => ImputationNames.Contains(column.Name));

    public static ColumnProfile? ClusterOf(RoleGuess roles) => roles.Others.Concat(roles.Awkward).FirstOrDefault(IsCluster);

    private static bool IsCluster(ColumnProfile column) =>
        NameClues.IsCluster(column.Name) && column.IsCategorical && column.Values.Count >= FewestClusters;
}
