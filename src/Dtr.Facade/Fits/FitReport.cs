using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>A fit by one method. It keeps the patients' data alive for its plots; <see cref="Fit"/> and <see cref="Regime"/> do not.</summary>
public sealed class FitReport : Report
{
    private readonly string source;

    internal FitReport(Analysis analysis, string source) => (Analysis, this.source) = (analysis, source);

    /// <summary>The coefficients, the rules in words and the regime's value.</summary>
    public Fit Fit => Analysis.Fit;

    /// <summary>The estimated regime, ready to recommend or to save.</summary>
    public Regime Regime => Fit.Regime;

    /// <inheritdoc />
    public override ValueList<Note> Notes => Fit.Notes;

    internal Analysis Analysis { get; }

    /// <inheritdoc />
    public override string ToText() => TextReport.Of([Fit], source);

    /// <inheritdoc />
    public override string ToJson() => ResultJson.Of(Fit, source);

    /// <inheritdoc />
    public override string ToHtml() => Boundary.Run(() => HtmlReport.Of([Analysis], source));
}
