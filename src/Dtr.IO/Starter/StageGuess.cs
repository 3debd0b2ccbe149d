using Dtr.Core;

namespace Dtr.IO;

/// <summary>The terms of one stage, before those that the contrasts bring into main.</summary>
internal sealed record StageGuess(
    Decision Decision,
    ValueList<string> Main,
    ValueList<string> Contrast,
    ValueList<string> Propensity
)
{
    public const int PatientsPerCoefficient = 10;

    private const int MostCovariates = 10;

    /// <summary>Covariates that more of the patients lack would drop too many of them unasked.</summary>
    private const double MostMissing = 0.1;

    /// <summary>Enough patients to rank the covariates.</summary>
    private const int MostRanked = 5_000;

    /// <summary>What the effect may also depend on, the likeliest first.</summary>
    public ValueList<string> PossibleModifiers { get; init; } = [];

    /// <summary>The squares of the measures in main.</summary>
    public ValueList<string> PossibleCurves { get; init; } = [];

    /// <summary>The contrast's terms that the data suggested.</summary>
    public ValueList<string> Suggested { get; init; } = [];

    /// <summary>The covariates that there are too few patients for.</summary>
    public ValueList<string> LeftOut { get; init; } = [];

    public static StageGuess[] Of(RoleGuess roles, Decision[] decisions)
    {
        List<ColumnProfile>[] usable =
        [
            .. decisions.Select((decision, stage) => Usable(roles.KnownAt(stage), decision.Patients)),
        ];

        // The latest measure is what a rule most often turns on.
        ColumnProfile?[] tailoring =
        [
            .. usable.Select(columns => columns.FindLast(column => column.IsMeasurement) ?? columns.LastOrDefault()),
        ];
        int Width(int stage) => 1 + (tailoring[stage]?.Width(decisions[stage].Patients) ?? 0);
        int Required(int stage) => 1 + Enumerable.Range(0, stage + 1).Sum(own => (decisions[own].Options.Count * Width(own)) - 1);
        for (int stage = 0; stage < decisions.Length; stage++)
        {
            tailoring[stage] =
                2 * decisions[stage].SmallestArm >= PatientsPerCoefficient * Width(stage) ? tailoring[stage] : null;

            // Every contrast comes back in each later main, so with too few patients the earliest give up their covariate.
            for (
                int earliest = 0;
                earliest <= stage && 2 * decisions[stage].Patients.Length < PatientsPerCoefficient * Required(stage);
                earliest++
            )
            {
                tailoring[earliest] = null;
            }
        }

        return
        [
            .. decisions.Select(
                (_, stage) => Choose(roles, decisions[..(stage + 1)], usable[stage], tailoring[..(stage + 1)], Required(stage))
            ),
        ];
    }

    public Stage ToStage() =>
        new(Decision.Treatment.Name)
        {
            Options = Decision.DoubtfulOption is null ? [.. Decision.Options.Select(option => option.Label)] : [],
            Main = Formula(Main),
            Contrast = Formula(Contrast),
            Propensity = new EstimatedPropensity(Formula(Propensity)),
            Eligible = new(Decision.Eligible),
            Feasible = Decision.Feasible,
        };

    private static string Formula(ValueList<string> terms) => "~ " + (terms.Count == 0 ? "1" : string.Join(" + ", terms));

    /// <summary>The columns that can be estimated, the most complete first until they would drop too many; in the file's order.</summary>
    private static List<ColumnProfile> Usable(List<ColumnProfile> known, int[] patients)
    {
        HashSet<int> lacking = [];
        List<ColumnProfile> kept = [];
        foreach (
            ColumnProfile column in known
                .Where(column => column.IsEstimable(patients))
                .OrderBy(column => patients.Count(row => !column.Has(row)))
        )
        {
            int[] added = Array.FindAll(patients, row => !column.Has(row) && !lacking.Contains(row));
            if (lacking.Count + added.Length <= MostMissing * patients.Length)
            {
                lacking.UnionWith(added);
                kept.Add(column);
            }
        }

        return [.. kept.OrderBy(column => column.Position)];
    }

    /// <summary>Keeps the covariates most related to the outcome or to a treatment so far, as many as the patients allow.</summary>
    private static StageGuess Choose(
        RoleGuess roles,
        Decision[] sofar,
        List<ColumnProfile> usable,
        ColumnProfile?[] tailoring,
        int required
    )
    {
        Decision decision = sofar[^1];
        int step = (decision.Patients.Length / MostRanked) + 1;
        int[] rows = [.. decision.Patients.Where((_, place) => place % step == 0)];
        List<ColumnProfile> carried = [.. usable.Intersect(tailoring.OfType<ColumnProfile>())];
        IEnumerable<ColumnProfile> ranked = usable
            .Except(carried)
            .OrderByDescending(column =>
                sofar.Select(each => each.Treatment).Append(roles.Outcome).Max(other => column.Association(other, rows))
            );
        List<ColumnProfile> others = Within(ranked, rows, (decision.Patients.Length / PatientsPerCoefficient) - required);
        List<ColumnProfile> main = [.. carried.Union(others).OrderBy(column => column.Position)];

        Decision? previous =
            sofar.Length > 1 && !decision.Patients.Except(sofar[^2].Patients).Any() && sofar[^2].Treatment.IsEstimable(rows)
                ? sofar[^2]
                : null;
        IEnumerable<ColumnProfile> history = previous is null ? main : [.. main, previous.Treatment];
        List<ColumnProfile> propensity = Within(
            history.OrderByDescending(column => column.Association(decision.Treatment, rows)),
            rows,
            decision.SmallestArm / PatientsPerCoefficient
        );
        ColumnProfile? own = tailoring[^1];
        string Term(ColumnProfile column) =>
            column == previous?.Treatment && column.IsMeasurement && previous.Options.Count > 2
                ? $"factor({column.Code})"
                : column.Code;
        static IEnumerable<string> Squares(IEnumerable<ColumnProfile?> columns) =>
            columns.Where(column => column is { IsMeasurement: true }).Select(column => $"I({column!.Code}^2)");

        return new StageGuess(
            decision,
            [.. main.Select(Term)],
            own is null ? [] : [own.Code],
            [.. propensity.OrderBy(column => column.Position).Select(Term)]
        )
        {
            PossibleModifiers =
            [
                .. Squares([own]),
                .. history
                    .Where(column => column != own)
                    .OrderByDescending(column => column.Position)
                    .Take(MostCovariates)
                    .Select(Term),
            ],
            PossibleCurves = [.. Squares(Enumerable.Reverse(main).Take(MostCovariates))],
            LeftOut = [.. usable.Except(main).Select(column => column.Name)],
        };
    }

    private static List<ColumnProfile> Within(IEnumerable<ColumnProfile> ranked, int[] rows, int coefficients)
    {
        List<ColumnProfile> kept = [];
        foreach (
            ColumnProfile column in ranked.Where(column => kept.Count < MostCovariates && column.Width(rows) <= coefficients)
        )
        {
            kept.Add(column);
            coefficients -= column.Width(rows);
        }

        return kept;
    }
}
