using System.Globalization;
using System.Xml.Linq;

namespace Dtr.Reports.Tests;

/// <summary>What holds for every report, as text and as HTML.</summary>
public class ReportTests
{
    private static readonly string[] Elements =
    [
        "head",
        "meta",
        "title",
        "style",
        "body",
        "header",
        "nav",
        "a",
        "main",
        "footer",
        "h1",
        "h2",
        "h3",
        "p",
        "strong",
        "span",
        "pre",
        "div",
        "dl",
        "dt",
        "dd",
        "details",
        "summary",
        "table",
        "thead",
        "tbody",
        "tr",
        "th",
        "td",
        "figure",
        "figcaption",
        "svg",
        "g",
        "path",
        "rect",
        "circle",
        "text",
    ];

    [Theory]
    [MemberData(nameof(Cases.Names), MemberType = typeof(Cases))]
    public void Every_kind_of_fit_is_reported_in_full(string name)
    {
        string text = CheckText(TextReport.Of(Cases.Fits(name), name));
        XElement page = CheckPage(HtmlReport.Of(Cases.Named(name), name));

        foreach (StageFit stage in Cases.Fits(name).SelectMany(fit => fit.Stages).Where(stage => stage.Patients > 0))
        {
            foreach (string clause in stage.Rule.Select(TerminalText.Safe))
            {
                Assert.Contains(clause, page.Named("dd").Select(line => line.Value));
                Assert.Contains(Squeezed(clause), Squeezed(text));
            }

            Assert.All(stage.Main.Concat(stage.Contrast), row =>
                Assert.Contains(TerminalText.Safe(row.Term), string.Concat(page.Rows()))
            );
        }

        Assert.Contains(page.Named("figcaption"), caption =>
            name == "doses"
                ? caption.Value.Contains("Dose-response")
                : caption.Value.Contains(" against ") && caption.Value.Contains(": ")
        );
        Assert.Contains(page.Named("figcaption"), caption => caption.Value.StartsWith("Residuals", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Studies.Names), MemberType = typeof(Studies))]
    public void Every_kind_of_study_is_reported_with_its_back_end_and_failures(string name)
    {
        Study study = Studies.Named(name);
        bool noneFailed = study.Cells.All(cell => cell.Methods.All(method => method.Failed == 0));

        foreach (string report in new[] { CheckText(TextReport.Of(study, name)), CheckPage(HtmlReport.Of(study, name)).Value })
        {
            Assert.Contains("Back end: core", report);
            Assert.Equal(noneFailed, report.Contains("No replicate failed."));
            Assert.Equal(!noneFailed, report.Contains("of the replicates failed"));
        }
    }

    [Fact]
    public void Hostile_names_are_shown_as_they_were_typed()
    {
        string shown = TerminalText.Safe(Cases.Hostile);
        ValueList<Recommendation> advice = Regimes
            .RecommendAllAt(1, Cases.Fits("hostile")[0].Regime, Cases.HostilePatients().Take([0, 1]))
            .Unwrap();

        XElement page = CheckPage(HtmlReport.Of(Cases.Named("hostile"), Cases.Hostile));

        Assert.EndsWith(shown, page.Named("h1").Single().Value);
        Assert.Contains($"Warning. {shown}", page.Named("p").Select(line => line.Value));
        Assert.Contains(page.Named("svg"), svg => svg.Attribute("aria-label").Value.Contains(shown));
        Assert.Contains(page.Named("text"), text => text.Value.Contains("<img"));
        Assert.Contains(shown, CheckPage(HtmlReport.Of(Cases.HostileEvaluation(), Cases.Hostile)).Value);
        Assert.Contains(shown, CheckText(TextReport.Of(Cases.HostileEvaluation(), Cases.Hostile)));
        Assert.Contains(
            @"\u001B",
            CheckText(TextReport.Of(advice, 0.95, Column.OfTexts(Cases.Hostile, [Cases.Hostile, "two\nlines"])))
        );
    }

    [Fact]
    public void The_locale_changes_nothing()
    {
        static string[] Reports() =>
            [
                TextReport.Of(Cases.Fits("hiv")),
                HtmlReport.Of(Cases.Named("hiv")),
                TextReport.Of(Studies.Named("grid")),
                HtmlReport.Of(Studies.Named("grid")),
            ];

        (string[] usual, CultureInfo before) = (Reports(), CultureInfo.CurrentCulture);
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NumberGroupSeparator, odd.NumberFormat.NegativeSign) = (
            ",",
            ".",
            "−"
        );
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(usual, Reports());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void The_file_does_not_grow_with_the_patients()
    {
        static int Size(int patients) =>
            HtmlReport.Of(Cases.Analyse(new("y", [Cases.One]), Cases.Patients(patients), new(), Method.QLearning)).Length;

        Assert.InRange(Size(40_000), 50_000, 1.1 * Size(2000));
    }

    private static string Squeezed(string text) => string.Concat(text.Where(character => character is not (' ' or '\n')));

    private static string CheckText(string text)
    {
        Assert.All(text.Split('\n'), line => Assert.True(TextWidth.Of(line) <= 100 && !line.EndsWith(' '), line));
        Assert.DoesNotMatch(@"[\p{Cc}\u202a-\u202e-[\n]]|NaN|Infinity|undefined|\n\n\n", text);
        return text;
    }

    private static XElement CheckPage(string html)
    {
        XElement page = Pages.Parse(html);
        Assert.Empty(page.Descendants().Select(element => element.Name.LocalName).Except(Elements));
        Assert.DoesNotContain(page.Descendants().Attributes(), each => each.Name.LocalName is "src" or "style" or ['o', 'n', ..]);
        Assert.All(page.Named("a"), link =>
            Assert.Single(page.Named("h2"), heading => link.Attribute("href").Value == $"#{heading.Attribute("id").Value}")
        );
        Assert.Contains(page.Named("meta"), meta =>
            ((string)meta.Attribute("content") ?? "").StartsWith("default-src 'none'", StringComparison.Ordinal)
        );
        Assert.DoesNotMatch(@"[\p{Cc}\u202a-\u202e-[\n]]|NaN|Infinity|undefined|url\(", html);
        return page;
    }
}
