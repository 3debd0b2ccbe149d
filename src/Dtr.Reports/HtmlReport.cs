using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Results as one HTML file each, with the plots inside it. It runs no script and asks the network for nothing.</summary>
internal static class HtmlReport
{
    /// <summary>One model on one data set, by one method or by several side by side.</summary>
    public static string Of(IReadOnlyList<Analysis> analyses, string? dataName = null, Maybe<MethodRanking> ranking = default) =>
        FitPage.Of(analyses, dataName, ranking).ToString();

    public static string Of(Evaluation evaluation, string? regimeName = null) =>
        EvaluationPage.Of(evaluation, regimeName).ToString();

    public static string Of(RegimeComparison comparison, string? dataName = null) =>
        ComparisonPage.Of(comparison, dataName).ToString();

    public static string Of(Table table, IReadOnlyList<ColumnSummary> columns, IEnumerable<Note> notes) =>
        DataPage.Of(table, columns, notes).ToString();

    public static string Of(Study study, string? scenarioName = null) => StudyPage.Of(study, scenarioName).ToString();

    public static string Of(SampleSize size, string? scenarioName = null) => PowerPage.Of(size, scenarioName).ToString();

    public static string Of(Reproduction reproduction) => PaperPage.Of(reproduction).ToString();
}
