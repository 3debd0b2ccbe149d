using Dtr.Core;

namespace Dtr.Benchmarks;

/// <summary>Prints, as Markdown, what the lasso keeps of 200 covariates in simulated studies of 300 patients, whose truth is known.</summary>
internal static class SelectionRates
{
    private const int Covariates = 200;
    private const int Patients = 300;
    private const string Trial = "0.5";
    private const string Confounded = "expit(0.6 * x4 - 0.6 * x5)";
    private const string Linear = "x1 + x4 + 0.5 * x5 + 0.5 * x6";
    private const string Curved = Linear + " + x7^2 + x8 * x9 + exp(x4 / 2)";

    private static readonly string[] Tailoring = ["x1", "x2", "x3"];

    // The contrast is Size times (x1 - x2 + x3), and the noise has a standard deviation of 1.
    private static readonly Setting[] Settings =
    [
        new("Trial", Trial, Linear, 1, Method.ALearning),
        new("Trial", Trial, Linear, 0.5, Method.ALearning),
        new("Confounded", Confounded, Linear, 1, Method.QLearning),
        new("Confounded", Confounded, Linear, 1, Method.ALearning),
        new("Confounded", Confounded, Linear, 1, Method.Dwols),
        new("Confounded, correlated", Confounded, Linear, 1, Method.ALearning, Correlation: 0.5),
        new("Confounded, wrong `main`", Confounded, Curved, 2, Method.ALearning),
        new("Trial", Trial, Linear, 0, Method.ALearning),
        new("Confounded", Confounded, Linear, 0, Method.QLearning),
        new("Confounded", Confounded, Linear, 0, Method.ALearning),
        new("Confounded, wrong `main`", Confounded, Curved + " + 2 * x4^2", 0, Method.QLearning),
        new("Confounded, wrong `main`", Confounded, Curved + " + 2 * x4^2", 0, Method.ALearning),
    ];

    public static void Print(int studies)
    {
        Comparison.Table(
            $"In {studies} studies",
            "Design",
            "Method",
            "Size",
            "Keeps all 3, %",
            "Keeps no false term, %",
            "False terms",
            "Split-sample coverage, %"
        );
        foreach (Setting setting in Settings)
        {
            Print(setting, studies);
        }
    }

    private static void Print(Setting setting, int studies)
    {
        const string All = "~ starts_with('x')";
        var stage = new Stage("A")
        {
            Main = All,
            Contrast = All,
            Propensity = setting.Propensity == Trial ? new KnownPropensity(Trial) : new EstimatedPropensity(All),
            Select = Selector.Lasso,
        };
        var model = new Model("Y", [stage]);
        var generator = new PatientGenerator(GeneratorBinder.Bind(model, Statements(setting)), []);
        (string[] Kept, ValueList<Coefficient> Split)[] results =
        [
            .. ParallelEnumerable
                .Range(1, studies)
                .Select(study => Run(model, generator.Generate(Patients, 1, Purpose.Data, (uint)study), setting.Method)),
        ];

        string[] truth = setting.Size == 0 ? [] : Tailoring;
        Comparison.Row(
            $"{setting.Name} | `{setting.Method.Key()}` | {setting.Size}",
            truth.Length == 0 ? double.NaN : Percent(results.Select(result => truth.All(result.Kept.Contains))),
            Percent(results.Select(result => result.Kept.All(truth.Contains))),
            results.Average(result => result.Kept.Except(truth).Count()),
            setting.Correlation > 0
                ? double.NaN
                : Percent(results.SelectMany(result => result.Split).Select(row => Covers(row, setting)))
        );
    }

    /// <summary>A fit's selection and its split sample, without the resamples and folds that a whole fit would add.</summary>
    private static (string[], ValueList<Coefficient>) Run(Model model, Table data, Method method)
    {
        var selecting = new Selecting(method.Estimator(), new FitOptions { Method = method }, CancellationToken.None);
        Cohort selected = selecting.Narrow(Cohort.Prepare(model, data, []).For(method));
        Result<ValueList<StageFit>> half = Results.Catch(new SampleSplitting(selected.Selection!, selecting).FitSecondHalf);
        return ([.. selected.Stages[0].Contrast.Names.Skip(1)], half.Match(stages => stages[0].Contrast, _ => []));
    }

    /// <summary>With independent covariates, a term's coefficient is about the same whichever others are kept.</summary>
    private static bool Covers(Coefficient row, Setting setting)
    {
        double truth =
            !Tailoring.Contains(row.Term) ? 0
            : row.Term == "x2" ? -setting.Size
            : setting.Size;
        return row.Estimate.Interval.Value.Lower <= truth && truth <= row.Estimate.Interval.Value.Upper;
    }

    private static double Percent(IEnumerable<bool> events) => events.Average(happened => happened ? 100 : 0);

    private static string Statements(Setting setting)
    {
        double spread = Math.Sqrt(1 - (setting.Correlation * setting.Correlation));
        return string.Join(
            '\n',
            [
                "x1 ~ normal(0, 1)",
                .. Enumerable.Range(2, Covariates - 1).Select(j => $"x{j} ~ normal({setting.Correlation} * x{j - 1}, {spread})"),
                $"A ~ bernoulli({setting.Propensity})",
                $"Y ~ normal({setting.Main} + A * {setting.Size} * (x1 - x2 + x3), 1)",
            ]
        );
    }

    /// <summary><paramref name="Correlation"/> is between neighbouring covariates.</summary>
    private sealed record Setting(
        string Name,
        string Propensity,
        string Main,
        double Size,
        Method Method,
        double Correlation = 0
    );
}
