using Dtr.Core;
using MathNet.Numerics.Statistics;

namespace Dtr.IO;

/// <summary>Finds the columns that would give a survival outcome away, wherever they stand in the file.</summary>
internal static class Hindsight
{
    /// <summary>A copy may differ for a few patients, by slips or by rounding.</summary>
    private const double Agreement = 0.98;

    private const int MostCompared = 5_000;

    /// <summary>Such as cause_of_death, age_at_exit or followup_days. A followup_score may be an interim measure.</summary>
    public static bool IsNamedSo(ColumnProfile column) => new SurvivalName(column.Name).IsHindsight;

    /// <summary>Whether a column is the time in another unit, or the event in another coding or by which of its cells are empty.</summary>
    public static bool IsCopy(ColumnProfile column, SurvivalColumns survival)
    {
        int[] rows = Thinned.To(MostCompared, survival.Rows);
        (double[] times, double[] seen) = (survival.Time.Values, survival.Event.Seen);
        int Misses(Func<int, Cell> level) =>
            rows.GroupBy(level).Sum(alike => Math.Min(alike.Count(row => seen[row] == 0), alike.Count(row => seen[row] != 0)));
        int allowed = (int)((1 - Agreement) * 2 * Misses(_ => 0));
        if (
            Misses(_ => 0) >= Subgroups.Few
            && Misses(row =>
                column.HasFewValues ? column.Column[row]
                : column.Has(row) ? 1
                : 0
            ) <= allowed
        )
        {
            return true;
        }

        double[] values = column.Column.AsNumbers();
        int[] both = Array.FindAll(rows, row => double.IsFinite(values[row]));
        return 2 * both.Length > rows.Length
            && Math.Abs(Correlation.Spearman(both.Select(row => values[row]), both.Select(row => times[row]))) > Agreement;
    }

    /// <summary>Takes a survival outcome's columns out of some lists, but for the stages' own times. Does the same for its copies, and names them.</summary>
    public static List<string> SetAside(
        SurvivalColumns survival,
        List<SurvivalColumns> pairs,
        List<ColumnProfile>[] lists,
        List<ColumnProfile> treatments
    )
    {
        if (treatments.Find(treatment => survival.Names.Contains(treatment.Name)) is { } both)
        {
            throw ProblemException.Usage(
                $"'{both.Name}' is both a treatment and a part of the outcome. Check --treatment and --event."
            );
        }

        HashSet<string> timed = [.. pairs.Append(survival).SelectMany(pair => pair.Names)];
        List<string> copies =
        [
            .. lists
                .SelectMany(list => list.Except(treatments))
                .Where(column => !timed.Contains(column.Name) && IsCopy(column, survival))
                .Select(column => column.Name),
        ];
        HashSet<string> aside = [.. survival.Time.IsSum ? survival.Event.Columns : survival.Names, .. copies];
        Array.ForEach(lists, list => list.RemoveAll(column => aside.Contains(column.Name)));
        return copies;
    }

    /// <summary>The columns that each stage may not read though they stand before its treatment, with a note for the analyst.</summary>
    public static HashSet<string>[] ByStage(RoleGuess roles, Decision[] decisions, List<Note> notes)
    {
        HashSet<string>[] withheld =
        [
            .. decisions.Select((decision, stage) => OtherEndpoints(roles, decision, stage).ToHashSet()),
        ];
        if (roles.Survival is not { } survival)
        {
            return withheld;
        }

        List<ColumnProfile> baseline = roles.CovariatesAt(0);
        List<string> telling =
        [
            .. roles
                .CovariatesAt(decisions.Length - 1)
                .Where(column =>
                    IsNamedSo(column)
                    || IsDateInStudy(column)
                    || SplitsTheTimes(column, survival)
                    || (baseline.Contains(column) && new SurvivalName(column.Name).IsOfFollowUp)
                )
                .Select(column => column.Name),
        ];
        for (int stage = 0; stage < withheld.Length; stage++)
        {
            HashSet<string> known = [.. roles.CovariatesAt(stage).Select(column => column.Name)];
            IEnumerable<string> reaching = decisions
                .Skip(stage + 1)
                .SelectMany(later => later.Unchosen)
                .Where(group => group.Columns.All(known.Contains))
                .SelectMany(group => group.Columns)
                .Where(name => !NameClues.IsBaseline(name))
                .ToList();
            telling.AddRange(reaching.Where(name => baseline.Exists(column => column.Name == name)));
            withheld[stage].UnionWith([.. telling, .. reaching]);
            withheld[stage].IntersectWith(known);
        }

        List<string> names = [.. withheld.SelectMany(own => own).Concat(roles.Copies).Distinct().Except(survival.Names)];
        notes.AddRange(
            names.Count == 0
                ? []
                :
                [
                    Note.Info(
                        $"{Listing.Of(names)} may tell how long a patient lived or was followed, and so {(names.Count == 1 ? "is" : "are")} kept out of the formulas. "
                            + "Add to a stage only what was known before its treatment."
                    ),
                ]
        );
        for (int stage = 0; stage < withheld.Length; stage++)
        {
            withheld[stage].UnionWith(survival.Time.Columns.Skip(survival.Time.IsSum ? stage : 0).Select(column => column.Name));
        }

        return withheld;
    }

    /// <summary>The time to progression is known at a decision only if all who face it have progressed.</summary>
    private static IEnumerable<string> OtherEndpoints(RoleGuess roles, Decision decision, int stage) =>
        roles
            .Endpoints.Where(pair =>
                stage == 0
                || decision.Patients.Count(row => pair.Event.Seen[row] == 0) > (1 - Agreement) * decision.Patients.Length
            )
            .SelectMany(pair => pair.Names);

    /// <summary>Even the date of entry tells: of those who came late, only the early deaths are uncensored.</summary>
    private static bool IsDateInStudy(ColumnProfile column) =>
        column.Column.TimeAs(ColumnKind.Number).IsMoment() && !new SurvivalName(column.Name).Has("BIRTH", "DOB", "BIRTHDATE");

    /// <summary>Whether it has two values, which part the short times from the long.</summary>
    private static bool SplitsTheTimes(ColumnProfile column, SurvivalColumns survival)
    {
        if (column.Values.Count != 2)
        {
            return false;
        }

        List<double[]> sides =
        [
            .. survival
                .Rows.Where(row => column.Has(row) && survival.Event.Seen[row] != 0)
                .GroupBy(row => column.Column[row], row => survival.Time.Values[row])
                .Select(side => side.ToArray())
                .OrderBy(side => side.Max()),
        ];
        return sides is [{ Length: >= Subgroups.Few } shorter, { Length: >= Subgroups.Few } longer]
            && shorter.Max() <= longer.Min();
    }
}
