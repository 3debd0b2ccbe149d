using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>The value of a given regime, beside the care observed and each fixed sequence of treatments.</summary>
public sealed class EvaluationReport : Report
{
    private readonly string source;

    internal EvaluationReport(Evaluation evaluation, string source) => (Evaluation, this.source) = (evaluation, source);

    /// <summary>The values and their differences.</summary>
    public Evaluation Evaluation { get; }

    /// <inheritdoc />
    public override ValueList<Note> Notes => Evaluation.Notes;

    /// <inheritdoc />
    public override string ToText() => TextReport.Of(Evaluation);

    /// <inheritdoc />
    public override string ToJson() => ResultJson.Of(Evaluation, source);

    /// <inheritdoc />
    public override string ToHtml() => HtmlReport.Of(Evaluation);
}
