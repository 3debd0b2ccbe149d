namespace Dtr.Core;

/// <summary>
/// Looks for dropped patients who differ from the others in something measured after the first treatment. The earlier stages do
/// not adjust for that, so leaving them out distorts the earlier effects.
/// </summary>
internal static class AttritionCheck
{
    private const int FewestLost = 10;
    private const double FalseAlarm = 1e-3;

    public static IEnumerable<Note> Run(BoundModel model, Screening screening, Table table)
    {
        int lost = screening.LostAt.Count(stage => stage is > 0 and not Screening.Never);
        if (model.Source.Missing != MissingData.Drop || lost < FewestLost)
        {
            return [];
        }

        List<Column> later =
        [
            .. Columns(model.Stages.Skip(1))
                .Except(Columns(model.Stages.Take(1)))
                .Except(model.Stages.Select(stage => stage.Treatment.Name))
                .Select(name => table.Find(name)!),
        ];
        double critical = Wald.CriticalValue(1 - (FalseAlarm / Math.Max(1, later.Count)));
        List<string> related =
        [
            .. later
                .Where(column => Numbers(column).Any(values => Math.Abs(Association(values, screening.LostAt)) > critical))
                .Select(column => column.Name),
        ];
        if (related.Count == 0)
        {
            return [];
        }

        string formula = "~ " + string.Join(" + ", related.Select(Deparser.Name));
        return
        [
            Note.Warning(
                $"The {Numerals.Count(lost, "patient")} dropped after the first decision differ from the others in {Listing.Of(related)}, which biases the earlier "
                    + "rules and the values. If they left the study, set missing = \"ipw\" and give each stage a dropout formula, such as "
                    + $"dropout = {Deparser.Text(formula)} once that is known. If they finished early, give their outcome with ifelse().",
                Doubt.Rule
            ),
        ];
    }

    private static IEnumerable<string> Columns(IEnumerable<BoundStage> stages) =>
        stages.SelectMany(stage => stage.History.Concat(stage.Conditions)).SelectMany(input => input.Tree.ColumnNames());

    /// <summary>A column of numbers itself, and an indicator for each level of text.</summary>
    private static IEnumerable<double[]> Numbers(Column column) =>
        column.Kind != ColumnKind.Text ? [column.Numbers]
        : column.Times is { } times ? [times.Days]
        : column
            .Texts.OfType<string>()
            .Distinct()
            .Take(Limits.Options)
            .Where(level => column.Texts.Count(text => text == level) >= 2 * FewestLost)
            .Select(level => Array.ConvertAll(column.Texts, text => text is null ? double.NaN
                    : text == level ? 1
                    : 0));

    /// <summary>The z statistic for the correlation of a value with being lost, among the patients who have it.</summary>
    private static double Association(double[] values, int[] lostAt)
    {
        int[] rows = [.. Enumerable.Range(0, values.Length).Where(row => lostAt[row] > 0 && double.IsFinite(values[row]))];
        double[] isLost = Array.ConvertAll(rows, row => lostAt[row] == Screening.Never ? 0.0 : 1.0);
        return isLost.Total() < FewestLost
            ? 0
            : MathNet.Numerics.Statistics.Correlation.Pearson(rows.Select(row => values[row]), isLost) * Math.Sqrt(rows.Length);
    }
}
