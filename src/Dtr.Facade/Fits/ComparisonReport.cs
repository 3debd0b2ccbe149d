using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>Several regimes' means and differences, the test that they are equal, and the set that cannot be told from the best.</summary>
public sealed class ComparisonReport : Report
{
    private readonly string source;

    internal ComparisonReport(RegimeComparison comparison, string source) => (Comparison, this.source) = (comparison, source);

    /// <summary>The estimates and tests.</summary>
    public RegimeComparison Comparison { get; }

    /// <inheritdoc />
    public override ValueList<Note> Notes => Comparison.Notes;

    /// <inheritdoc />
    public override string ToText() => TextReport.Of(Comparison, source);

    /// <inheritdoc />
    public override string ToJson() => ResultJson.Of(Comparison, source);

    /// <inheritdoc />
    public override string ToHtml() => HtmlReport.Of(Comparison, source);
}
