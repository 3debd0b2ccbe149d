using System.Globalization;
using System.Text.Json;
using Dtr.Facade;

namespace Dtr.Cli.Tests;

/// <summary>Dates, times and durations, from a file or from records to a recommendation.</summary>
public sealed class DateTests : IDisposable
{
    private const string Cutoff = "~ I(enrolled >= '2020-03-01')";

    /// <summary>No day is after the 12th, so that 03/04/2020 shows no order. Treatment helps from March on, and harms before.</summary>
    private static readonly Visit[] Visits =
    [
        .. from row in Enumerable.Range(0, 72)
        let enrolled = new DateTime(2020, 1 + (row / 12), 1 + (row * 5 % 12))
        let arm = (row + (row / 4)) % 2
        let stay = TimeSpan.FromMinutes(30 * (1 + (row % 7)))
        select new Visit(
            enrolled,
            enrolled.AddDays(row % 9).AddMinutes(37 * row),
            enrolled.AddDays(row % 9).AddMinutes(37 * row) + stay,
            stay,
            arm,
            (arm * (enrolled.Month >= 3 ? 3 : -3)) + Math.Sin(row)
        ),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("~ enrolled", "~ day")]
    [InlineData(Cutoff, "~ I(day >= 18322)")]
    [InlineData("~ I(as.Date('2020-03-01') > enrolled)", "~ I(day < 18322)")]
    [InlineData("~ I(enrolled == '2020-03-01' | enrolled %in% c('2020-01-06', '1 Feb 2020'))", "~ I(day %in% c(18322, 18267, 18293))")]
    [InlineData("~ I(as.Date(arrived) - enrolled)", "~ I(floor(wait))")]
    [InlineData("~ I(enrolled - '2020-01-01')", "~ I(day - 18262)")]
    [InlineData("~ I(arrived > enrolled + 4)", "~ I(wait > 4)")]
    [InlineData("~ I(left - arrived >= '1:30')", "~ I(minutes >= 90)")]
    [InlineData("~ I(left - arrived == stay & stay < '02:00')", "~ I(minutes < 120)")]
    [InlineData("~ difftime(left, arrived, units = 'mins')", "~ minutes")]
    [InlineData("~ I(24 * stay)", "~ I(minutes / 60)")]
    [InlineData("~ pmin(enrolled, '2020-03-01')", "~ pmin(day, 18322)")]
    [InlineData("~ I(enrolled > median(enrolled)) + I(max(enrolled) - enrolled > 40)", "~ I(day > median(day)) + I(max(day) - day > 40)")]
    [InlineData("~ ns(enrolled, 2)", "~ ns(day, 2)")]
    public void A_term_of_times_is_that_of_their_days(string timed, string plain)
    {
        string data = Write();

        Assert.Equal(Estimates(Fit(data, plain)), Estimates(Fit(data, timed)), (a, b) => Math.Abs(a - b) <= 1e-7 * Math.Abs(a));
    }

    [Theory]
    [InlineData("~ I(enrolled >= 2020-03-01)", "in quotes")]
    [InlineData("~ I(enrolled == 2020)", "in quotes")]
    [InlineData("~ I(stay > 2)", "'14:30'")]
    [InlineData("~ I(enrolled > stay)", "a date against a time")]
    [InlineData("~ I(2020 - enrolled)", "only from another date")]
    [InlineData("~ I(enrolled + enrolled)", "cannot be added")]
    [InlineData("~ I(enrolled > '03/04/2020')", "could be more than one")]
    [InlineData("~ I(enrolled > '2020-02-30')", "not a date")]
    [InlineData("~ I(day > '2020-03-01')", "the other side is not")]
    public void A_comparison_that_would_mislead_is_refused(string formula, string phrase) => Fit(Write(), formula).Failed(1, phrase);

    [Theory]
    [InlineData("dd/MM/yyyy", "dmy")]
    [InlineData("M/d/yyyy", "mdy")]
    public void An_unclear_order_stops_only_where_the_dates_are_needed(string format, string order)
    {
        double[] expected = Estimates(Fit(Write(), Cutoff));
        string data = Write(format);

        Fit(data, Cutoff).Failed(1, "'enrolled'", "--date-order dmy or --date-order mdy");
        Assert.Equal(expected, Estimates(Fit(data, Cutoff, "--date-order", order)));
        Assert.Equal("", Fit(data, "~ I(day * !is.na(enrolled))").Succeeded().Error);
    }

    [Fact]
    public void A_cell_that_is_no_date_stops_the_fit_until_it_is_named_as_missing()
    {
        string data = scratch.Write("stray.csv", File.ReadAllText(Write()).Replace("\n2020-01-06,", "\npending,"));

        Fit(data, Cutoff).Failed(1, "'enrolled' holds dates", "line 3", "'pending'");
        Assert.Equal(71, Fit(data, Cutoff, "--also-na", "enrolled=pending").Json.Number("n"));
    }

    [Fact]
    public void A_saved_regime_reads_new_dates_however_they_are_written()
    {
        string regime = Save(Cutoff);
        string Advise(string cells, params string[] flags) =>
            string.Join('|', CsvRows.Parse(Recommend(regime, cells, flags).Succeeded().Output).Select(row => row["option"]));

        Assert.Equal("0|1|1", Advise("2020-02-29\n2020-03-01\n01MAR2020"));
        Assert.Equal("0|1", Advise("29/02/2020\n02/03/2020"));
        Assert.Equal("0", Advise("02/03/2020", "--date-order", "mdy"));
        Assert.Equal("", Advise("43891"));
        Recommend(regime, "02/03/2020").Failed(1, "--date-order");
        Tool.Run("evaluate", Write("dd/MM/yyyy"), "--model", Model("~ day"), "--regime", regime).Failed(1, "--date-order");
    }

    [Fact]
    public void A_rule_its_tree_and_its_report_speak_of_dates()
    {
        string report = scratch.PathOf("fit.html");
        string text = Tool.Run("fit", Write(), "--model", Model(Cutoff), "--tree", "1", "--report", report).Succeeded().Output;

        Assert.Contains("give 1 if enrolled >= 2020-03-01", text);
        Assert.Contains("enrolled < \"2020-02-22\"", text);
        Assert.Contains("enrolled (days since 1970-01-01)", File.ReadAllText(report));
    }

    [Fact]
    public void A_rule_on_two_dates_names_them()
    {
        IEnumerable<string> rows = Visits.Select(visit =>
            FormattableString.Invariant($"2020-0{(visit.Enrolled.Month < 3 ? 1 : 2)}-01,{visit.A},{visit.Y}")
        );
        string data = scratch.Write("two.csv", "wave,A,Y\n" + string.Join('\n', rows));

        Assert.Contains("when wave = 2020-02-01: give 1", Tool.Run("fit", data, "--model", Model("~ wave")).Succeeded().Output);
    }

    [Fact]
    public void Records_and_single_histories_have_dates_too()
    {
        var stage = new Stage("A") { Main = Cutoff + " + stay", Contrast = Cutoff };
        Regime regime = Estimation.Fit(new Model("Y", [stage]), PatientData.FromRecords(Visits)).Regime;
        string Option(History history) => Assert.IsType<Treat>(regime.Recommend(history)).Option;
        string Reason(History history) => Assert.IsType<Undetermined>(regime.Recommend(history)).Reason;

        Assert.Equal("1", Option(History.Empty.With("enrolled", new DateOnly(2020, 3, 1)).With("stay", TimeSpan.FromHours(1))));
        Assert.Equal("0", Option(History.Empty.With("enrolled", new DateTime(2020, 2, 29, 23, 59, 59))));
        Assert.Equal("1", Option(History.Empty.With("enrolled", "2020-03-01")));
        Assert.Contains("should be a date", Reason(History.Empty.With("enrolled", "02/03/2020")));
        Assert.Contains("should be a date", Reason(History.Empty.With("enrolled", 43891)));
    }

    [Fact]
    public void A_released_regime_that_took_dates_as_labels_still_does()
    {
        string folder = Repository.File("tests/data/released-dates/");
        Outcome advice = Tool.Run("recommend", folder + "regime.json", scratch.Write("new.csv", "wave\n01/02/2020\n01/03/2020\n"));
        string model = scratch.Write("labels.toml", File.ReadAllText(folder + "model.toml").Replace("wave", "factor(wave)"));

        Assert.Equal(["1", "0"], CsvRows.Parse(advice.Succeeded().Output).Select(row => row["option"]));
        Tool.Run("evaluate", folder + "data.csv", "--model", model, "--regime", folder + "regime.json").Succeeded();
    }

    private static double[] Estimates(Outcome fit)
    {
        JsonElement stage = fit.Json.Stage(1);
        return [.. stage.Estimates("main"), .. stage.Estimates()];
    }

    private string Write(string format = "yyyy-MM-dd")
    {
        IEnumerable<string> rows = Visits.Select(visit =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"{visit.Enrolled.ToString(format, CultureInfo.InvariantCulture)},"
                    + $"{visit.Arrived:s},{visit.Left:yyyy-MM-dd HH:mm},{visit.Stay:h\\:mm},"
                    + $"{(visit.Enrolled - DateTime.UnixEpoch).Days},{(visit.Arrived - visit.Enrolled).TotalDays},"
                    + $"{visit.Stay.TotalMinutes},{visit.A},{visit.Y}"
            )
        );
        return scratch.Write("data.csv", "enrolled,arrived,left,stay,day,wait,minutes,A,Y\n" + string.Join('\n', rows));
    }

    private string Model(string formula) =>
        scratch.Write("model.toml", $"outcome = 'Y'\n[[stage]]\ntreatment = 'A'\nmain = \"{formula}\"\ncontrast = \"{formula}\"");

    private Outcome Fit(string data, string formula, params string[] flags) =>
        Tool.Run(["fit", data, "--model", Model(formula), "--json", .. flags]);

    private string Save(string formula)
    {
        Fit(Write(), formula, "--save", scratch.PathOf("regime.json")).Succeeded();
        return scratch.PathOf("regime.json");
    }

    private Outcome Recommend(string regime, string cells, params string[] flags) =>
        Tool.Run(["recommend", regime, scratch.Write("new.csv", "enrolled\n" + cells), .. flags]);

    private sealed record Visit(DateTime Enrolled, DateTime Arrived, DateTime Left, TimeSpan Stay, int A, double Y);
}
