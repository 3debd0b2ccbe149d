using Dtr.Core;

namespace Dtr.IO;

/// <summary>A guess at one stage.</summary>
/// <param name="Treatment">The treatment.</param>
/// <param name="History">The covariates and earlier treatments to adjust for, in the file's order.</param>
/// <param name="Tailoring">The one of them that the effect may depend on.</param>
/// <param name="Untreated">The patients who have an outcome but no treatment here.</param>
/// <param name="Eligible">A condition that tells those patients from the others exactly, if there is one.</param>
internal sealed record StageGuess(
    ColumnProfile Treatment,
    IReadOnlyList<ColumnProfile> History,
    ColumnProfile? Tailoring,
    int Untreated,
    string? Eligible
)
{
    private const int MostCovariates = 8;
    private const int PatientsPerCovariate = 20;

    /// <summary>A covariate that more of the patients lack would drop too many of them unasked.</summary>
    private const double MostMissing = 0.1;

    public static StageGuess Of(RoleGuess roles, int stage)
    {
        ColumnProfile treatment = roles.Treatments[stage];
        int[] followed = [.. Enumerable.Range(0, treatment.Column.Length).Where(roles.Outcome.Has)];
        int[] treated = Array.FindAll(followed, treatment.Has);
        bool IsComplete(ColumnProfile column) => treated.Count(row => !column.Has(row)) <= MostMissing * treated.Length;

        List<ColumnProfile> known = roles.KnownAt(stage);
        List<ColumnProfile> covariates =
        [
            .. known.Where(IsComplete).TakeLast(Math.Min(MostCovariates, treated.Length / PatientsPerCovariate)),
        ];
        int untreated = followed.Length - treated.Length;
        return new StageGuess(
            treatment,
            [.. covariates.Concat(roles.Treatments.Take(stage).Where(IsComplete)).OrderBy(column => column.Position)],
            covariates.FindLast(column => column.IsMeasurement) ?? covariates.LastOrDefault(),
            untreated,
            untreated == 0
                ? null
                : known.Select(column => Divide(column, followed, treatment)).LastOrDefault(found => found is not null)
        );
    }

    public Stage ToStage() =>
        new(Treatment.Name)
        {
            Main = Formula(History),
            Contrast = Formula(Tailoring is null ? [] : [Tailoring]),
            Propensity = new EstimatedPropensity(Formula(History)),
            Eligible = new(Eligible),
        };

    private static string Formula(IReadOnlyList<ColumnProfile> columns) =>
        "~ " + (columns.Count == 0 ? "1" : string.Join(" + ", columns.Select(column => column.Code)));

    private static string? Divide(ColumnProfile column, int[] rows, ColumnProfile treatment)
    {
        ILookup<bool, Cell> values = rows.Where(column.Has).ToLookup(treatment.Has, row => column.Column[row]);
        (Cell[] treated, Cell[] untreated) = ([.. values[true].Distinct()], [.. values[false].Distinct()]);
        if (treated.Length == 0 || untreated.Length == 0 || treated.Intersect(untreated).Any())
        {
            return null;
        }

        if (treated.Length == 1)
        {
            return $"{column.Code} == {column.Literal(treated[0])}";
        }

        // One or two patients may well be the extremes of some column by chance.
        if (column.Column.Kind == ColumnKind.Text || values[false].Count() < 5)
        {
            return null;
        }

        (double least, double greatest) = (treated.Min(cell => cell.Number), treated.Max(cell => cell.Number));
        if (untreated.All(cell => cell.Number < least))
        {
            return $"{column.Code} >= {Numerals.Exact(least)}";
        }

        return untreated.All(cell => cell.Number > greatest) ? $"{column.Code} <= {Numerals.Exact(greatest)}" : null;
    }
}
