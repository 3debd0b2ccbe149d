using Dtr.Core;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>A result that can be shown in the three ways the command line shows it.</summary>
public abstract class Report
{
    private protected Report() { }

    /// <summary>Warnings, and choices that were made for the analyst. The text leaves them out, so show them with it.</summary>
    public abstract ValueList<Note> Notes { get; }

    /// <summary>Tables and sentences for a fixed-width font.</summary>
    public abstract string ToText();

    /// <summary>The JSON document that <c>--json</c> prints.</summary>
    public abstract string ToJson();

    /// <summary>One page, with its plots, that needs no other file and no network.</summary>
    public abstract string ToHtml();

    /// <summary>Writes <see cref="ToHtml"/> to a file, whole or not at all.</summary>
    /// <exception cref="DtrEnvironmentException">The file cannot be written.</exception>
    public void SaveHtml(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Boundary.Run(() => OutputFile.WriteText(path, ToHtml()));
    }
}
