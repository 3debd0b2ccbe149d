using System.Text.Json.Nodes;

namespace Dtr.Reports.Tests;

public class BrowserTests
{
    /// <summary>Lists what a reader would find wrong with the page as it is laid out.</summary>
    private const string Inspection = """
        (() => {
          const faults = [];
          document.querySelectorAll('details').forEach(each => each.open = true);
          if (getComputedStyle(document.body).maxWidth === 'none') faults.push('the style sheet was not applied');
          if (document.documentElement.scrollWidth > innerWidth) faults.push('the page scrolls sideways');
          if (document.querySelector('script, img, iframe, [onerror]')) faults.push('a name became markup');
          if (!document.querySelector('svg') || !document.querySelector('table')) faults.push('there is no plot or no table');
          for (const svg of document.querySelectorAll('svg')) {
            const frame = svg.getBoundingClientRect();
            if (frame.width < 90 || frame.height < 30) faults.push('too small: ' + svg.ariaLabel);
            for (const part of svg.querySelectorAll('text, path, circle, rect')) {
              const box = part.getBoundingClientRect();
              if (box.left < frame.left - 2 || box.right > frame.right + 2 || box.top < frame.top - 2 || box.bottom > frame.bottom + 2)
                faults.push(`cut off in ${svg.ariaLabel}: ${part.tagName} ${part.textContent}`);
            }
          }
          return faults;
        })()
        """;

    [SkippableFact]
    public async Task Reports_open_in_chromium_without_a_request_an_error_or_anything_cut_off()
    {
        Skip.If(Browser.Program is null && Environment.GetEnvironmentVariable("CI") != "true", "Chromium is not on the PATH.");
        Assert.True(Browser.Program is not null, "Chromium is not on the PATH, and CI needs it: see .ci/chromium.sh.");
        string[] fits = ["hiv", "three-arm", "spline", "timestamp", "twelve shared", "hostile"];
        string[] studies = ["cell", "grid", "hostile"];
        (string Name, string Html)[] pages =
        [
            .. fits.Select(name => (name, HtmlReport.Of(Cases.Named(name), name))),
            .. studies.Select(name => (name, HtmlReport.Of(Studies.Named(name), name))),
            ("evaluation", HtmlReport.Of(Cases.Evaluation())),
            ("paper", HtmlReport.Of(Studies.Reproduction())),
        ];

        using Browser browser = await Browser.Start();
        List<string> faults = [];
        foreach ((string name, string html) in pages)
        {
            await browser.Open(html);
            foreach (int width in new[] { 1280, 360 })
            {
                await browser.Resize(width);
                faults.AddRange((await browser.Evaluate(Inspection)).AsArray().Select(fault => $"{name} at {width}: {fault}"));
            }

            faults.AddRange(browser.Events.Where(IsComplaintOrRequest).Select(each => $"{name}: {each.ToJsonString()}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));

        // Were markup ever to slip in, the policy would still stop it; this also shows that the checks above can fail.
        await browser.Open(pages[0].Html.Replace("<main>", "<main><script>document.title = 'ran'</script>"));
        Assert.NotEqual("ran", (string)await browser.Evaluate("document.title"));
        Assert.NotEmpty((await browser.Evaluate(Inspection)).AsArray());
        Assert.Contains(browser.Events, IsComplaintOrRequest);
    }

    private static bool IsComplaintOrRequest(JsonNode announcement) =>
        (string)announcement["method"] switch
        {
            "Log.entryAdded" or "Page.javascriptDialogOpening" => true,
            "Network.requestWillBeSent" => (string)announcement["params"]["type"] != "Document",
            _ => false,
        };
}
