using Dtr.Core;

namespace Dtr.IO;

/// <summary>A column that was known at a decision, coded so that it can enter that stage's formulas.</summary>
/// <param name="Profile">The column.</param>
/// <param name="Text">The term that stands for it.</param>
/// <param name="Columns">That term's columns, each as a function of the data's row.</param>
internal sealed record Covariate(ColumnProfile Profile, string Text, IReadOnlyList<Func<int, double>> Columns)
{
    /// <summary>A level with fewer patients is merged with another, since its coefficient would mislead.</summary>
    private const int Rarest = 5;

    /// <summary>A factor with more levels is never used, and only its commonest are tested.</summary>
    private const int MostLevels = 60;

    /// <summary>Whole numbers with more different values are not taken for codes, unless the name says so.</summary>
    private const int MostCodes = 30;

    public bool IsMeasure { get; private init; }

    /// <summary>Whether it enters unasked. The others, such as dates and long lists of sites, enter only if the data show a need.</summary>
    public bool IsRoutine { get; private init; }

    /// <summary>Why no formula may have it, and what to do about that; null if one may.</summary>
    public string? Obstacle { get; private init; }

    /// <summary>Which rare levels count as which other, in words; null if none does.</summary>
    public string? Merger { get; private init; }

    public int Width => Columns.Count;

    public StarterTerm Term => new(Text, Columns) { Covariate = this };

    /// <summary>Null for a column that hardly varies among the decision's patients.</summary>
    public static Covariate? Of(ColumnProfile profile, Decision decision, IEnumerable<Decision> earlier)
    {
        (Column column, int[] patients) = (profile.Column, decision.Patients);
        if (profile.IsCategorical)
        {
            Covariate? factor = Factor(profile, patients);
            return factor is not null && NameClues.IsCluster(profile.Name) && IsAssignedBy(column, decision)
                ? factor with
                {
                    IsRoutine = false,
                    Obstacle =
                        $"everyone in one has the same treatment. If whole clusters were randomised, write cluster = {Deparser.Text(profile.Name)}",
                }
                : factor;
        }

        double[] values = column.AsNumbers();
        var measure = new Covariate(profile, profile.Code, [row => values[row]]) { IsMeasure = profile.Values.Count > 2 };
        if (column.Times is not null)
        {
            return measure with { Text = $"as.numeric({profile.Code})" };
        }

        if (column.Kind == ColumnKind.Text)
        {
            return measure with { Obstacle = "some of its cells are not numbers. Correct those, which 'dtr describe' shows" };
        }

        if (profile.IsSamplingWeight)
        {
            return NameClues.IsSamplingWeight(profile.Name)
                ? null
                : measure with
                {
                    Obstacle =
                        $"it looks like a sampling weight. If it is, write weights = {Deparser.Text(profile.Name)}; if not, add it",
                };
        }

        // A measure taken only of those who faced an earlier decision is not missing for the others: it does not apply.
        int[] lacking = Array.FindAll(patients, row => !profile.Has(row));
        return !profile.IsEstimable(patients) ? null
            : lacking.Length > 0 && earlier.Any(each => each.Ineligible.Length > 0 && !lacking.Except(each.Ineligible).Any())
                ? new Covariate(
                    profile,
                    $"ifelse(is.na({profile.Code}), 0, {profile.Code})",
                    [row => profile.Has(row) ? values[row] : 0]
                )
            : measure with { IsRoutine = true };
    }

    /// <summary>An earlier treatment, as a covariate of a decision whose patients all faced it.</summary>
    public static Covariate OfTreatment(Decision earlier, int[] patients)
    {
        ColumnProfile profile = earlier.Treatment;
        if (profile.IsDose)
        {
            double[] doses = profile.Column.AsNumbers();
            return new Covariate(profile, profile.Code, [row => doses[row]]);
        }

        return new Covariate(
            profile,
            profile.Column.Kind == ColumnKind.Number && earlier.Options.Count > 2 ? $"factor({profile.Code})" : profile.Code,
            Indicators(profile.Column, Levels(profile.Column, patients).Skip(1).Select(level => level.Key))
        );
    }

    /// <summary>For whole numbers that may be codes: the factor, as a term to be tested beyond the line and the square.</summary>
    public StarterTerm? AsCodes(int[] patients) =>
        IsMeasure
        && IsRoutine
        && Profile.IsWhole
        && patients.Select(row => Profile.Column[row]).Distinct().Take(MostCodes + 1).Count() is > 3 and <= MostCodes
        && Factor(Profile, patients) is { } factor
            ? new StarterTerm(factor.Text, factor.Columns) { Margins = [Term, Term.Squared()], ReplacesMargins = true }
            : null;

    /// <summary>Rare levels join the column's commonest, which is the same at every stage.</summary>
    private static Covariate? Factor(ColumnProfile profile, int[] patients)
    {
        Column column = profile.Column;
        List<KeyValuePair<Cell, int>> levels = Levels(column, patients);
        List<Cell> common = [.. levels.Where(level => level.Value >= Rarest).Select(level => level.Key)];
        if (common.Count < 2)
        {
            return null;
        }

        if (levels.Count > MostLevels)
        {
            return new Covariate(profile, profile.Code, Indicators(column, common.Take(MostLevels)))
            {
                Obstacle =
                    $"it has {Numerals.Count(levels.Count, "level")}. Group them into fewer, or write factor({profile.Code}) if the patients suffice",
            };
        }

        Cell host =
            levels.Count == common.Count
                ? common[0]
                : Levels(column, Enumerable.Range(0, column.Length)).Select(level => level.Key).First(common.Contains);
        string rare = string.Join(
            ", ",
            levels
                .Select(level => level.Key)
                .Except(common)
                .Order(Comparer<Cell>.Create(LabelOrder.Compare))
                .Select(level => Deparser.Value(level, column.Kind))
        );
        string text =
            rare.Length == 0
                ? profile.Code
                : $"ifelse({profile.Code} %in% c({rare}), {Deparser.Value(host, column.Kind)}, {profile.Code})";
        return new Covariate(
            profile,
            column.Kind == ColumnKind.Text && profile.HasFewValues ? text : $"factor({text})",
            Indicators(column, common.Where(level => level != host))
        )
        {
            IsRoutine = profile.HasFewValues,
            Merger = rare.Length == 0 ? null : $"{rare} with {Deparser.Value(host, column.Kind)}",
        };
    }

    /// <summary>Each value and its count, the commonest first.</summary>
    private static List<KeyValuePair<Cell, int>> Levels(Column column, IEnumerable<int> rows) =>
        [
            .. rows.Select(row => column[row])
                .Where(cell => !cell.IsMissing)
                .CountBy(cell => cell)
                .OrderByDescending(level => level.Value),
        ];

    private static List<Func<int, double>> Indicators(Column column, IEnumerable<Cell> levels) =>
        [
            .. levels.Select(level =>
                (Func<int, double>)(row => column[row] is { IsMissing: false } cell ? (cell == level ? 1 : 0) : double.NaN)
            ),
        ];

    private static bool IsAssignedBy(Column cluster, Decision decision) =>
        decision
            .Patients.Select(row => (Cluster: cluster[row], Option: decision.Treatment.Column[row]))
            .Where(pair => !pair.Cluster.IsMissing)
            .Distinct()
            .CountBy(pair => pair.Cluster)
            .All(options => options.Value == 1);
}
