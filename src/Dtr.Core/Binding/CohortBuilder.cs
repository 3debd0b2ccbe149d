using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>Turns a bound model and its table into a <see cref="Cohort"/>: drops patients, and writes out the designs.</summary>
internal sealed class CohortBuilder(BoundModel model, ScreenedRows rows)
{
    /// <summary>The tolerance for ties, in standard deviations of the outcome: above rounding (about 1e-13), below any real effect.</summary>
    private const double TieShare = 1e-10;

    private readonly FollowUpReader? survival = model.Survival is null ? null : new(model, rows);

    public static Cohort Build(
        BoundModel model,
        Catalog catalog,
        ICollection<Note> notes,
        Action<BoundModel, Screening, Table>? inspect
    )
    {
        Table table = catalog.Used;
        var all = new Screening(model, table);
        if (model.Stages.Any(stage => stage is { Dropout: not null, Eligible: not null }))
        {
            model = DropoutLearner.WithIneligibleInputs(model, all, table);
            all = new Screening(model, table);
        }

        int leastKept = model.Source.Missing == MissingData.Ipw ? 1 : Screening.Never;
        int[] sampled = [.. Enumerable.Range(0, table.RowCount).Where(model.Sampling.Sampled(table))];
        int[] kept = Array.FindAll(sampled, row => all.LostAt[row] >= leastKept);
        int patients = kept.Count(row => all.LostAt[row] == Screening.Never);
        var sample = new Sample(patients, sampled.Length - kept.Length, kept.Length - patients, all.MissingByColumn);
        if (sampled.Length < table.RowCount)
        {
            notes.Add(Note.Info($"Left out for a weight of 0: {Numerals.Count(table.RowCount - sampled.Length, "patient")}."));
        }

        inspect?.Invoke(model, all, table);
        ModelAdvice.OnLabels(model, all, table, notes);
        if (patients == 0)
        {
            throw ProblemException.Data(
                $"No patient has every value that the model needs. Missing: {Listing.Of(sample.Missing.Select(column => $"'{column.Label}' for {column.Count}"))}."
            );
        }

        Table analysed = kept.Length == table.RowCount ? table : table.Take(kept);
        var rows = new ScreenedRows(model, analysed, kept.Length == table.RowCount ? all : new Screening(model, analysed));
        return LabelledCodes.Attach(
            new CohortBuilder(new ModelLearner(model, rows, notes).Learn(), rows).Assemble(sample, model.Sampling.Read(analysed)),
            notes
        );
    }

    /// <summary>For rows that are already screened, under a model whose codings are learnt.</summary>
    public static Cohort Rebuild(BoundModel model, Table table, SamplingDesign? sampling = null)
    {
        var rows = new ScreenedRows(model, table, new Screening(model, table));
        int patients = (int)rows.Complete.Total();
        var sample = new Sample(patients, 0, table.RowCount - patients, rows.Screening.MissingByColumn);
        return new CohortBuilder(model, rows).Assemble(sample, sampling ?? model.Sampling.Read(table));
    }

    private Cohort Assemble(Sample sample, SamplingDesign sampling)
    {
        double[] outcome = survival?.Outcome ?? rows.Reader.Numbers(model.Outcome.Tree, rows.Complete);
        return new Cohort(
            model,
            rows.Reader.Table,
            sample with
            {
                Events = survival?.FollowUp.Events ?? Maybe.None<int>(),
                Censored = survival?.FollowUp.Censored ?? Maybe.None<int>(),
                Clusters = sampling.Clusters is null ? Maybe.None<int>() : sampling.Units,
                EffectivePatients = sampling.IsWeighted
                    ? sampling.Weights.Times(rows.Complete).EffectiveSize()
                    : Maybe.None<double>(),
            },
            rows.Complete,
            outcome,
            [.. model.Stages.Where(stage => stage.IsFaced).Select(stage => Assemble(stage, outcome))],
            [.. model.Stages.SelectMany(Dropouts)]
        )
        {
            Sampling = sampling,
            FollowUp = survival?.FollowUp,
        };
    }

    private StageData Assemble(BoundStage stage, double[] outcome)
    {
        double[] active = rows.Active(stage);
        var formulas = new FormulaReader(rows.Reader, active);
        double spread = ProblemException.At(stage.Title, () => Spread(outcome, active));
        double tie = TieShare * (stage.Source.Link == Link.Logit ? 1 : spread);
        Treatment treatment = stage.Dose is null ? Options(stage, active, tie) : Part("dose", () => Doses(stage, active, tie));

        // Columns are not centred for a learner or a selection, nor where a coefficient must mean the same at every stage.
        FlexibleParts flexible = stage.Source.Flexible;
        bool parametric = !flexible.HasFlag(FlexibleParts.QFunction) && !stage.HasCandidates;
        return new StageData
        {
            Stage = stage,
            Active = active,
            Treatment = treatment,
            Main = Part("main", () => formulas.Basis(stage.Main, parametric)),
            Contrast = Part("contrast", () => formulas.Basis(stage.Contrast, parametric && stage.Source.Shared.Count == 0)),
            Curvature = stage.Dose is null ? null : Part("curvature", () => formulas.Basis(stage.Curvature, conditioned: true)),
            Time = survival?.Of(stage),
            Offset = stage.Main.Offsets.Aggregate(treatment.Zeros, (sum, offset) => sum.Plus(formulas.Numbers(offset.Tree))),
            Precision = stage.Variance is { } variance
                ? Part("variance", () => Precision(formulas.Numbers(variance.Tree), active))
                : active,
            Propensity = stage.Propensity is { } terms
                ? Part("propensity", () =>
                    formulas.Basis(terms, !flexible.HasFlag(FlexibleParts.Propensity) && !stage.HasCandidates)
                )
                : null,
            KnownProbabilities =
                stage.KnownProbabilities.Count == 0
                    ? null
                    : Part("propensity", () => DesignPropensities.Read(stage, rows.Reader, treatment)),
        };

        T Part<T>(string key, Func<T> read) => ProblemException.At($"{stage.Title}, {key}", read);
    }

    private Treatment Options(BoundStage stage, double[] active, double tie)
    {
        Presence presence = rows.PresenceAt(stage);
        double[][] received =
        [
            .. stage.Arms.Select(option => rows.Marked(row => active[row] != 0 && presence.Received[row] == option)),
        ];
        double[][] feasible =
        [
            .. stage.Arms.Select(option =>
                stage.Feasible[option] is null ? active : rows.Marked(row => active[row] != 0 && presence.Feasible[option][row])
            ),
        ];
        return new Treatment(active, received, feasible, model.Direction, tie);
    }

    private Treatment Doses(BoundStage stage, double[] active, double tie)
    {
        Dosing dosing = stage.Dose!.Read(stage, rows.Reader, active);
        return new Treatment(active, Dosing.Code(dosing.Received, active), [], model.Direction, tie) { Dosing = dosing };
    }

    private double Spread(double[] outcome, double[] active)
    {
        // Beyond these, squares overflow or vanish.
        const double Largest = 1e100;
        const double Smallest = 1e-100;
        double[] known = survival?.FollowUp.Uncensored ?? active;
        double[] values = [.. outcome.Where((_, row) => active[row] * known[row] != 0)];
        if (values.Length == 0)
        {
            throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                "Every patient who faced this decision was censored, so nothing is known of its effect."
            );
        }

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

    private double[] Precision(double[] variance, double[] active) => Vectors.Of(rows.Size, row => active[row] == 0 ? 0
            : variance[row] > 0 && double.IsFinite(1 / variance[row]) ? 1 / variance[row]
            : throw ProblemException.Data(
                $"It must be positive, but is {Numerals.Rounded(variance[row])} in {rows.Reader.Table.DescribeRow(row)}."
            ));

    private IEnumerable<DropoutData> Dropouts(BoundStage stage) =>
        stage
            .DropoutModels.Where(dropout => rows.LosesSomebody(stage, dropout.Group))
            .Select(dropout => ProblemException.At($"{stage.Title}, dropout", () => rows.Dropout(stage, dropout)));
}
