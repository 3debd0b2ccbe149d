using System.Security.Cryptography;
using System.Text;
using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Builds one self-contained page. Its policy allows its own style sheet and nothing else: no script, and no request.</summary>
internal sealed class HtmlPage(string title, IEnumerable<string> summary)
{
    private readonly Markup body = new();
    private readonly Markup contents = new();
    private int sections;

    /// <summary>Starts a section, which the table of contents lists under <paramref name="shortName"/> if one is given.</summary>
    public void Section(string heading, string? shortName = null)
    {
        sections++;
        contents.Add($"<a href=\"#s{sections}\">{shortName ?? heading}</a> ");
        body.Add($"<h2 id=\"s{sections}\">{heading}</h2>\n");
    }

    public void Heading(string heading) => body.Add($"<h3>{heading}</h3>\n");

    public void Paragraph(string text) => body.Add($"<p>{text}</p>\n");

    /// <summary>Says how to read what stands next to it.</summary>
    public void Key(string text) => body.Add($"<p class=\"key\">{text}</p>\n");

    public void Keys(IEnumerable<string> texts) => texts.ToList().ForEach(Key);

    public void Code(string lines)
    {
        body.Add($"<pre>");
        foreach (string line in lines.ReplaceLineEndings("\n").Trim('\n').Split('\n'))
        {
            body.Add($"{line.Replace('\t', ' ')}\n");
        }

        body.Add($"</pre>\n");
    }

    public void Definitions(IEnumerable<(string Term, string Text)> entries) =>
        List("plain", entries.Select(entry => (entry.Term, (ValueList<string>)[entry.Text])));

    /// <summary>A card for each rule, with a line for each of its clauses.</summary>
    public void Rules(IEnumerable<(string Title, ValueList<string> Clauses)> rules) => List("rules", rules);

    /// <summary>Warnings first. They are told apart by a word as well as by colour.</summary>
    public void Notes(IEnumerable<Note> notes)
    {
        foreach (Note note in notes.OrderByDescending(note => note.Level))
        {
            (string style, string word) = note.Level == NoteLevel.Warning ? ("warning", "Warning") : ("info", "Note");
            body.Add($"<p class=\"note {style}\"><strong>{word}.</strong> {note.Message.ReplaceLineEndings(" ")}</p>\n");
        }
    }

    public void Table(Grid grid)
    {
        if (grid.Rows.Count > 0 && grid.Columns.Count > 0)
        {
            body.Add($"<div class=\"scroll\">{HtmlGrid.Of(grid)}</div>\n");
        }
    }

    /// <summary>What <paramref name="write"/> adds stays folded until it is clicked or printed.</summary>
    public void Folded(string label, Action write)
    {
        body.Add($"<details><summary>{label}</summary>\n");
        write();
        body.Add($"</details>\n");
    }

    /// <summary>Charts side by side, as many to a row as the screen holds.</summary>
    public void Charts(IEnumerable<Chart> charts)
    {
        List<Chart> all = [.. charts.Where(chart => chart.HasData)];
        if (all.Count == 0)
        {
            return;
        }

        int columns =
            all.Count <= 2 || all.Any(chart => chart.IsWide) ? 2
            : all.Count == 4 ? 4
            : 3;
        body.Add($"<div class=\"charts of{columns}\">\n");
        foreach (Chart chart in all)
        {
            Figure(chart.Title, ChartSvg.Draw(chart, ChartWidth(columns)), chart.Remark);
        }

        body.Add($"</div>\n");
    }

    /// <summary>Drawings at their natural size, which scroll sideways on a narrow screen rather than shrink past reading.</summary>
    public void Drawings(IEnumerable<(string Title, Markup Svg, string Remark)> drawings)
    {
        body.Add($"<div class=\"drawings\">\n");
        foreach ((string name, Markup svg, string remark) in drawings)
        {
            Figure(name, Markup.Of($"<div class=\"scroll\">{svg}</div>"), remark);
        }

        body.Add($"</div>\n");
    }

    public override string ToString()
    {
        // A browser hashes the style sheet after it has made the line endings uniform.
        string style = StyleSheet.Text.ReplaceLineEndings("\n");
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(style)));
        string version = typeof(HtmlPage).Assembly.GetName().Version?.ToString(3) ?? "";
        Markup page = Markup
            .Of($"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n")
            .Add($"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'sha256-{hash}'; ")
            .Add(
                $"base-uri 'none'; form-action 'none'\"/>\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
            )
            .Add($"<title>{title}</title>\n<style>")
            .AddConstant(style)
            .Add($"</style>\n</head>\n<body>\n<header><h1>{title}</h1>\n");
        summary.ToList().ForEach(line => page.Add($"<p>{line}</p>\n"));
        page.Add($"<nav>{contents}</nav></header>\n<main>\n{body}</main>\n");
        return page.Add($"<footer>Made by Dtr {version}.</footer>\n</body>\n</html>\n").ToString();
    }

    /// <summary>Chosen so that a chart's text keeps about its size in a full row, and can still be read on a phone.</summary>
    private static double ChartWidth(int columns) =>
        columns switch
        {
            2 => 420,
            3 => 350,
            _ => 280,
        };

    private void Figure(string name, Markup picture, string remark)
    {
        body.Add($"<figure><figcaption>{name}</figcaption>{picture}");
        if (remark.Length > 0)
        {
            Key(remark);
        }

        body.Add($"</figure>\n");
    }

    private void List(string style, IEnumerable<(string Term, ValueList<string> Lines)> entries)
    {
        body.Add($"<dl class=\"{style}\">");
        foreach ((string term, ValueList<string> lines) in entries)
        {
            body.Add($"<div><dt>{term}</dt>");
            lines.ToList().ForEach(line => body.Add($"<dd>{line}</dd>"));
            body.Add($"</div>");
        }

        body.Add($"</dl>\n");
    }
}
