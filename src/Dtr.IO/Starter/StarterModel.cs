using Dtr.Core;

namespace Dtr.IO;

/// <summary>A first model for a data file, for the analyst to correct.</summary>
/// <param name="Model">The model.</param>
/// <param name="Stages">How each of its stages came about.</param>
/// <param name="Sampling">The columns that say how the patients were sampled or imputed.</param>
/// <param name="Notes">The guesses that most need checking.</param>
internal sealed record StarterModel(
    Model Model,
    IReadOnlyList<StageGuess> Stages,
    SamplingGuess Sampling,
    ValueList<Note> Notes
)
{
    public static StarterModel Of(Table data, StarterOptions options)
    {
        Table table = SamplingGuess.OneDataSet(data);
        List<Note> notes = [];
        var roles = RoleGuess.Of(table, options, notes);
        Decision[] decisions = [.. roles.Treatments.Select((_, stage) => new Decision(table, roles, stage))];
        var trials = new TrialFits(Outcome(roles, decisions, notes), table);
        var search = new TermSearch(trials);
        StageGuess[] stages = search.AddWhatMatters(trials.KeepWhatFits(StageGuess.Of(roles, decisions)));
        Model model = trials.Complete(stages) with
        {
            Goal = options.Goal.HasValue ? options.Goal.Value : GuessGoal(roles.Outcome, notes),
        };
        var sampling = SamplingGuess.Of(table, roles);
        notes.AddRange(decisions.Skip(1).SelectMany((decision, previous) => OnChoice(decision, decisions[previous])));
        notes.AddRange([.. ColumnNotes.Of(model, stages, roles, table), .. search.Notes, .. sampling.Notes()]);
        if (trials.Failure(model) is { } failure)
        {
            notes.Add(Note.Warning($"This model cannot be fitted as it stands. {failure.Message}"));
        }

        return new StarterModel(model with { Imputation = new(sampling.Imputation) }, stages, sampling, Note.Ranked(notes));
    }

    private static Goal GuessGoal(ColumnProfile outcome, List<Note> notes)
    {
        bool isHarm = NameClues.IsHarm(outcome.Name) && (outcome.Event?.Text?.ToUpperInvariant() ?? "Y").StartsWith('Y');
        (string own, string other) = isHarm ? ("smaller", "maximize") : ("larger", "minimize");
        notes.Add(
            Note.Info(
                $"The goal is a guess: a {own} {outcome.Name} is taken to be better. If not, every rule is reversed, so give --goal {other}."
            )
        );
        return isHarm ? Goal.Minimize : Goal.Maximize;
    }

    /// <summary>Patients who finish early often have no final measure, and dropping them would leave only those whom treatment failed.</summary>
    private static string Outcome(RoleGuess roles, Decision[] decisions, List<Note> notes)
    {
        ColumnProfile outcome = roles.Outcome;
        string text = outcome.Event is { } label ? $"{outcome.Code} == {Deparser.Value(label, ColumnKind.Text)}" : outcome.Code;
        for (int stage = decisions.Length - 1; stage > 0; stage--)
        {
            Decision decision = decisions[stage];
            if (decision.Ineligible.Length == 0 || decision.Ineligible.Any(outcome.Has))
            {
                continue;
            }

            string lacking =
                $"{outcome.Name} is missing for all {Numerals.Count(decision.Ineligible.Length, "patient")} who did not face {decision.Treatment.Name}";
            ColumnProfile? last = roles
                .KnownAt(stage)
                .FindLast(column => column.IsMeasurement && ColumnNames.Stem(column.Name) == ColumnNames.Stem(outcome.Name));
            if (last is null || last.Position < roles.Treatments[stage - 1].Position)
            {
                notes.Add(
                    Note.Warning(
                        $"{lacking}, so they are dropped, which biases the earlier rules. Give their outcome with ifelse()."
                    )
                );
                continue;
            }

            notes.Add(Note.Warning($"{lacking}. It is a guess that {last.Name} is their outcome: correct the ifelse() if not."));
            text = $"ifelse({decision.Eligible}, {text}, {last.Code})";
        }

        return text;
    }

    private static IEnumerable<Note> OnChoice(Decision decision, Decision previous)
    {
        const string Remedy =
            "and no column says who they are. If they did not face this decision, add a column that does, and write eligible with it.";
        if (decision.Doubt is { } doubt)
        {
            yield return Note.Warning($"{decision.Treatment.Name}: {doubt}");
        }

        if (decision.PossiblyEligible is not null)
        {
            yield break;
        }

        if (decision.Untreated > 0)
        {
            yield return Note.Warning(
                $"{decision.Treatment.Name} is missing for {Numerals.Count(decision.Untreated, "patient")} with an outcome, {Remedy}"
            );
        }

        // A 0 beside the very codes that the previous stage used is no new option.
        List<string> labels = [.. decision.Options.Select(each => each.Label)];
        bool addsZero =
            labels.Remove("0") && labels.Count > 1 && labels.SequenceEqual(previous.Options.Select(each => each.Label));
        if ((addsZero ? "0" : decision.DoubtfulOption) is { } option && (addsZero || ChoiceChecks.IsFiller(option)))
        {
            yield return Note.Warning(
                $"{decision.Treatment.Name} is '{option}' for some patients, which looks like a filler, {Remedy}"
            );
        }
    }
}
