using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>
/// Warns when dropping incomplete patients may bias a rule. An earlier stage cannot adjust for what was measured after its treatment,
/// so dropout that depends on such a measure distorts that stage's effect.
/// </summary>
internal static class AttritionCheck
{
    private const int FewestLost = 10;

    /// <summary>The significance level, which Bonferroni's correction shares among the columns.</summary>
    private const double FalseAlarm = 1e-3;

    /// <summary>The level for suggesting a richer dropout formula, which does little harm if it is not needed.</summary>
    private const double NeedlessTerm = 0.01;

    /// <summary>The share of patients whose loss draws a warning whatever they look like: the cause may be in no column.</summary>
    private const double LargeLoss = 0.2;

    /// <summary>Of the lost, and again of the others. Sampling each apart leaves a log odds ratio as it was.</summary>
    private const int MostCompared = 10_000;

    private const string Weigh = "If they left the study, set missing = \"ipw\" and give each stage a dropout formula";
    private const string Complete = "If they finished early, give their outcome with ifelse().";

    public static IEnumerable<Note> Run(BoundModel model, Screening screening, Table table)
    {
        int[] Rows(Func<int, bool> lostAt) =>
            [.. Enumerable.Range(0, table.RowCount).Where(row => lostAt(screening.LostAt[row]))];
        int[] lost = Rows(stage => stage is > 0 and not Screening.Never);
        int dropped = screening.LostAt.Count(stage => stage != Screening.Never);
        if (model.Source.Missing != MissingData.Drop || dropped < FewestLost || dropped == table.RowCount)
        {
            return [];
        }

        var patients = new Comparison(
            Thinned.To(MostCompared, lost),
            Thinned.To(MostCompared, Rows(stage => stage == Screening.Never))
        );
        List<(Column Column, BoundStage Stage)> later = Later(model, table);
        double critical = Wald.CriticalValue(1 - (FalseAlarm / Math.Max(1, later.Count)));
        List<(Column Column, BoundStage Stage, List<string> Terms)> related =
        [
            .. from each in later
            let treatments = model.Stages.Take(each.Stage.Number).TakeLast(2).Select(stage => table.Find(stage.Treatment.Name)!)
            let terms = Terms(each.Column, [.. treatments], patients, critical)
            where terms.Count > 0
            select (each.Column, each.Stage, terms),
        ];
        if (model.Survival is not null)
        {
            return related.Count > 0 || dropped >= LargeLoss * table.RowCount / 4
                ? [OnSurvivalLoss(dropped, screening, table)]
                : [];
        }

        if (related.Count > 0)
        {
            // The eligible and the others have a dropout model each, in which the flag that parts them would be constant.
            IEnumerable<string> terms = related
                .Where(each => !IsEligibilityFlag(each.Column, each.Stage, screening))
                .SelectMany(each => each.Terms)
                .DefaultIfEmpty("1");
            return
            [
                Note.Warning(
                    $"The {Numerals.Count(lost.Length, "patient")} dropped after the first decision differ from the others in "
                        + $"{Listing.Of(related.Select(each => each.Column.Name))}, which biases the earlier rules and the values. {Weigh}, such as "
                        + $"dropout = {Deparser.Text("~ " + string.Join(" + ", terms))} once that is known. {Complete}",
                    Doubt.Rule
                ),
            ];
        }

        return dropped < LargeLoss * table.RowCount ? [] : [OnLargeLoss(dropped, lost.Length, screening, table)];
    }

    /// <summary>Only those who live to a later decision can lack its values, so a smaller loss matters here.</summary>
    private static Note OnSurvivalLoss(int dropped, Screening screening, Table table) =>
        Note.Warning(
            $"{Numerals.Count(dropped, "patient")} ({Numerals.Percent((double)dropped / table.RowCount)}) are dropped for lack of "
                + $"{Listing.Of(screening.MissingByColumn.Select(column => column.Label))}. That biases the rules and the values if they lived longer or "
                + "shorter than the others, as those who reach a later decision do. Impute what they lack, or leave out a column that is no confounder.",
            Doubt.Rule
        );

    private static Note OnLargeLoss(int dropped, int afterFirstDecision, Screening screening, Table table) =>
        Note.Warning(
            $"{Numerals.Count(dropped, "patient")} ({Numerals.Percent((double)dropped / table.RowCount)}) are dropped for lack of "
                + $"{Listing.Of(screening.MissingByColumn.Select(column => column.Label))}. The rules are biased if that is related to their "
                + "outcome, and the values describe only the others. "
                + (
                    2 * afterFirstDecision > dropped
                        ? $"{Weigh}. {Complete}"
                        : "Impute what they lack, or leave out a column that is no confounder."
                ),
            Doubt.Rule
        );

    /// <summary>The covariates that the first stage does not read, each with the first stage that does.</summary>
    private static List<(Column Column, BoundStage Stage)> Later(BoundModel model, Table table) =>
        [
            .. model
                .Stages.SelectMany(stage =>
                    stage
                        .History.Concat(stage.Conditions)
                        .SelectMany(input => input.Tree.ColumnNames())
                        .Select(name => (Name: name, Stage: stage))
                )
                .DistinctBy(each => each.Name)
                .Where(each => each.Stage.Number > 1 && model.Stages.All(stage => stage.Treatment.Name != each.Name))
                .Select(each => (table.Find(each.Name)!, each.Stage)),
        ];

    private static bool IsEligibilityFlag(Column column, BoundStage stage, Screening screening) =>
        stage.Eligible is not null
        && !Enumerable
            .Range(0, column.Length)
            .Where(row => screening.Stages[stage.Number - 1].Eligible[row] && !column.IsMissingAt(row))
            .Select(row => column[row])
            .Distinct()
            .Skip(1)
            .Any();

    /// <summary>
    /// The terms that a dropout formula needs for a column; none if it is unrelated to dropout. Slopes of opposite signs in two arms
    /// cancel overall, as do losses at both ends of a measure, so each is tested too.
    /// </summary>
    private static List<string> Terms(Column column, List<Column> treatments, Comparison patients, double critical)
    {
        string name = Deparser.Name(column.Name);
        List<Func<int, double>> codings = Codings(column, patients);
        bool isRelated = codings.Exists(value => Math.Abs(patients.Slope(value).Z) > critical);
        List<string> products = [];
        foreach (Column treatment in treatments)
        {
            List<Comparison> arms =
            [
                .. patients
                    .Lost.Select(row => treatment[row])
                    .Where(cell => !cell.IsMissing)
                    .Distinct()
                    .Select(arm => patients.Among(row => treatment[row] == arm)),
            ];
            List<List<Slope>> slopes = codings.ConvertAll(value => arms.ConvertAll(arm => arm.Slope(value)));
            bool showsInAnArm = slopes.Exists(own => own.Exists(slope => Math.Abs(slope.Z) > critical));
            if ((isRelated || showsInAnArm) && slopes.Exists(Differ))
            {
                string arm = Deparser.Name(treatment.Name);
                products.Add($"{(treatment.Kind == ColumnKind.Number && arms.Count > 2 ? $"factor({arm})" : arm)}*{name}");
            }

            isRelated |= showsInAnArm;
        }

        // A steep slope also leaves the two groups with unlike spreads, so only a measure with no slope is tried for a curve.
        if (!isRelated && column.Kind == ColumnKind.Number)
        {
            double centre = patients.Stayed.Select(column.NumberAt).Where(double.IsFinite).Mean();
            return Math.Abs(patients.Slope(row => Math.Abs(column.Numbers[row] - centre)).Z) > critical
                ? [name, $"I({name}^2)"]
                : [];
        }

        return products.Count > 0 ? products
            : isRelated ? [name]
            : [];
    }

    private static bool Differ(List<Slope> slopes) =>
        slopes.Exists(one =>
            slopes.Exists(other =>
                one.Estimate - other.Estimate > Wald.CriticalValue(1 - NeedlessTerm) * Math.Sqrt(one.Variance + other.Variance)
            )
        );

    /// <summary>A column of numbers or dates as it is, and text as an indicator for each level that is not rare.</summary>
    private static List<Func<int, double>> Codings(Column column, Comparison patients) =>
        column.Kind != ColumnKind.Text ? [column.NumberAt]
        : column.Times is { } times ? [row => times.Days[row]]
        :
        [
            .. patients
                .Lost.Concat(patients.Stayed)
                .Select(row => column.Texts[row])
                .OfType<string>()
                .CountBy(level => level)
                .Where(level => level.Value >= 2 * FewestLost)
                .Take(Limits.Options)
                .Select(level =>
                    (Func<int, double>)(row => column.Texts[row] is { } text ? (text == level.Key ? 1 : 0) : double.NaN)
                ),
        ];

    /// <summary>The change in the log odds of being lost for a unit of some value. It is NaN where too few patients have the value.</summary>
    /// <param name="Estimate">Fisher's discriminant estimate, which needs no iteration and survives separation.</param>
    /// <param name="Variance">The estimate's variance.</param>
    /// <param name="Z">The score statistic for a slope of 0.</param>
    private readonly record struct Slope(double Estimate, double Variance, double Z);

    /// <summary>The rows of the patients who were lost after the first decision, and of those who were not lost.</summary>
    private sealed record Comparison(int[] Lost, int[] Stayed)
    {
        public Comparison Among(Predicate<int> holds) => new(Array.FindAll(Lost, holds), Array.FindAll(Stayed, holds));

        public Slope Slope(Func<int, double> value)
        {
            double[] lost = [.. Lost.Select(value).Where(double.IsFinite)];
            double[] stayed = [.. Stayed.Select(value).Where(double.IsFinite)];
            if (Math.Min(lost.Length, stayed.Length) < FewestLost)
            {
                return new Slope(double.NaN, double.NaN, double.NaN);
            }

            double difference = lost.Mean() - stayed.Mean();
            double patients = lost.Length + stayed.Length;
            double within =
                ((lost.Length * lost.PopulationVariance()) + (stayed.Length * stayed.PopulationVariance())) / patients;
            double scale = (1.0 / lost.Length) + (1.0 / stayed.Length);
            double estimate = difference / within;
            return new Slope(
                estimate,
                (scale / within) + (2 * estimate * estimate / patients),
                difference / Math.Sqrt(scale * lost.Concat(stayed).PopulationVariance())
            );
        }
    }
}
