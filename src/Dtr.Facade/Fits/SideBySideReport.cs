using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>Fits of one model to the same patients by several methods, shown side by side.</summary>
public sealed class SideBySideReport : Report
{
    private readonly string source;
    private readonly ValueList<Note> ownNotes;

    internal SideBySideReport(ValueList<FitReport> reports, Maybe<MethodRanking> ranking, ValueList<Note> notes, string source) =>
        (Reports, Ranking, ownNotes, this.source) = (reports, ranking, notes, source);

    /// <summary>Each method's own report, in the order that the methods were given.</summary>
    public ValueList<FitReport> Reports { get; }

    /// <summary>Which method is best, and whether tailoring helps. It needs two or more methods, <see cref="FitOptions.CrossFit"/>, and no imputation.</summary>
    public Maybe<MethodRanking> Ranking { get; }

    /// <summary>Each note once. One that does not hold for every method starts with the methods it holds for.</summary>
    public override ValueList<Note> Notes =>
        [.. Note.Ranked(Reports.SelectMany(report => report.Notes)).Select(Attribute), .. ownNotes];

    private List<Fit> Fits => [.. Reports.Select(report => report.Fit)];

    /// <inheritdoc />
    public override string ToText() => TextReport.Of(Fits, source, Ranking);

    /// <inheritdoc />
    public override string ToJson() => ResultJson.Of(Fits, source, Ranking);

    /// <inheritdoc />
    public override string ToHtml() =>
        Boundary.Run(() => HtmlReport.Of([.. Reports.Select(report => report.Analysis)], source, Ranking));

    private Note Attribute(Note note)
    {
        List<string> methods = [.. Fits.Where(fit => fit.Notes.Contains(note)).Select(fit => fit.Options.Method.Title())];
        return methods.Count == Reports.Count ? note : note with { Message = $"{string.Join(", ", methods)}: {note.Message}" };
    }
}
