using Dtr.IO;

namespace Dtr.Reports.Tests;

/// <summary>Real fits of every kind of model, on the example files and on seeded data.</summary>
internal static class Cases
{
    /// <summary>Markup of HTML, SVG, OxyPlot and .NET's formats, an escape code and a direction override.</summary>
    public const string Hostile = "<img src=x onerror=alert(1)></text>&amp;\"'{0}_{a}\u001b[31m\u202e";

    private static readonly Method[] Both = [Method.QLearning, Method.ALearning];

    private static readonly Dictionary<string, Lazy<Analysis[]>> All = new()
    {
        ["hiv"] = new(() => Example("hiv", new() { TreeDepth = 2 }, Both)),
        ["four methods"] = new(() => Example("hiv", new() { CrossFit = true }, [.. Both, Method.Dwols, Method.Regret])),
        ["searched"] = new(() => Example("three-arm", new(), Method.PolicyTree, Method.Owl, Method.QLearning)),
        ["depression"] = new(() => Example("depression", new(), Both)),
        ["bootstrap"] = new(() =>
            Example(
                "depression",
                new()
                {
                    Intervals = new()
                    {
                        Kind = IntervalKind.MOutOfN,
                        Resamples = 50,
                        Level = 0.9,
                    },
                },
                Method.QLearning
            )
        ),
        ["three-arm"] = new(() => Example("three-arm", new() { TreeDepth = 3 }, Both)),
        ["nonlinear"] = new(() =>
            Fit(One with { Main = "a + b*exp(c*x)", Contrast = "d + e*x", Start = Starts("a", "b", "c", "d", "e") }, "y + exp(x)")
        ),
        ["whole q"] = new(() => Fit(new Stage("t") { QFunction = "a + b*x + t*(c + d*x)", Start = Starts("a", "b", "c", "d") })),
        ["logit"] = new(() => Fit(One with { Link = Link.Logit }, "ifelse(y > 0, 1, 0)")),
        ["flexible"] = new(() =>
            Fit(One with { Flexible = FlexibleParts.QFunction }, options: new() { Learner = new CellMeans(), TreeDepth = 2 })
        ),
        ["flexible parts"] = new(() =>
            Fit(
                One with
                {
                    Flexible = FlexibleParts.Main | FlexibleParts.Propensity,
                },
                options: new() { Learner = new CellMeans(), Method = Method.ALearning }
            )
        ),
        ["spline"] = new(() => Fit(One with { Contrast = "~ ns(x, 3) + site" })),
        ["bare"] = new(() => Fit(new Stage("t"))),
        ["exact"] = new(() => Fit(One, "exact")),
        ["tiny outcome"] = new(() => Fit(One, "y*1e-12")),
        ["timestamp"] = new(() => Fit(One with { Main = "~ time", Contrast = "~ time" }, "y*1e9")),
        ["skipped"] = new(() =>
            Analyse(
                new("y", [One, new Stage("u") { Eligible = "x > 100", Propensity = One.Propensity }]),
                Patients(400),
                new(),
                Both
            )
        ),
        ["missing"] = new(() => Fit(One with { Main = "~ x + patchy" })),
        ["dropout"] = new(() =>
            Analyse(
                new("y + 0*patchy", [One with { Dropout = "~ x" }]) { Missing = MissingData.Ipw },
                Patients(400),
                new(),
                Method.ALearning
            )
        ),
        ["twelve shared"] = new(TwelveStages),
        ["restricted mean"] = new(() => Shipped("relapse", Both)),
        ["accelerated"] = new(() => Shipped("three-lines", Method.Dwols)),
        ["doses"] = new(() => Shipped("doses", Both)),
        ["hostile"] = new(HostileFit),
        ["hostile searched"] = new(() =>
            Analyse(Fits("hostile")[0].Model, HostilePatients(), new(), Method.PolicyTree, Method.Owl)
        ),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    public static Stage One { get; } =
        new("t")
        {
            Main = "~ x",
            Contrast = "~ x",
            Propensity = new EstimatedPropensity("~ x"),
        };

    public static Analysis[] Named(string name) => All[name].Value;

    public static Fit[] Fits(string name) => [.. Named(name).Select(analysis => analysis.Fit)];

    public static Table Data(string name) => DataFile.Read(Repository.File($"examples/{name}.csv"));

    public static Model ModelOf(string name) => ModelFile.Read(Repository.File($"tests/data/reference/{name}/model.toml"));

    public static Analysis[] Analyse(Model model, Table data, FitOptions options, params Method[] methods) =>
        [.. methods.Select(method => Learning.Analyse(options with { Method = method }, model, data))];

    public static Evaluation Evaluation() =>
        Learning
            .EvaluateRules(new() { TreeDepth = 1 }, ModelOf("hiv"), [new("A1", "S1 < 250"), new("A2", "S2 < 360")], Data("hiv"))
            .Unwrap();

    public static Evaluation HostileEvaluation() =>
        Learning
            .Evaluate(new() { TreeDepth = 1 }, Fits("hostile")[0].Model, Fits("hostile")[0].Regime, HostilePatients())
            .Unwrap();

    /// <summary>One decision t, confounded by x, whose true contrast is 1 - 2x.</summary>
    public static Table Patients(int count)
    {
        var random = new Random(7);
        double[] x = Draw(count, _ => Normal(random));
        double[] t = Draw(count, i => random.NextDouble() < 1 / (1 + Math.Exp(-x[i])) ? 1 : 0);
        return Table
            .Create([
                Column.OfNumbers("x", x),
                Column.OfNumbers("t", t),
                Column.OfNumbers("u", Draw(count, i => i % 2)),
                Column.OfNumbers("y", Draw(count, i => x[i] + (t[i] * (1 - (2 * x[i]))) + Normal(random))),
                Column.OfNumbers("exact", Draw(count, i => x[i] + (t[i] * (1 - (2 * x[i]))))),
                Column.OfNumbers("time", Draw(count, i => 1.7e9 + (100 * x[i]))),
                Column.OfNumbers("patchy", Draw(count, i => i % 10 == 0 ? double.NaN : Normal(random))),
                Column.OfTexts("site", x.Select((_, i) => $"site {"ABCDEF"[i % 6]}")),
            ])
            .Unwrap();
    }

    public static Table HostilePatients()
    {
        Table plain = Patients(300);
        return Table
            .Create([
                plain.Find("x") with
                {
                    Name = "x" + Hostile,
                },
                plain.Find("y") with
                {
                    Name = "y" + Hostile,
                },
                Column.OfTexts("t" + Hostile, plain.Find("t").Numbers.Select(t => (t == 0 ? "治療" : "b") + Hostile)),
                Column.OfTexts("site", plain.Find("u").Numbers.Select(u => (u == 0 ? "c" : "d") + Hostile)),
            ])
            .Unwrap();
    }

    private static Analysis[] Example(string name, FitOptions options, params Method[] methods) =>
        Analyse(ModelOf(name), Data(name), options, methods);

    private static Analysis[] Shipped(string name, params Method[] methods) =>
        Analyse(ModelFile.Read(Repository.File($"examples/{name}.toml")), Data(name), new(), methods);

    private static Analysis[] Fit(Stage stage, string outcome = "y", FitOptions options = null) =>
        [Learning.Analyse(options ?? new(), new Model(outcome, [stage]), Patients(400))];

    private static ValueList<Parameter> Starts(params string[] names) => [.. names.Select(name => new Parameter(name, 1))];

    private static double[] Draw(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    private static double Normal(Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    private static Analysis[] HostileFit()
    {
        string terms = $"~ `x{Hostile}` + site";
        var stage = new Stage("t" + Hostile)
        {
            Main = terms,
            Contrast = terms,
            Propensity = new EstimatedPropensity(terms),
        };
        return Array.ConvertAll(
            Analyse(new($"`y{Hostile}`", [stage]), HostilePatients(), new() { TreeDepth = 2 }, Both),
            analysis => analysis with { Fit = analysis.Fit with { Notes = [Note.Warning(Hostile)] } }
        );
    }

    private static Analysis[] TwelveStages()
    {
        const int Count = 300;
        var random = new Random(12);
        double[] y = Draw(Count, _ => Normal(random));
        List<Column> columns = [];
        List<Stage> stages = [];
        for (int k = 1; k <= 12; k++)
        {
            (double[] x, double[] t) = (Draw(Count, _ => Normal(random)), Draw(Count, _ => random.Next(2)));
            y = Draw(Count, i => y[i] + (t[i] * (0.5 - x[i])));
            columns.AddRange(Column.OfNumbers($"x{k}", x), Column.OfNumbers($"t{k}", t));
            stages.Add(
                new Stage($"t{k}")
                {
                    Main = $"~ x{k}",
                    Contrast = $"~ x{k}",
                    Propensity = new KnownPropensity("0.5"),
                    Shared = [new("effect", "(Intercept)"), new("slope", $"x{k}")],
                }
            );
        }

        return Analyse(
            Model.Create("y", stages),
            Table.Create([.. columns, Column.OfNumbers("y", y)]).Unwrap(),
            new(),
            Method.ALearning
        );
    }

    /// <summary>A crude learner: the mean response among patients whose features lie on the same side of one half, shrunk a little.</summary>
    private sealed class CellMeans : IRegressionLearner
    {
        public IRegressionFunction Fit(RegressionData data) =>
            new Lookup(
                data.Features.Zip(data.Response).ToLookup(row => Lookup.Key(row.First), row => row.Second),
                data.Response.Average()
            );

        private sealed record Lookup(ILookup<string, double> Responses, double Mean) : IRegressionFunction
        {
            public static string Key(IEnumerable<double> features) =>
                string.Concat(features.Select(value => value > 0.5 ? '+' : '-'));

            public double Predict(IReadOnlyList<double> features) => Responses[Key(features)].Append(Mean).Average();
        }
    }
}
