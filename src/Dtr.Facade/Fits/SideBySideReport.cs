using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>Fits of one model to the same patients by several methods, shown side by side.</summary>
public sealed class SideBySideReport : Report
{
    private readonly string source;

    internal SideBySideReport(ValueList<FitReport> reports, string source) => (Reports, this.source) = (reports, source);

    /// <summary>Each method's own report, in the order that the methods were given.</summary>
    public ValueList<FitReport> Reports { get; }

    /// <summary>Each note once. One that does not hold for every method starts with the methods it holds for.</summary>
    public override ValueList<Note> Notes => [.. Note.Ranked(Reports.SelectMany(report => report.Notes)).Select(Attribute)];

    private List<Fit> Fits => [.. Reports.Select(report => report.Fit)];

    /// <inheritdoc />
    public override string ToText() => TextReport.Of(Fits, source);

    /// <inheritdoc />
    public override string ToJson() => ResultJson.Of(Fits, source);

    /// <inheritdoc />
    public override string ToHtml() => Boundary.Run(() => HtmlReport.Of([.. Reports.Select(report => report.Analysis)], source));

    private Note Attribute(Note note)
    {
        List<string> methods = [.. Fits.Where(fit => fit.Notes.Contains(note)).Select(fit => fit.Options.Method.Title())];
        return methods.Count == Reports.Count ? note : note with { Message = $"{string.Join(", ", methods)}: {note.Message}" };
    }
}
