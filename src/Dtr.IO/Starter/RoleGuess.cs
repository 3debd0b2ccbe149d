using Dtr.Core;

namespace Dtr.IO;

/// <summary>The treatments and the outcome: as the analyst names them, or guessed from the columns' names, values and order.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Treatments">The treatments, in time order.</param>
/// <param name="Others">The other columns that a formula could use.</param>
internal sealed record RoleGuess(
    ColumnProfile Outcome,
    IReadOnlyList<ColumnProfile> Treatments,
    IReadOnlyList<ColumnProfile> Others
)
{
    /// <summary>The columns that are <see cref="ColumnProfile.IsAwkward"/>.</summary>
    public IReadOnlyList<ColumnProfile> Awkward { get; private init; } = [];

    /// <summary>Null for a plain outcome. Otherwise <see cref="Outcome"/> is its time, for the patients who also have an event.</summary>
    public SurvivalColumns? Survival { get; private init; }

    /// <summary>The times to other events, such as progression.</summary>
    public IReadOnlyList<SurvivalColumns> Endpoints { get; private init; } = [];

    /// <summary>The columns that say again what the survival time or its event does.</summary>
    public IReadOnlyList<string> Copies { get; private init; } = [];

    /// <summary>For each stage, the columns that <see cref="Hindsight"/> keeps from it.</summary>
    public IReadOnlyList<HashSet<string>> Withheld { get; init; } = [];

    /// <summary>The columns that hold the outcome.</summary>
    public IEnumerable<string> OutcomeNames => Survival?.Names.Concat(Copies) ?? [Outcome.Name];

    /// <summary>Whether the order of the columns fails to show what came between the treatments.</summary>
    private bool TreatmentsAdjoin =>
        Treatments.Count > 1
        && !Others.Any(column =>
            column.Position > Treatments.Min(each => each.Position) && column.Position < Treatments.Max(each => each.Position)
        );

    /// <summary>Settles the roles, and says in <paramref name="notes"/> which of them it had to guess.</summary>
    public static RoleGuess Of(Table table, StarterOptions options, List<Note> notes)
    {
        List<ColumnProfile> columns = Profiles(table);
        ColumnProfile? outcome = options.Outcome.HasValue ? Find(table, options.Outcome.Value, "--outcome") : null;
        List<ColumnProfile> treatments = TreatmentGuess.Given(table, options.Treatments, outcome);
        columns.RemoveAll(column => column.Name == outcome?.Name || treatments.Exists(given => given.Name == column.Name));
        List<ColumnProfile> unread = columns.FindAll(column => !column.IsUsable);
        List<ColumnProfile> awkward = columns.FindAll(column => column.IsAwkward);
        columns.RemoveAll(column => !column.IsUsable);
        if (treatments.Count == 0)
        {
            treatments = TreatmentGuess.ByName(table, columns, awkward, hasOutcome: outcome is not null, notes);
            UnreadColumns.CheckDoses(unread, hasTreatment: treatments.Count > 0, notes);
        }

        List<SurvivalColumns> pairs = SurvivalColumns
            .In(table, treatments.FirstOrDefault()?.Name ?? (table.Columns is [.., var last] ? last.Name : null))
            .FindAll(pair => !treatments.Exists(treatment => pair.Names.Contains(treatment.Name)));
        bool hasOutcome = outcome is null
            ? pairs.Exists(pair => pair.IsSure)
                || columns.Exists(column => column.CouldBeOutcome && NameClues.IsOnlyOutcome(column.Name))
            : CensoredOutcomeCheck.PlusMarks(outcome.Column) is null;
        UnreadColumns.CheckTimes(table, hasOutcome, notes);
        var guess = new SurvivalGuess(table, pairs, notes);
        SurvivalColumns? survival =
            outcome is null && !options.Event.HasValue
                ? guess.Likeliest(columns, treatments)
                : guess.Named(outcome, options.Event);
        pairs.RemoveAll(pair => !pair.IsSure && survival?.Names.Intersect(pair.Names).Any() != true);
        List<string> copies = [];
        if (survival is null)
        {
            outcome = outcome is null
                ? OutcomeGuess.Of([.. columns.Except(treatments)], treatments, notes)
                : RequireOutcome(outcome);
            notes.AddRange(SurvivalGuess.OnPlain(outcome));
        }
        else
        {
            survival = new SurvivalColumns(
                survival.Time.Given([.. treatments.Select(treatment => treatment.Column)]),
                survival.Event
            );
            outcome = guess.TimeProfile(survival);
            copies = Hindsight.SetAside(survival, pairs, [columns, awkward], treatments);
            notes.AddRange(SurvivalGuess.OnEvent(survival.Event));
        }

        if (treatments.Count == 0)
        {
            bool IsTimed(ColumnProfile column) =>
                pairs.Exists(pair => pair.Names.Contains(column.Name)) || (survival is not null && Hindsight.IsNamedSo(column));
            treatments.Add(TreatmentGuess.ByPlace(columns.FindAll(column => !IsTimed(column)), outcome, notes));
        }

        return new RoleGuess(outcome, treatments, [.. columns.Except([outcome, .. treatments])])
        {
            Awkward = [.. awkward.Except(treatments)],
            Survival = survival,
            Endpoints = pairs.FindAll(pair => survival is null || pair.Names.Except(survival.Names).Any()),
            Copies = copies,
        };
    }

    /// <summary>What was known at a decision: the baseline measures, and the columns to the left of its treatment.</summary>
    public List<ColumnProfile> KnownAt(int stage) => [.. Others.Where(column => IsKnown(column, stage))];

    /// <summary>The same with the awkward columns, in the file's order.</summary>
    public List<ColumnProfile> CovariatesAt(int stage) =>
        [.. Others.Concat(Awkward).Where(column => IsKnown(column, stage)).OrderBy(column => column.Position)];

    public static ColumnProfile Find(Table table, string name, string flag)
    {
        Column column = table.Find(name.Trim())
            ?? throw ProblemException.Usage(
                $"{flag}: There is no column '{name}'.{Spelling.Suggest(name, table.Columns.Select(each => each.Name))}"
            );
        int position = table.Columns.ToList().FindIndex(each => ReferenceEquals(each, column));
        return column.Fault is { } fault ? throw new ProblemException(fault) : new ColumnProfile(column, position);
    }

    private static ColumnProfile RequireOutcome(ColumnProfile column) =>
        column is { CouldBeOutcome: true, Values.Count: > 1 }
            ? column
            : throw ProblemException.Data(
                $"--outcome: '{column.Name}' must vary, and hold numbers or yes and no. 'dtr describe' shows how it was read."
            );

    /// <summary>Leaves out repeated names, an imputation's bookkeeping, and each stage's copy of a column that is constant within a patient in long data.</summary>
    private static List<ColumnProfile> Profiles(Table table)
    {
        ILookup<string, Column> byName = table.Columns.ToLookup(column => column.Name);
        bool IsCopy(Column column) =>
            column.Name.LastIndexOf('_') is > 0 and int cut
            && byName[column.Name[..cut]]
                .Any(whole =>
                    whole.Fault is null
                    && Enumerable.Range(0, column.Length).All(row => column[row].IsMissing || column[row].Equals(whole[row]))
                );

        return
        [
            .. table
                .Columns.Select((column, position) => new ColumnProfile(column, position))
                .Where(profile =>
                    profile.Name.Length > 0
                    && !SamplingGuess.IsOfImputation(profile.Name)
                    && byName[profile.Name].Count() == 1
                    && !IsCopy(profile.Column)
                ),
        ];
    }

    private bool IsOfEndpoint(ColumnProfile column) =>
        Survival is not null
        && (
            Hindsight.IsNamedSo(column)
            || Withheld.Any(names => names.Contains(column.Name))
            || Endpoints.Any(pair => pair.Names.Contains(column.Name))
        );

    private bool IsKnown(ColumnProfile column, int stage) =>
        !(stage < Withheld.Count && Withheld[stage].Contains(column.Name))
        && (NameClues.IsBaseline(column.Name) || (column.Position < Treatments[stage].Position && !SeemsLater(column, stage)));

    /// <summary>Where the order cannot tell, a column's number or its name may say that it came after a decision.</summary>
    private bool SeemsLater(ColumnProfile column, int stage) =>
        TreatmentsAdjoin
        && stage < Treatments.Count - 1
        && (NameClues.StageNumber(column.Name) > stage + 1 || NameClues.IsInterim(column.Name));

    /// <summary>For treatments that were found by name: the columns after the last of them that could be further stages.</summary>
    public IEnumerable<Note> OnLaterStages()
    {
        int last = Treatments.Max(treatment => treatment.Position);
        List<string> passedOver =
        [
            .. Others
                .Where(column => column.Position > last && column.Position < Outcome.Position)
                .Where(column => column.MayBeDecision && !TreatmentGuess.IsNamed(column) && !IsOfEndpoint(column))
                .Select(column => column.Name),
        ];
        if (passedOver.Count > 0 && Treatments.Any(column => TreatmentGuess.IsNamed(column) || column.IsDose))
        {
            yield return Note.Warning(
                $"No stage is written for {Listing.Quoted(passedOver)}, with few values and to the right of {Treatments[^1].Name}. "
                    + "If a later treatment is among them, name every treatment with --treatment, in time order."
            );
        }
    }

    public IEnumerable<Note> OnTiming()
    {
        List<string> Names(IEnumerable<ColumnProfile> columns) =>
            [.. columns.Where(column => !NameClues.IsBaseline(column.Name)).Select(column => column.Name)];
        if (TreatmentsAdjoin && Names(KnownAt(0)) is { Count: > 0 } unsure)
        {
            yield return Note.Warning(
                $"The treatments stand side by side, so it is a guess that {Listing.Of(unsure)} came before the first. Take out of each stage what was measured after its treatment."
            );
        }

        List<string> unused = Names(Others.Except(KnownAt(Treatments.Count - 1)).Where(column => !IsOfEndpoint(column)));
        if (unused.Count > 0 && Names(KnownAt(Treatments.Count - 1)).Count == 0)
        {
            yield return Note.Warning(
                $"{Listing.Of(unused)} {(unused.Count == 1 ? "stands" : "stand")} to the right of the treatment, and so may have followed it. Add those that were "
                    + "known before it to main, contrast and propensity: a confounder that is left out biases the rule."
            );
        }
    }
}
