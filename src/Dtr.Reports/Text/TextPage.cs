using System.Text;

namespace Dtr.Reports;

/// <summary>Builds a plain-text report. Everything passes through here, and is made safe for a terminal on the way.</summary>
internal sealed class TextPage
{
    public const int Width = 100;

    private readonly StringBuilder text = new();

    public void Heading(string title)
    {
        Gap();
        Line(title);
        text.Append('-', Math.Min(Width, TextWidth.Of(TerminalText.Safe(title)))).Append('\n');
    }

    /// <summary>Writes a sentence, wrapped, whose further lines are indented by <paramref name="hanging"/> more.</summary>
    public void Line(string sentence, int indent = 0, int hanging = 0)
    {
        indent = Math.Min(indent, Width / 2);
        int margin = indent;
        foreach (string line in TextWidth.Wrap(TerminalText.Safe(sentence), Width - indent - hanging))
        {
            text.Append(' ', margin).Append(line).Append('\n');
            margin = indent + hanging;
        }
    }

    /// <summary>Writes commands, which are never wrapped, so that they can be copied.</summary>
    public void Commands(IEnumerable<string> commands)
    {
        foreach (string command in commands)
        {
            text.Append("    ").Append(TerminalText.Safe(command)).Append('\n');
        }
    }

    public void Lines(IEnumerable<string> sentences)
    {
        foreach (string sentence in sentences)
        {
            Line(sentence);
        }
    }

    public void Table(Grid grid)
    {
        if (grid.Rows.Count > 0 && grid.Columns.Count > 0)
        {
            TextGrid.Lines(grid, Width).ForEach(line => text.Append(line).Append('\n'));
        }
    }

    /// <summary>Leaves one empty line, however often it is called.</summary>
    public void Gap()
    {
        if (text.Length > 1 && text[^2] != '\n')
        {
            text.Append('\n');
        }
    }

    public override string ToString() => text.ToString().TrimEnd('\n') + "\n";
}
