using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>Turns a bound model and its table into a <see cref="Cohort"/>: drops patients, learns codings, and writes out the designs.</summary>
internal sealed class CohortBuilder
{
    /// <summary>Contrasts are accurate to about 1e-13 of the outcome's spread, and no real effect is as small as this share of it.</summary>
    private const double TieShare = 1e-10;

    private readonly BoundModel model;
    private readonly Screening screening;
    private readonly TableReader reader;
    private readonly ICollection<Note> notes;
    private readonly double[] complete;

    private CohortBuilder(BoundModel model, Table table, Screening screening, ICollection<Note> notes)
    {
        (this.model, this.screening, this.notes) = (model, screening, notes);
        reader = new TableReader(table, model.Source.Parameters);
        complete = Marked(row => screening.LostAt[row] == Screening.Never);
    }

    private int Size => reader.Table.RowCount;

    public static Cohort Build(BoundModel model, Catalog catalog, ICollection<Note> notes)
    {
        Table table = catalog.Used;
        var all = new Screening(model, table);
        int leastKept = model.Source.Missing == MissingData.Ipw ? 1 : Screening.Never;
        int[] kept = [.. Enumerable.Range(0, table.RowCount).Where(row => all.LostAt[row] >= leastKept)];
        int patients = all.LostAt.Count(stage => stage == Screening.Never);
        var sample = new Sample(patients, table.RowCount - kept.Length, kept.Length - patients, all.MissingByColumn);
        ModelAdvice.OnEligibility(model, all, catalog.Table, notes);
        ModelAdvice.OnLabels(model, all, table, notes);
        if (patients == 0)
        {
            throw ProblemException.Data(
                $"No patient has every value that the model needs. Missing: {Listing.Of(sample.Missing.Select(column => $"'{column.Label}' for {column.Count}"))}."
            );
        }

        Table rows = sample.Dropped == 0 ? table : table.Take(kept);
        Screening screening = sample.Dropped == 0 ? all : new Screening(model, rows);
        BoundModel learnt = new CohortBuilder(model, rows, screening, notes).Learn();
        if (
            learnt.Stages.Sum(stage =>
                stage.Main.Coding.Terms.Count
                + (stage.Arms.Skip(1).Count() * (stage.Contrast.Coding.Terms.Count + (stage.Propensity?.Coding.Terms.Count ?? 0)))
            ) > Limits.Parameters
        )
        {
            throw ProblemException.Model(
                $"The stages together have more than the limit of {Numerals.Count(Limits.Parameters, "coefficient")}."
            );
        }

        return new CohortBuilder(learnt, rows, screening, notes).Assemble(sample);
    }

    /// <summary>For rows that are already screened, under a model whose codings are learnt.</summary>
    public static Cohort Rebuild(BoundModel model, Table rows)
    {
        var screening = new Screening(model, rows);
        int patients = screening.LostAt.Count(stage => stage == Screening.Never);
        return new CohortBuilder(model, rows, screening, []).Assemble(
            new Sample(patients, 0, rows.RowCount - patients, screening.MissingByColumn)
        );
    }

    private double[] Marked(Func<int, bool> test) => Vectors.Of(Size, row => test(row) ? 1 : 0);

    private Presence PresenceAt(BoundStage stage) => screening.Stages[stage.Number - 1];

    private double[] Active(BoundStage stage)
    {
        bool[] choosing = PresenceAt(stage).Choosing;
        return choosing.Contains(false) ? Marked(row => complete[row] != 0 && choosing[row]) : complete;
    }

    private double[] AtRisk(BoundStage stage, bool eligible) =>
        Marked(row => screening.LostAt[row] >= stage.Number && PresenceAt(stage).Eligible[row] == eligible);

    private bool LosesSomebody(BoundStage stage, bool eligible) =>
        model.Source.Missing == MissingData.Ipw
        && Enumerable
            .Range(0, Size)
            .Any(row => screening.LostAt[row] == stage.Number && PresenceAt(stage).Eligible[row] == eligible);

    private BoundModel Learn() => model with { Stages = [.. model.Stages.Select(stage => Learn(LearnDropout(stage)))] };

    private BoundStage LearnDropout(BoundStage stage) =>
        stage.Dropout is { } formula && LosesSomebody(stage, eligible: true)
            ? stage with
            {
                Dropout = Learn(stage, "dropout", formula, AtRisk(stage, eligible: true)),
            }
            : stage;

    private BoundStage Learn(BoundStage stage)
    {
        double[] active = Active(stage);
        if (active.Total() == 0)
        {
            string why =
                PresenceAt(stage).Choosing.Contains(true) ? "no patient who faced it has complete data"
                : PresenceAt(stage).Eligible.Contains(true) ? "nobody has two feasible options"
                : "nobody is eligible";
            notes.Add(Note.Info($"{stage.Title} is skipped: {why}."));
            return stage;
        }

        ValueList<int> arms =
        [
            .. Enumerable
                .Range(0, stage.Options.Count)
                .Where(option => PresenceAt(stage).Feasible[option].Where((open, row) => open && active[row] != 0).Any()),
        ];
        if (arms.Count < 2)
        {
            throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                $"{stage.Title}: Every patient received '{stage.Labels[0]}', so there is nothing to compare it with."
            );
        }

        BoundStage learnt = stage with
        {
            Arms = arms,
            Main = Learn(stage, "main", stage.Main, active),
            Contrast = Learn(stage, "contrast", stage.Contrast, active),
            Propensity = stage.Propensity is { } formula ? Learn(stage, "propensity", formula, active) : null,
            KnownChances = ProblemException.At($"{stage.Title}, propensity", () => KnownChances.PerOption(stage, arms)),
        };
        ModelAdvice.OnFeasibility(learnt, PresenceAt(stage), notes);
        RequireEnoughPatients(learnt, (int)active.Total());
        return learnt;
    }

    private static void RequireEnoughPatients(BoundStage stage, int patients)
    {
        // Other stages help with a shared term, and a learner has no coefficients.
        IEnumerable<string> contrast = stage.Contrast.Coding.Terms.Select(term => term.Name);
        int own = stage.Main.Coding.Terms.Count + ((contrast.Count() - stage.Source.Shared.Count) * (stage.Arms.Count - 1));
        if (own > Limits.Terms)
        {
            throw ProblemException.Model(
                $"{stage.Title} has more than the limit of {Numerals.Count(Limits.Terms, "coefficient")}."
            );
        }

        if (own > patients && !stage.Source.Flexible.HasFlag(FlexibleParts.QFunction))
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"{stage.Title}: There are more terms than patients: {own} for {Numerals.Count(patients, "patient")}. "
                    + $"main has {Listing.Of(stage.Main.Coding.Terms.Select(term => term.Name))}; contrast has {Listing.Of(contrast)}. Use fewer terms."
            );
        }
    }

    private Formula Learn(BoundStage stage, string key, Formula formula, double[] included) =>
        ProblemException.At($"{stage.Title}, {key}", () =>
            CodingLearner.Learn(
                formula,
                new FormulaReader(reader, included).Values,
                source =>
                    model.Stages.FirstOrDefault(earlier => source.Kind == ColumnKind.Text && earlier.Treatment == source)?.Options
                    ?? [],
                notes
            )
        );

    private Cohort Assemble(Sample sample)
    {
        double[] outcome = reader.Numbers(model.Outcome.Tree, complete);
        double[] zeros = new double[Size];
        return new Cohort(
            model,
            reader.Table,
            sample,
            complete,
            outcome,
            [.. model.Stages.Where(stage => stage.Arms.Count > 0).Select(stage => Assemble(stage, outcome, zeros))],
            [.. model.Stages.SelectMany(Dropouts)]
        );
    }

    private StageData Assemble(BoundStage stage, double[] outcome, double[] zeros)
    {
        Presence presence = PresenceAt(stage);
        double[] active = Active(stage);
        var formulas = new FormulaReader(reader, active);
        double[][] received =
        [
            .. stage.Arms.Select(option => Marked(row => active[row] != 0 && presence.Received[row] == option)),
        ];
        double[][] feasible =
        [
            .. stage.Arms.Select(option =>
                stage.Feasible[option] is null ? active : Marked(row => active[row] != 0 && presence.Feasible[option][row])
            ),
        ];
        double spread = ProblemException.At(stage.Title, () => Spread(outcome, active));

        // A learner takes its features as they are, and a shared coefficient must mean the same at every stage.
        FlexibleParts flexible = stage.Source.Flexible;
        bool parametric = !flexible.HasFlag(FlexibleParts.QFunction);
        return new StageData
        {
            Stage = stage,
            Active = active,
            Zeros = zeros,
            Received = received,
            Feasible = feasible,
            Main = Part("main", () => formulas.Basis(stage.Main, parametric)),
            Contrast = Part("contrast", () => formulas.Basis(stage.Contrast, parametric && stage.Source.Shared.Count == 0)),
            Offset = stage.Main.Offsets.Aggregate(zeros, (sum, offset) => sum.Plus(formulas.Numbers(offset.Tree))),
            Precision = stage.Variance is { } variance
                ? Part("variance", () => Precision(formulas.Numbers(variance.Tree), active))
                : active,
            Propensity = stage.Propensity is { } terms
                ? Part("propensity", () => formulas.Basis(terms, !flexible.HasFlag(FlexibleParts.Propensity)))
                : null,
            KnownChances =
                stage.KnownChances.Count == 0
                    ? null
                    : Part("propensity", () => KnownChances.Read(stage, reader, active, feasible, received)),
            Tie = TieShare * (stage.Source.Link == Link.Logit ? 1 : spread),
        };

        T Part<T>(string key, Func<T> read) => ProblemException.At($"{stage.Title}, {key}", read);
    }

    private double Spread(double[] outcome, double[] active)
    {
        // Beyond these, squares overflow or vanish.
        const double Largest = 1e100;
        const double Smallest = 1e-100;
        double[] values = [.. outcome.Where((_, row) => active[row] != 0)];
        if (values.Max(Math.Abs) is > Largest or (> 0 and < Smallest))
        {
            throw ProblemException.Data($"The outcome {model.Outcome.Text} is too large or too small to work with. Rescale it.");
        }

        if (values.Length > 1 && Array.TrueForAll(values, value => value == values[0]))
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"The outcome {model.Outcome.Text} never varies: it is {Numerals.Exact(values[0])} for all {Numerals.Count(values.Length, "patient")} "
                    + "here, so no option can be better than another."
            );
        }

        return values.Length > 1 ? ArrayStatistics.PopulationStandardDeviation(values) : 0;
    }

    private double[] Precision(double[] variance, double[] active) => Vectors.Of(Size, row => active[row] == 0 ? 0
            : variance[row] > 0 && double.IsFinite(1 / variance[row]) ? 1 / variance[row]
            : throw ProblemException.Data(
                $"It must be positive, but is {Numerals.Rounded(variance[row])} in {reader.Table.DescribeRow(row)}."
            ));

    private IEnumerable<DropoutData> Dropouts(BoundStage stage)
    {
        if (LosesSomebody(stage, eligible: true))
        {
            Formula formula = stage.Dropout
                ?? throw ProblemException.Model(
                    $"{stage.Title}: Some patients are lost during this stage, so missing = \"ipw\" needs a model for staying, such as dropout = \"~ age\"."
                );
            yield return ProblemException.At($"{stage.Title}, dropout", () => Dropout(stage, eligible: true, formula));
        }

        if (LosesSomebody(stage, eligible: false))
        {
            yield return Dropout(
                stage,
                eligible: false,
                Formula.None with
                {
                    Coding = new Coding([], [new Term(Term.Intercept, [])]),
                }
            );
        }
    }

    private DropoutData Dropout(BoundStage stage, bool eligible, Formula formula)
    {
        double[] atRisk = AtRisk(stage, eligible);
        double[] stayed = Marked(row => atRisk[row] != 0 && screening.LostAt[row] > stage.Number);
        return new DropoutData(
            stage,
            eligible,
            atRisk,
            stayed,
            new FormulaReader(reader, atRisk).Basis(formula, conditioned: true)
        );
    }
}
