using Dtr.Core;

namespace Dtr.IO;

/// <summary>A first model for a data file, for the analyst to correct.</summary>
/// <param name="Model">The model.</param>
/// <param name="Stages">How each of its stages came about.</param>
/// <param name="Sampling">The columns that say how the patients were sampled or imputed.</param>
/// <param name="Notes">The guesses that most need checking.</param>
internal sealed record StarterModel(Model Model, IReadOnlyList<StageGuess> Stages, SamplingGuess Sampling, ValueList<Note> Notes)
{
    /// <summary>The rows of the data, or of one of its imputed data sets.</summary>
    public int Patients { get; private init; }

    /// <summary>Null for a plain outcome.</summary>
    public SurvivalTime? Time { get; private init; }

    public static StarterModel Of(Table data, StarterOptions options)
    {
        Table table = SamplingGuess.OneDataSet(data);
        List<Note> notes = [];
        var roles = RoleGuess.Of(table, options, notes);
        Decision[] decisions = [.. roles.Treatments.Select((_, stage) => new Decision(table, roles, stage))];
        roles = roles with { Withheld = Hindsight.ByStage(roles, decisions, notes) };
        notes.AddRange([.. options.Treatments.Count == 0 ? roles.OnLaterStages() : [], .. roles.OnTiming()]);
        StageGuess[] wanted = StageGuess.Of(roles, decisions);
        Model outcome = roles.Survival is { } survival
            ? Model.OfSurvival(CensoringGuess.Of(survival, wanted, notes), [])
            : Model.Create(Outcome(roles, decisions, notes), []);
        Goal goal = options.Goal.HasValue ? options.Goal.Value : GuessGoal(roles, notes);
        var trials = new TrialFits(
            outcome with
            {
                Goal = goal,
            },
            table,
            [.. decisions.SelectMany(decision => decision.StrayDoses)]
        );
        var search = new TermSearch(trials);
        StageGuess[] stages = search.AddWhatMatters(trials.KeepWhatFits(wanted));
        stages = roles.Survival is null ? stages : ElapsedTime.Prune(stages, trials, notes);
        Model model = trials.Complete(stages);
        notes.AddRange(decisions.Where(decision => decision.Range is not null).Select(OnDose));
        notes.AddRange(
            decisions.Where(decision => decision.StrayDoses.Length > 0).Select(decision => OnStrayDoses(decision, table))
        );
        notes.AddRange(DelayedEntry.In(table, [.. roles.Survival?.Time.Columns.Select(column => column.Name) ?? []]));
        var sampling = SamplingGuess.Of(table, roles);
        notes.AddRange(decisions.Skip(1).SelectMany((decision, previous) => OnChoice(decision, decisions[previous], roles)));
        notes.AddRange([.. ColumnNotes.Of(model, stages, roles, table), .. search.Notes, .. sampling.Notes()]);
        if (trials.Failure(model) is { } failure)
        {
            notes.Add(Note.Warning($"This model cannot be fitted as it stands. {failure.Message}"));
        }

        return new StarterModel(model with { Imputation = new(sampling.Imputation) }, stages, sampling, Note.Ranked(notes))
        {
            Patients = table.RowCount,
            Time = roles.Survival?.Time,
        };
    }

    private static Note OnDose(Decision decision) =>
        Note.Info(
            $"{decision.Treatment.Name} is taken as a dose. The rule keeps it from {decision.Range!.Least} to {decision.Range.Greatest}, where nearly all "
                + "of those given lie. Narrow that to what is safe."
        );

    private static Note OnStrayDoses(Decision decision, Table table)
    {
        (int first, int count) = (decision.StrayDoses[0], decision.StrayDoses.Length);
        return Note.Warning(
            $"{decision.Treatment.Name} is far from all the other doses in {Numerals.Count(count, "row")}, as with {decision.Treatment.Column.TextAt(first)} in {table.DescribeRow(first)}. "
                + "The terms were chosen without such rows, but a fit uses them, and one alone can decide the curve. Correct any slip, or empty the cell.",
            Doubt.Data
        );
    }

    private static Goal GuessGoal(RoleGuess roles, List<Note> notes)
    {
        ColumnProfile outcome = roles.Outcome;
        bool isHarm = roles.Survival is { } survival
            ? NameClues.IsRecovery(survival.Names)
            : NameClues.IsHarm(outcome.Name) && (outcome.Event?.Text?.ToUpperInvariant() ?? "Y").StartsWith('Y');
        string other = isHarm ? "maximize" : "minimize";
        string better = roles.Survival is null
            ? $"{(isHarm ? "smaller" : "larger")} {outcome.Name}"
            : $"{(isHarm ? "shorter" : "longer")} time to the event";
        string message =
            $"The goal is a guess: a {better} is taken to be better. If not, every rule is reversed, so give --goal {other}.";

        // An event that is neither a known endpoint nor a known recovery is as likely to be good as bad.
        bool isBlind =
            !isHarm && roles.Survival?.Time.Name is { IsGeneral: false, IsOfEndpoint: false } name && name.Has("TO", "UNTIL");
        notes.Add(isBlind ? Note.Warning(message) : Note.Info(message));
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

    private static IEnumerable<Note> OnChoice(Decision decision, Decision previous, RoleGuess roles)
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

        if (decision.Untreated > 0 && roles.Survival is not null)
        {
            string untreated = $"{decision.Treatment.Name} is missing for {Numerals.Count(decision.Untreated, "patient")}";
            yield return Note.Warning(
                decision.Eligible is null
                    ? $"{untreated}, and no column says who they are. A fit takes them not to have reached this decision."
                    : $"{untreated} with {decision.Eligible}. A fit drops those of them who are not censored, which biases the rules if they died before "
                        + "this decision. In that case, add a column that says who reached it, and write eligible with it."
            );
        }
        else if (decision.Untreated > 0)
        {
            yield return Note.Warning(
                $"{decision.Treatment.Name} is missing for {Numerals.Count(decision.Untreated, "patient")} with an outcome, {Remedy}"
            );
        }

        if (decision.Eligible is null && DoseCells.Filler(decision.Doses ?? []) is var (dose, patients))
        {
            yield return Note.Warning(
                $"{decision.Treatment.Name} is {Numerals.Exact(dose)} for {Numerals.Count(patients, "patient")}, which looks like a filler, {Remedy}"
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
