using Dtr.Core;

namespace Dtr.Facade;

/// <summary>Asks a regime what to do. Earlier treatments are taken as they were given, whatever the regime would have chosen.</summary>
public static class Recommending
{
    /// <summary>The next decision for one patient: the first that they are eligible for, after their last treatment.</summary>
    public static Recommendation Recommend(this Regime regime, History history)
    {
        ArgumentNullException.ThrowIfNull(regime);
        ArgumentNullException.ThrowIfNull(history);
        return Regimes.Recommend(regime, history);
    }

    /// <summary>The decision at one stage, counted from 1, even if the patient was already treated there.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The regime has no such stage.</exception>
    public static Recommendation RecommendAt(this Regime regime, int stage, History history)
    {
        ArgumentNullException.ThrowIfNull(regime);
        ArgumentNullException.ThrowIfNull(history);
        return Regimes.RecommendAt(stage, regime, history);
    }

    /// <summary>A recommendation for each row. A row that allows none says why, and the others are served.</summary>
    /// <param name="regime">The regime.</param>
    /// <param name="patients">The histories. Columns are matched by name.</param>
    /// <param name="stage">The decision, counted from 1; null for each patient's next.</param>
    /// <param name="idColumn">A column to carry into the CSV and JSON.</param>
    /// <exception cref="DtrException">The regime has no such stage, or a column cannot be used.</exception>
    public static RecommendationList RecommendAll(this Regime regime, Table patients, int? stage = null, string? idColumn = null)
    {
        ArgumentNullException.ThrowIfNull(regime);
        ArgumentNullException.ThrowIfNull(patients);
        return Boundary.Run(() =>
        {
            Column? id = idColumn is null ? null : FindId(idColumn, patients);
            ValueList<Recommendation> all = (
                stage is { } number ? Regimes.RecommendAllAt(number, regime, patients) : Regimes.RecommendAll(regime, patients)
            ).Unwrap();
            RefuseUnrelatedData(regime, patients, all);
            return new RecommendationList(
                all,
                id,
                regime.Definition,
                patients
                    .Notes.Concat(regime.Definition.Codebook.Compare(patients))
                    .Concat(RegimeData.Notes(regime.Definition, patients))
                    .Concat(stage is null ? AbsentTreatments(regime, patients) : [])
            );
        });
    }

    private static void RefuseUnrelatedData(Regime regime, Table patients, ValueList<Recommendation> all)
    {
        List<string> inputs = [.. regime.Definition.Inputs.Select(input => input.Name)];
        if (all.Any(item => item is Undetermined) && inputs.All(name => patients.Find(name) is null))
        {
            throw ProblemException.Data($"The data have none of the columns that the regime reads: {Listing.Quoted(inputs)}.");
        }
    }

    /// <summary>Without a treatment's column everyone seems untreated there, which is doubtful when a later stage's columns are present.</summary>
    private static IEnumerable<Note> AbsentTreatments(Regime regime, Table patients)
    {
        ValueList<RuleDefinition> rules = regime.Definition.Rules;
        List<string> inputs = [.. regime.Definition.Inputs.Select(input => input.Name)];
        List<string> spare = [.. patients.Columns.Select(column => column.Name).Except(inputs, StringComparer.OrdinalIgnoreCase)];
        foreach (string treatment in rules.SkipLast(1).Select(rule => rule.Treatment).Where(name => patients.Find(name) is null))
        {
            // The inputs stand in time order, each stage's before its treatment.
            List<string> later =
            [
                .. inputs
                    .Skip(inputs.IndexOf(treatment) + 1)
                    .Where(name => patients.Find(name) is { } column && HasValues(column)),
            ];
            if (later.Count > 0)
            {
                yield return Note.Warning(
                    $"There is no column '{treatment}', so nobody counts as treated there, though the data have the later {Listing.Quoted(later)}."
                        + Spelling.Suggest(treatment, spare)
                );
            }
        }

        static bool HasValues(Column column) => Enumerable.Range(0, column.Length).Any(row => !column[row].IsMissing);
    }

    private static Column FindId(string name, Table patients) =>
        patients.Find(name) switch
        {
            null => throw ProblemException.Data(
                $"There is no id column '{name}'.{Spelling.Suggest(name, patients.Columns.Select(column => column.Name))}"
            ),
            { Fault: { } fault } => throw new ProblemException(fault),
            var column => column,
        };
}
