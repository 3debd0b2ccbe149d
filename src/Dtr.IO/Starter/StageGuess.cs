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

    /// <summary>Covariates that more of the patients lack would drop too many of them unasked.</summary>
    public const double MostMissing = 0.1;

    private const int MostCovariates = 10;

    /// <summary>The columns of the widest product that is tried.</summary>
    private const int WidestProduct = 9;

    /// <summary>Enough patients to rank the covariates.</summary>
    private const int MostRanked = 5_000;

    /// <summary>The terms that the square of a dose multiplies.</summary>
    public ValueList<string> Curvature { get; init; } = [];

    /// <summary>Every column that was known at the decision and varies.</summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>The previous treatment, if all of this decision's patients had a choice of it.</summary>
    public ColumnProfile? Previous { get; init; }

    /// <summary>What main or the contrast may also need: each covariate, and some squares, products and codings.</summary>
    public IReadOnlyList<StarterTerm> Candidates { get; init; } = [];

    /// <summary>The contrast's term that is there only for being the latest measure.</summary>
    public StarterTerm? Default { get; init; }

    /// <summary>The contrast's terms that the data suggested.</summary>
    public ValueList<string> Suggested { get; init; } = [];

    /// <summary>The covariates that main and the contrast both lack.</summary>
    public ValueList<string> LeftOut =>
        [
            .. Covariates
                .Where(each =>
                    each.Obstacle is null
                    && !Main.Concat(Contrast).Any(term => term == each.Text || term == each.AsCodes(Decision.Patients)?.Text)
                )
                .Select(each => each.Profile.Name),
        ];

    public static StageGuess[] Of(RoleGuess roles, Decision[] decisions)
    {
        int[] informative = Informative(roles, decisions);
        List<Covariate>[] known =
        [
            .. decisions.Select(
                (decision, stage) =>
                    roles
                        .CovariatesAt(stage)
                        .Select(column => Covariate.Of(column, decision, decisions[..stage]))
                        .OfType<Covariate>()
                        .ToList()
            ),
        ];
        List<Covariate>[] usable = [.. known.Zip(decisions, (covariates, decision) => Usable(covariates, decision.Patients))];

        // The latest measure is what a rule most often turns on.
        Covariate?[] tailoring =
        [
            .. usable.Select(columns => columns.FindLast(column => column.IsMeasure) ?? columns.LastOrDefault()),
        ];
        int Width(int stage) => 1 + (tailoring[stage]?.Width ?? 0);
        int Effects(int stage) =>
            decisions[stage].Doses is null ? (decisions[stage].Options.Count * Width(stage)) - 1 : 2 * Width(stage);
        int Required(int stage) => 1 + Enumerable.Range(0, stage + 1).Sum(Effects);
        for (int stage = 0; stage < decisions.Length; stage++)
        {
            tailoring[stage] =
                2 * decisions[stage].SmallestArm >= PatientsPerCoefficient * Width(stage) ? tailoring[stage] : null;

            // Every contrast comes back in each later main, so with too few patients the earliest give up their covariate.
            for (
                int earliest = 0;
                earliest <= stage && 2 * informative[stage] < PatientsPerCoefficient * Required(stage);
                earliest++
            )
            {
                tailoring[earliest] = null;
            }
        }

        return
        [
            .. decisions.Select(
                (_, stage) =>
                    Choose(
                        roles,
                        decisions[..(stage + 1)],
                        known[stage],
                        usable[stage],
                        tailoring[..(stage + 1)],
                        (informative[stage] / PatientsPerCoefficient) - Required(stage)
                    )
            ),
        ];
    }

    public Stage ToStage() =>
        new(Decision.Treatment.Name)
        {
            Options = Decision.DoubtfulOption is null ? [.. Decision.Options.Select(option => option.Label)] : [],
            Dose = new(Decision.Range),
            Curvature = new(Decision.Range is null ? null : Formula(Curvature)),
            Main = Formula(Main),
            Contrast = Formula(Contrast),
            Propensity = new EstimatedPropensity(Formula(Propensity)),
            Eligible = new(Decision.Eligible),
            Feasible = Decision.Feasible,
        };

    /// <summary>How many of each decision's patients have a known outcome, which those censored before the horizon do not.</summary>
    private static int[] Informative(RoleGuess roles, Decision[] decisions)
    {
        SurvivalColumns? survival = roles.Survival;
        double horizon = survival is null ? 0 : SafeHorizon.Of(survival, survival.Rows);
        return Array.ConvertAll(decisions, decision =>
            decision.Patients.Count(row =>
                survival is null || survival.Event.Seen[row] != 0 || survival.Time.Values[row] >= horizon
            )
        );
    }

    private static string Formula(ValueList<string> terms) => "~ " + (terms.Count == 0 ? "1" : string.Join(" + ", terms));

    /// <summary>The routine covariates, the most complete first until they would drop too many; in the file's order.</summary>
    private static List<Covariate> Usable(List<Covariate> known, int[] patients)
    {
        HashSet<int> lacking = [];
        List<Covariate> kept = [];
        foreach (
            Covariate column in known
                .Where(column => column.IsRoutine)
                .OrderBy(column => patients.Count(row => !column.Profile.Has(row)))
        )
        {
            int[] added = Array.FindAll(patients, row => !column.Profile.Has(row) && !lacking.Contains(row));
            if (lacking.Count + added.Length <= MostMissing * patients.Length)
            {
                lacking.UnionWith(added);
                kept.Add(column);
            }
        }

        return [.. kept.OrderBy(column => column.Profile.Position)];
    }

    /// <summary>Keeps the covariates most related to the outcome or to a treatment so far, as many as the patients allow.</summary>
    private static StageGuess Choose(
        RoleGuess roles,
        Decision[] sofar,
        List<Covariate> known,
        List<Covariate> usable,
        Covariate?[] tailoring,
        int room
    )
    {
        Decision decision = sofar[^1];
        int[] rows = Thinned.To(MostRanked, decision.Patients);
        List<Covariate> carried = usable.FindAll(column => tailoring.Any(each => each?.Profile == column.Profile));
        IEnumerable<Covariate> ranked = usable
            .Except(carried)
            .OrderByDescending(column =>
                sofar.Select(each => each.Treatment).Append(roles.Outcome).Max(other => column.Profile.Association(other, rows))
            );
        List<Covariate> others = Within(ranked, room);
        List<Covariate> main = [.. carried.Union(others).OrderBy(column => column.Profile.Position)];

        List<Covariate> previous =
            sofar.Length > 1 && !decision.Patients.Except(sofar[^2].Patients).Any() && sofar[^2].Treatment.IsEstimable(rows)
                ? [Covariate.OfTreatment(sofar[^2], rows)]
                : [];
        List<Covariate> propensity = Within(
            main.Concat(previous).OrderByDescending(column => column.Profile.Association(decision.Treatment, rows)),
            decision.SmallestArm / PatientsPerCoefficient
        );
        Covariate? own = tailoring[^1];
        List<StarterTerm> paired = [.. main.TakeLast(MostCovariates + 1).Concat(previous).Select(column => column.Term)];
        return new StageGuess(
            decision,
            [.. main.Select(column => column.Text)],
            own is null ? [] : [own.Text],
            [.. propensity.OrderBy(column => column.Profile.Position).Select(column => column.Text)]
        )
        {
            Covariates = known,
            Previous = previous.FirstOrDefault()?.Profile,
            Default = own?.Term,
            Candidates =
            [
                .. known.Concat(previous).Select(column => column.Term),
                .. known.Where(column => column is { IsMeasure: true, Obstacle: null }).Select(column => column.Term.Squared()),
                .. known.Select(column => column.AsCodes(decision.Patients)).OfType<StarterTerm>(),
                .. paired
                    .SelectMany((first, place) => paired.Skip(place + 1).Select(first.Times))
                    .Where(product => product.Columns.Count <= WidestProduct),
            ],
        };
    }

    private static List<Covariate> Within(IEnumerable<Covariate> ranked, int coefficients)
    {
        List<Covariate> kept = [];
        foreach (Covariate column in ranked.Where(column => kept.Count < MostCovariates && column.Width <= coefficients))
        {
            kept.Add(column);
            coefficients -= column.Width;
        }

        return kept;
    }
}
