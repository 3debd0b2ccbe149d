namespace Dtr.Tests;

/// <summary>Fits of the example data, one for each kind of rule.</summary>
internal static class Examples
{
    public static readonly Dictionary<string, (string Data, string Model)> Kinds = new()
    {
        ["linear"] = ("three-arm", File.ReadAllText(Repository.File("tests/data/reference/three-arm/model.toml"))),
        ["eligible"] = ("depression", File.ReadAllText(Repository.File("tests/data/reference/depression/model.toml"))),
        ["curves"] = ("hiv", Last("main = '~ S1'\ncontrast = '~ ns(S2, 3) + poly(S1, 2) + factor(A1)'")),
        ["spellings"] = ("hiv", Last("contrast = '~ bs(S2, 4) + poly(scale(S1), 2, raw = TRUE) + cut(S1, 2):factor(A1)'")),
        ["logit"] = ("hiv", Last("main = '~ S1'\ncontrast = '~ S2'\nlink = 'logit'", "Y > 1000")),
        ["nonlinear"] = (
            "hiv",
            Last("main = '~ S1'\ncontrast = 'a + b * log(S2 / unit)'\nstart = { a = 0, b = -1 }\n[parameters]\nunit = 360")
        ),
        ["q-function"] = ("hiv", Last("q = 'c + d * S1 + A2 * k * (S2 - t)'\nstart = { c = 0, d = 1, k = -1, t = 300 }")),
        ["trees"] = ("hiv", Last("main = '~ S1 + S2'\nflexible = 'q'")),
        ["skipped"] = ("hiv", Last("options = [0, 1]\neligible = 'S1 > 5000'") + "\n[[stage]]\ntreatment = 'A1'"),
    };

    public static Table Data(string name) => DataFile.Read(Repository.File($"examples/{name}.csv"));

    public static Fit Fit(string kind, FitOptions options = null) =>
        Learning
            .Fit(options ?? new() { Learner = new QuadrantLearner() }, ModelFile.Parse(Kinds[kind].Model), Data(Kinds[kind].Data))
            .Unwrap();

    private static string Last(string settings, string outcome = "Y") =>
        $"outcome = '{outcome}'\n[[stage]]\ntreatment = 'A2'\n{settings}";

    /// <summary>One tree, with the mean response in three fixed regions.</summary>
    private sealed class QuadrantLearner : IRegressionLearner
    {
        public IRegressionFunction Fit(RegressionData data)
        {
            double mean = data.Response.Average();
            RegressionLeaf Leaf(Func<ValueList<double>, bool> inside) =>
                new(data.Response.Where((_, row) => inside(data.Features[row])).Average() - mean);

            var above = new RegressionSplit(0, 500, Leaf(x => x[1] > 360 && x[0] <= 500), Leaf(x => x[1] > 360 && x[0] > 500));
            return new TreeEnsemble(mean, [new RegressionSplit(1, 360, Leaf(x => x[1] <= 360), above), new RegressionLeaf(0.5)]);
        }
    }
}
