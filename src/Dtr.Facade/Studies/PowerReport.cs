using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>A finished search for a sample size.</summary>
public sealed class PowerReport : Report
{
    private readonly string? name;

    internal PowerReport(SampleSize sampleSize, string? name = null) => (SampleSize, this.name) = (sampleSize, name);

    /// <summary>The figures.</summary>
    public SampleSize SampleSize { get; }

    /// <inheritdoc />
    public override ValueList<Note> Notes => SampleSize.Notes;

    /// <inheritdoc />
    public override string ToText() => TextReport.Of(SampleSize, name);

    /// <inheritdoc />
    public override string ToJson() => PowerJson.Of(SampleSize);

    /// <inheritdoc />
    public override string ToHtml() => HtmlReport.Of(SampleSize, name);
}
