using System.Globalization;
using System.Text;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes a commented model for a data file, as a start for the analyst to correct.</summary>
internal static class StarterModel
{
    /// <summary>Enough patients to find a term that cannot be fitted.</summary>
    private const int TrialPatients = 2_000;

    /// <summary>Keeps a file of dozens of stages from taking minutes.</summary>
    private const int MostTrials = 150;

    private const int CommentColumn = 36;

    public static string Write(Table table, string dataName)
    {
        var roles = RoleGuess.Of(table);
        StageGuess[] stages = [.. Enumerable.Range(0, roles.Treatments.Count).Select(stage => StageGuess.Of(roles, stage))];
        int step = (table.RowCount / TrialPatients) + 1;
        Table trial = step == 1 ? table : table.Take([.. Enumerable.Range(0, table.RowCount / step).Select(row => row * step)]);
        stages = KeepWhatFits(stages, candidate => Fits(roles.Outcome, candidate, trial));
        IEnumerable<string> unused = table
            .Columns.Select(column => column.Name)
            .Except(
                stages
                    .SelectMany(stage => stage.History.Append(stage.Treatment))
                    .Append(roles.Outcome)
                    .Select(column => column.Name)
            );
        string[] lines = [.. Heading(dataName, table, roles.Outcome, [.. unused]), .. stages.SelectMany(StageLines)];
        return string.Join('\n', lines) + "\n";
    }

    private static bool Fits(ColumnProfile outcome, StageGuess[] stages, Table table)
    {
        var model = new Model(outcome.Code, [.. stages.Select(stage => stage.ToStage())]);
        Method[] methods = [Method.ALearning, Method.QLearning];
        return methods.All(method => Learning.Fit(new FitOptions { Method = method }, model, table) is Success<Fit>);
    }

    /// <summary>If the whole guess cannot be fitted, starts from no terms and adds back each that can.</summary>
    private static StageGuess[] KeepWhatFits(StageGuess[] wanted, Func<StageGuess[], bool> fits)
    {
        StageGuess[] kept = Array.ConvertAll(wanted, stage => stage with { History = [], Tailoring = null });
        if (fits(wanted) || !fits(kept))
        {
            return wanted;
        }

        int trials = 0;
        void Try(int index, StageGuess change)
        {
            StageGuess[] candidate = [.. kept[..index], change, .. kept[(index + 1)..]];
            kept = trials++ < MostTrials && fits(candidate) ? candidate : kept;
        }

        for (int index = wanted.Length - 1; index >= 0; index--)
        {
            foreach (ColumnProfile column in wanted[index].History)
            {
                Try(index, kept[index] with { History = [.. kept[index].History, column] });
            }

            if (kept[index].History.Contains(wanted[index].Tailoring))
            {
                Try(index, kept[index] with { Tailoring = wanted[index].Tailoring });
            }
        }

        return kept;
    }

    private static IEnumerable<string> Heading(string dataName, Table table, ColumnProfile outcome, string[] unused)
    {
        yield return Comment($"A starter model for {dataName} ({Numerals.Count(table.RowCount, "patient")}).");
        yield return Comment(
            "Every line is a guess from the columns' names, values and order, so check each one. Above all, a stage may use"
        );
        yield return Comment("only what was known before its treatment was chosen.");
        if (unused.Length > 0)
        {
            yield return Comment($"Not used: {Listing.Of(unused)}.");
        }

        yield return "";
        int missing = Enumerable.Range(0, table.RowCount).Count(row => !outcome.Has(row));
        if (missing > 0)
        {
            yield return Comment($"{outcome.Name} is missing for {Numerals.Count(missing, "patient")}, who will be dropped.");
            yield return Comment(
                $"If they finished early, give that outcome: \"ifelse(is.na({outcome.Code}), EARLIER_COLUMN, {outcome.Code})\"."
            );
        }

        yield return Setting("outcome", outcome.Code, "a column, or an expression in the columns");
        yield return Setting("goal", "maximize", "or \"minimize\", if less is better");
        yield return Setting("missing", "drop", "or \"error\"; or \"ipw\", with a dropout formula in each stage");
    }

    private static IEnumerable<string> StageLines(StageGuess guess)
    {
        Stage stage = guess.ToStage();
        string[] options = [.. guess.Treatment.Values.Select(value => Quote(value.Label(guess.Treatment.Column.Kind)))];
        yield return "";
        yield return "[[stage]]";
        yield return Setting("treatment", stage.Treatment, "the column of the treatment received");
        yield return Annotate($"options = [{string.Join(", ", options)}]", "the first is the reference");
        yield return Setting("main", stage.Main, "what predicts the outcome, whatever the treatment");
        yield return Setting("contrast", stage.Contrast, "what the treatment's effect depends on: the rule uses these");
        yield return Setting(
            "propensity",
            ((EstimatedPropensity)stage.Propensity.Value).Formula,
            $"or, if randomised, the chance: {(options.Length == 2 ? "0.5" : $"{{ {options[1]} = 0.25, ... }}")}"
        );
        if (guess.Untreated > 0)
        {
            yield return Comment(
                $"{stage.Treatment} is missing for {Numerals.Count(guess.Untreated, "patient")} with an outcome."
            );
        }

        yield return guess.Eligible is null
            ? Annotate("# eligible = \"CONDITION\"", "who faces this decision; the others stay in the earlier stages")
            : Setting("eligible", guess.Eligible, "who faces this decision; the others stay in the earlier stages");
        yield return Annotate($"# feasible = {{ {options[^1]} = \"CONDITION\" }}", "when an option is open");
    }

    private static string Setting(string key, string value, string comment) => Annotate($"{key} = {Quote(value)}", comment);

    private static string Annotate(string line, string comment) => $"{line.PadRight(CommentColumn)}  {Comment(comment)}";

    /// <summary>A line break in a name would end the comment, and what followed would be read as a setting.</summary>
    private static string Comment(string text) =>
        "# " + string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (char letter in text)
        {
            quoted.Append(
                letter switch
                {
                    '"' or '\\' => $"\\{letter}",
                    _ when char.IsControl(letter) => "\\u" + ((int)letter).ToString("X4", CultureInfo.InvariantCulture),
                    _ => letter.ToString(),
                }
            );
        }

        return quoted.Append('"').ToString();
    }
}
