using System.Globalization;
using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>A small two-stage trial held as the cells of its file, for a test to spoil in one way.</summary>
internal sealed class EditableTrial : IDisposable
{
    public const int Size = 120;

    private readonly Scratch scratch = new();
    private readonly OrderedDictionary<string, string[]> columns = [];

    public EditableTrial()
    {
        var random = new Random(7);
        Set("x1", _ => Math.Round((4 * random.NextDouble()) - 2, 3));
        Set("a1", _ => random.Next(2));
        Set("x2", _ => Math.Round((4 * random.NextDouble()) - 2, 3));
        Set("a2", _ => random.Next(2));
        Set("y", row =>
            Math.Round(
                this["x1", row]
                    + (this["a1", row] * (0.5 + this["x1", row]))
                    + (this["a2", row] * (0.5 - this["x2", row]))
                    + random.NextDouble(),
                3
            )
        );
    }

    /// <summary>Keys for the top of the model file, and for each stage. They replace the usual ones; a null stage is left out.</summary>
    public string Top { get; set; } = "";

    public string First { get; set; } = "";

    public string Second { get; set; } = "";

    /// <summary>Changes the file's text, line by line, with the header as line 0.</summary>
    public Func<string, int, string> EditLine { get; set; } = (line, _) => line;

    public double this[string column, int row] => double.Parse(columns[column][row], CultureInfo.InvariantCulture);

    public string Cell(string column, int row) => columns[column][row];

    public void Set(string column, Func<int, double> value) =>
        Set(column, row => value(row).ToString("R", CultureInfo.InvariantCulture));

    public void Set(string column, Func<int, string> cell) => columns[column] = [.. Enumerable.Range(0, Size).Select(cell)];

    public void Set(string column, int row, string cell) => columns[column][row] = cell;

    public Outcome Fit(params string[] flags) => Run("fit", flags);

    public JsonElement FitJson(params string[] flags) => Fit([.. flags, "--json"]).Json;

    public Outcome Evaluate(string rules) => Run("evaluate", ["--regime", scratch.Write("rules.toml", rules), "--json"]);

    /// <summary>Fits, saves, and recommends for <paramref name="patients"/>, or else for the trial's own. Each row is by column name.</summary>
    public List<Dictionary<string, string>> Recommend(string patients, params string[] flags)
    {
        Fit("--save", scratch.PathOf("regime.json")).Succeeded();
        string file = patients is null ? scratch.PathOf("trial.csv") : scratch.Write("new.csv", patients);
        return CsvRows.Parse(Tool.Run(["recommend", scratch.PathOf("regime.json"), file, .. flags]).Succeeded().Output);
    }

    public string[] Recommended(int stage) =>
        [.. Recommend(null, "--stage", stage.ToString(CultureInfo.InvariantCulture)).Select(row => row["option"])];

    public void Dispose() => scratch.Dispose();

    private static string Merge(string usual, string changes) =>
        string.Join(
            '\n',
            $"{changes}\n{usual}".Split('\n', StringSplitOptions.RemoveEmptyEntries).DistinctBy(line => line.Split('=')[0].Trim())
        );

    private static string StageOf(string usual, string changes) =>
        changes is null ? "" : $"\n[[stage]]\n{Merge(usual, changes)}\n";

    private Outcome Run(string command, string[] flags)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, Size)
            .Select(row => string.Join(',', columns.Values.Select(cells => cells[row])));
        string data = string.Join('\n', rows.Prepend(string.Join(',', columns.Keys)).Select(EditLine));
        string model =
            Merge("outcome = 'y'", Top)
            + StageOf("treatment = 'a1'\nmain = '~ x1'\ncontrast = '~ x1'\npropensity = '~ 1'", First)
            + StageOf("treatment = 'a2'\nmain = '~ x1*a1 + x2'\ncontrast = '~ x2'\npropensity = '~ 1'", Second);
        return Tool.Run([command, scratch.Write("trial.csv", data), "--model", scratch.Write("model.toml", model), .. flags]);
    }
}
