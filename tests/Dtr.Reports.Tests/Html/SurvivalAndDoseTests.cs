using System.Xml.Linq;

namespace Dtr.Reports.Tests;

public class SurvivalAndDoseTests
{
    private static XElement Page(string name) => Pages.Parse(FitPage.Of(Cases.Named(name), "data.csv", default).ToString());

    [Fact]
    public void The_curves_have_their_numbers_at_risk()
    {
        Table data = Cases.Data("relapse");
        IEnumerable<int> atRisk = Enumerable.Range(0, 6).Select(time => data.Find("years").Numbers.Count(years => years >= time));

        XElement page = Page("restricted mean");

        Assert.Contains(page.Rows(), row =>
            row.StartsWith("Care observed", StringComparison.Ordinal) && atRisk.All(count => row.Contains(Digits.Whole(count)))
        );
        Assert.All(
            ["Against the care observed", "Against the fixed sequences", "0, then 1", "Time gained over the care observed"],
            words => Assert.Contains(words, page.Value)
        );
    }

    [Fact]
    public void The_accelerated_form_is_shown_in_times_and_their_ratios()
    {
        Fit fit = Cases.Fits("accelerated")[0];

        XElement page = Page("accelerated");

        Assert.Contains(
            $"against the care observed: {Math.Exp(fit.Value.Plugin.Value - fit.Value.Observed.Value):F2}",
            page.Value
        );
        Assert.Contains(page.Rows(), row =>
            row.StartsWith("Plug-in", StringComparison.Ordinal) && row.Contains($"{(int)Math.Exp(fit.Value.Plugin.Value)}.")
        );
        Assert.Contains("being censored is unrelated to the survival time", page.Value);
    }

    [Fact]
    public void Each_dose_response_curve_peaks_at_its_patients_recommended_dose()
    {
        Analysis analysis = Cases.Named("doses")[1];
        DoseResponses responses = Assert.Single(analysis.Diagnostics.Value.Stages[0].Dose.Responses);

        Assert.Equal(3, responses.Curves.Count);
        Assert.All(responses.Curves, curve =>
        {
            double x1 = double.Parse(curve.Patient["x1 = ".Length..], System.Globalization.CultureInfo.InvariantCulture);
            var advice = Assert.IsType<GiveDose>(Regimes.Recommend(analysis.Fit.Regime, History.Empty.With("x1", x1)));
            Assert.Equal(advice.Dose, curve.Best.Position, 0.002);
            Assert.All(curve.Points, point => Assert.True(point.Contrast <= curve.Best.Contrast));
        });
        Assert.All(["Dose-response curve, by x2", "Residuals of the dose model", "Doses received and recommended"], words =>
            Assert.Contains(words, Page("doses").Value)
        );
    }
}
