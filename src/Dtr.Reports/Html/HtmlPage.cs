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

    /// <summary>A card for each method, with a line for each clause of its rule.</summary>
    public void Rules(IEnumerable<(string Method, ValueList<string> Clauses)> rules) => List("rules", rules);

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

        body.Add($"<div class=\"{(all.Any(chart => chart.IsWide) ? "charts wide" : "charts")}\">\n");
        foreach (Chart chart in all)
        {
            body.Add($"<figure><figcaption>{chart.Title}</figcaption>{ChartSvg.Draw(chart)}");
            body.Add($"{(chart.Remark.Length > 0 ? Markup.Of($"<p class=\"key\">{chart.Remark}</p>") : null)}</figure>\n");
        }

        body.Add($"</div>\n");
    }

    /// <summary>A drawing at its natural size, which scrolls sideways on a narrow screen rather than shrink past reading.</summary>
    public void Drawing(string caption, Markup svg) =>
        body.Add($"<figure class=\"drawing\"><figcaption>{caption}</figcaption><div class=\"scroll\">{svg}</div></figure>\n");

    public override string ToString()
    {
        // A browser hashes the style sheet after it has made the line endings uniform.
        string style = StyleSheet.Text.ReplaceLineEndings("\n");
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(style)));
        string version = typeof(HtmlPage).Assembly.GetName().Version?.ToString(3) ?? "";
        Markup page = Markup.Of($"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n")
            .Add($"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'sha256-{hash}'; ")
            .Add($"base-uri 'none'; form-action 'none'\"/>\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n")
            .Add($"<title>{title}</title>\n<style>")
            .AddConstant(style)
            .Add($"</style>\n</head>\n<body>\n<header><h1>{title}</h1>\n");
        summary.ToList().ForEach(line => page.Add($"<p>{line}</p>\n"));
        return page.Add($"<nav>{contents}</nav></header>\n<main>\n{body}</main>\n<footer>Made by Dtr {version}.</footer>\n</body>\n</html>\n").ToString();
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
