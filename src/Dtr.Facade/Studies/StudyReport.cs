using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>A finished Monte Carlo study.</summary>
public sealed class StudyReport : Report
{
    private readonly string? name;

    internal StudyReport(Study study, string? name = null) => (Study, this.name) = (study, name);

    /// <summary>The figures.</summary>
    public Study Study { get; }

    /// <inheritdoc />
    public override ValueList<Note> Notes => Study.Notes;

    /// <inheritdoc />
    public override string ToText() => TextReport.Of(Study, name);

    /// <inheritdoc />
    public override string ToJson() => StudyJson.Of(Study);

    /// <inheritdoc />
    public override string ToHtml() => HtmlReport.Of(Study, name);

    /// <summary>Writes tidy CSV, with a row for each cell, method and coefficient, whole or not at all.</summary>
    /// <exception cref="DtrEnvironmentException">The file cannot be written.</exception>
    public void SaveCsv(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Boundary.Run(() => OutputFile.WriteText(path, writer => StudyCsv.Write(Study, writer)));
    }
}
