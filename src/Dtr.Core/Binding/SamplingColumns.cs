namespace Dtr.Core;

/// <summary>The columns that a model names as its sampling weights and its clusters; null where it names none.</summary>
internal sealed record SamplingColumns(string? Weights, string? Cluster)
{
    public static SamplingColumns None { get; } = new(null, null);

    public static SamplingColumns Bind(Model model, Catalog catalog)
    {
        return new(Find("weights", model.Weights), Find("cluster", model.Cluster));

        string? Find(string key, Maybe<string> given) => !given.HasValue ? null : ProblemException.At(key, () =>
                {
                    string name = given.Value.Trim().Trim('`');
                    Column column = catalog.Find(name)
                        ?? throw ProblemException.Model($"There is no column '{name}'.{Spelling.Suggest(name, catalog.Names)}");
                    return model
                        .Stages.Select(stage => stage.Treatment)
                        .Append(model.Outcome)
                        .Concat(
                            model
                                .Survival.AsEnumerable()
                                .SelectMany(survival => survival.Time.AsEnumerable().Append(survival.Event))
                        )
                        .Any(other => catalog.Table.Find(other.Trim().Trim('`'))?.Name == column.Name)
                        ? throw ProblemException.Model($"'{column.Name}' is already a treatment or the outcome.")
                        : ((ColumnValue)catalog.Resolve(column.Name, asLabels: key == "cluster")!).Name;
                });
    }

    /// <summary>For each row, whether its weight is above 0. Refuses a weight or a cluster that cannot be used, in any row.</summary>
    public Func<int, bool> Sampled(Table table)
    {
        double[]? weights = ReadWeights(table);
        ReadClusters(table);
        return weights is null || weights.Any(weight => weight > 0)
            ? row => weights is null || weights[row] > 0
            : throw ProblemException.Data($"weights: '{Weights}' is 0 for every patient.");
    }

    /// <summary>The design of the patients who are analysed.</summary>
    public SamplingDesign Read(Table table) =>
        new SamplingDesign(table.RowCount, ReadWeights(table), ReadClusters(table)) is var design
        && (Cluster is null || design.Units > 1)
            ? design
            : throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"cluster: Every patient analysed has the same '{Cluster}', and standard errors need several clusters. Name another column, or remove the key."
            );

    private double[]? ReadWeights(Table table)
    {
        if (Weights is null)
        {
            return null;
        }

        Column column = table.Find(Weights)!;
        return Vectors.Of(table.RowCount, row =>
        {
            double weight = column.ValueAs(ColumnKind.Number, row).Number;
            return weight >= 0 && double.IsFinite(weight) && column.Times is null
                ? weight
                : throw ProblemException.Data(
                    $"weights: '{Weights}' is {(column.IsMissingAt(row) ? "missing" : column.TextAt(row))} in {table.DescribeRow(row)}. "
                        + "Every patient needs a weight that is a number, 0 or more."
                );
        });
    }

    private int[]? ReadClusters(Table table)
    {
        if (Cluster is null)
        {
            return null;
        }

        Column column = table.Find(Cluster)!;
        if (Array.FindIndex(column.Numbers, id => Math.Abs(id) >= 1L << 53) is >= 0 and int first)
        {
            throw ProblemException.Data(
                $"cluster: '{Cluster}' has too many digits in {table.DescribeRow(first)} to tell clusters apart as a number. Add --text {Quoting.ForShell(Cluster)}."
            );
        }

        Dictionary<Cell, int> numbers = [];
        int[] clusters = new int[table.RowCount];
        for (int row = 0; row < clusters.Length; row++)
        {
            Cell label = !column.IsMissingAt(row)
                ? column[row]
                : throw ProblemException.Data(
                    $"cluster: '{Cluster}' is missing in {table.DescribeRow(row)}. Every patient needs a cluster."
                );
            clusters[row] = numbers.TryGetValue(label, out int known) ? known : numbers[label] = numbers.Count;
        }

        return clusters;
    }
}
