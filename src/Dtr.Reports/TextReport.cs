using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Results as plain text, 100 columns wide and safe for a terminal. Notes are left to the caller, for standard error.</summary>
internal static class TextReport
{
    /// <summary>One model on one data set, by one method or by several side by side.</summary>
    public static string Of(IReadOnlyList<Fit> fits, string? dataName = null, Maybe<MethodRanking> ranking = default) =>
        Write(page =>
        {
            FitText.Write(page, fits, dataName);
            RankingText.Write(page, ranking, fits[0]);
        });

    public static string Of(Evaluation evaluation, string? regimeName = null) =>
        Write(page => FitText.Write(page, evaluation, regimeName));

    public static string Of(RegimeComparison comparison, string? dataName = null) =>
        Write(page => ComparisonText.Write(page, comparison, dataName));

    /// <summary>A row for each patient, named by <paramref name="id"/> or else numbered.</summary>
    public static string Of(
        IReadOnlyList<Recommendation> recommendations,
        double level,
        Column? id = null,
        RegimeDefinition? regime = null
    ) => Write(page => RecommendationText.Write(page, recommendations, level, id, regime));

    public static string Of(Table table, IReadOnlyList<ColumnSummary> columns) =>
        Write(page =>
        {
            page.Heading(ColumnTables.Title(table.Source));
            page.Line(ColumnTables.Size(table));
            page.Gap();
            page.Table(ColumnTables.Of(columns));
        });

    public static string Of(Study study, string? scenarioName = null) =>
        Write(page => StudyText.Write(page, study, scenarioName));

    public static string Of(SampleSize size, string? scenarioName = null) =>
        Write(page => PowerText.Write(page, size, scenarioName));

    public static string Of(Reproduction reproduction) => Write(page => StudyText.Write(page, reproduction));

    private static string Write(Action<TextPage> compose)
    {
        var page = new TextPage();
        compose(page);
        return page.ToString();
    }
}
