using Dtr.Core;

namespace Dtr.IO;

/// <summary>Who faced one decision, and among which options, as far as the data show.</summary>
internal sealed class Decision
{
    private readonly Restrictions restrictions;

    public Decision(Table table, RoleGuess roles, int stage)
    {
        Treatment = roles.Treatments[stage];
        Column? previous = stage == 0 ? null : roles.Treatments[stage - 1].Column;
        Column treatment = Treatment.IsDose ? DoseCells.AsOptions(Treatment.Column, previous) : Treatment.Column;
        List<string> later = [.. roles.OutcomeNames, .. roles.Treatments.Skip(stage).Select(column => column.Name)];
        List<string> earlier = [.. roles.Treatments.Take(stage).Select(column => column.Name)];
        int[] rows = [.. Enumerable.Range(0, table.RowCount).Where(row => stage > 0 || Treatment.Has(row))];
        List<Column> deciders = Restrictions
            .Deciders(table, Treatment.Name, earlier, later)
            .FindAll(column => table.Columns.Count(other => other.Name == column.Name) == 1);
        Column? cluster = SamplingGuess.ClusterOf(roles)?.Column;
        restrictions =
            Treatment.IsDose && stage == 0
                ? new Restrictions([], [])
                : Restrictions.Find(treatment, previous, rows, deciders, (_, _) => !Treatment.IsDose, cluster);
        if (stage > 0 && roles.Survival is not null)
        {
            int[] open = Array.FindAll(rows, row => restrictions.HadChoice(row) && roles.Outcome.Has(row) && IsEligible(row));
            restrictions.NoChoice.AddRange(Reach.Unreached(treatment, open, roles, stage) is { } group ? [group] : []);
        }

        if (restrictions.Deviations.Count > 0)
        {
            Doubt =
                $"{restrictions.Describe(treatment, rows, table.DescribeRow)}. They are taken for protocol deviations, and eligible leaves them out "
                + "of this decision with the rest. Check their records; if such patients did have a choice, remove eligible.";
        }
        else if (previous is not null && restrictions.NoChoice.Count == 0)
        {
            int[] stayed = Array.FindAll(rows, row => Treatment.Has(row) || roles.Outcome.Has(row));
            if (
                Restrictions.Suspect(treatment, previous, stayed, deciders, table, later, cluster) is
                { NoChoice.Count: > 0 } suspected
            )
            {
                PossiblyEligible = Restrictions.Outside(suspected.NoChoice);
                Doubt = $"{suspected.Describe(treatment, stayed, table.DescribeRow)}. {ChoiceChecks.IfFiller(PossiblyEligible)}";
            }
        }

        Ineligible = Array.FindAll(rows, row => !restrictions.HadChoice(row));
        Untreated = rows.Count(row =>
            restrictions.HadChoice(row)
            && !Treatment.Has(row)
            && roles.Outcome.Has(row)
            && (roles.Survival is null || IsEligible(row))
        );
        Patients = Array.FindAll(rows, row => restrictions.HadChoice(row) && Treatment.Has(row) && roles.Outcome.Has(row));
        double[] doses = Treatment.IsDose ? Treatment.Column.AsNumbers() : [];
        Doses = Treatment.IsDose ? [.. rows.Where(restrictions.HadChoice).Select(row => doses[row])] : null;
        HashSet<double> strays = DoseGuess.Strays(Doses ?? []);
        StrayDoses = strays.Count == 0 ? [] : Array.FindAll(Patients, row => strays.Contains(doses[row]));
        Options =
        [
            .. rows.Where(row => !Treatment.IsDose && restrictions.HadChoice(row) && Treatment.Has(row))
                .GroupBy(treatment.TextAt, StringComparer.OrdinalIgnoreCase)
                .OrderBy(option => treatment[option.First()], Comparer<Cell>.Create(LabelOrder.Compare))
                .Select(option => new LabelCount(option.Key, option.Count(roles.Outcome.Has))),
        ];

        // With survival, a fit takes an untreated patient for whom the condition is unknown not to have reached the decision.
        bool IsEligible(int row) => Unchosen.SelectMany(group => group.Columns).All(name => !table.Find(name)!.IsMissingAt(row));
    }

    public ColumnProfile Treatment { get; }

    /// <summary>The rows of those who had a choice, a treatment and an outcome.</summary>
    public int[] Patients { get; }

    public int[] Ineligible { get; }

    /// <summary>What the analyst must check about who had a choice; null if nothing.</summary>
    public string? Doubt { get; }

    /// <summary>A condition for who had a choice that is too doubtful to be written unasked.</summary>
    public string? PossiblyEligible { get; }

    /// <summary>How many have an outcome but no treatment here, for no reason that a column gives.</summary>
    public int Untreated { get; }

    public ValueList<LabelCount> Options { get; }

    /// <summary>The doses of those who had a choice; null for a choice among options.</summary>
    public double[]? Doses { get; }

    /// <summary>The rows whose dose is so far from the rest that it is likely a slip.</summary>
    public int[] StrayDoses { get; }

    public DoseRange? Range => Doses is null ? null : field ??= DoseGuess.Range(Doses);

    /// <summary>The groups of patients who did not face it.</summary>
    public IReadOnlyList<PatientGroup> Unchosen => restrictions.NoChoice;

    /// <summary>The patients on the rarest option. A dose counts as two even arms.</summary>
    public int SmallestArm =>
        Doses is not null ? Patients.Length / 2 : Options.Select(option => option.Count).DefaultIfEmpty().Min();

    /// <summary>An option that may be a filler or a slip of the keys. Listing it in the model would vouch for it.</summary>
    public string? DoubtfulOption =>
        Options.Count > 2
            ? Options.FirstOrDefault(option => ChoiceChecks.IsFiller(option.Label) || option.Count < Subgroups.Few)?.Label
            : null;

    public string? Eligible => restrictions.NoChoice.Count == 0 ? null : Restrictions.Outside(restrictions.NoChoice);

    public ValueList<OptionExpression> Feasible =>
        [
            .. restrictions.Closed.Select(each => new OptionExpression(
                each.Option.Label(Treatment.Column.Kind),
                Restrictions.Outside(each.Groups)
            )),
        ];
}
