namespace Dtr.Core;

/// <summary>Fills in what a bound model takes from its patients: each stage's arms, and each formula's coding.</summary>
internal sealed class ModelLearner(BoundModel model, ScreenedRows rows, ICollection<Note> notes)
{
    public const string OnTooManyTerms = "Use fewer terms, or have select = \"lasso\" choose among them.";

    public BoundModel Learn()
    {
        BoundModel learnt = model with
        {
            Stages = [.. model.Stages.Select(stage => Learn(LearnDropout(stage)))],
            Survival = LearnCensoring(),
        };
        if (learnt.Stages.Where(stage => !stage.HasCandidates).Sum(Coefficients) > Limits.Parameters)
        {
            throw ProblemException.Model(
                $"The stages together have more than the limit of {Numerals.Count(Limits.Parameters, "coefficient")}."
            );
        }

        return learnt;
    }

    private static int Coefficients(BoundStage stage)
    {
        int perArm = stage.Contrast.Coding.Terms.Count + (stage.Propensity?.Coding.Terms.Count ?? 0);
        return stage.Main.Coding.Terms.Count + stage.Curvature.Coding.Terms.Count + (Contrasts(stage) * perArm);
    }

    private static int Contrasts(BoundStage stage) => stage.Dose is null ? Math.Max(0, stage.Arms.Count - 1) : 1;

    private BoundSurvival? LearnCensoring() =>
        model.Survival is { Censoring: { } formula } survival
            ? survival with
            {
                Censoring = Learn("survival, censoring", formula, rows.Complete),
            }
            : model.Survival;

    private BoundStage LearnDropout(BoundStage stage)
    {
        var learner = new DropoutLearner(stage, rows, (formula, atRisk, remarks) =>
            Learn(stage, "dropout", formula, atRisk, remarks)
        );
        return stage with { DropoutModels = learner.Learn(notes) };
    }

    private BoundStage Learn(BoundStage stage)
    {
        double[] active = rows.Active(stage);
        if (active.Total() == 0)
        {
            string why =
                rows.PresenceAt(stage).Choosing.Contains(true) ? "no patient who faced it has complete data"
                : rows.PresenceAt(stage).Eligible.Contains(true) ? "nobody has two feasible options"
                : "nobody is eligible";
            notes.Add(Note.Info($"{stage.Title} is skipped: {why}."));
            return stage;
        }

        ValueList<int> arms =
        [
            .. Enumerable
                .Range(0, stage.Options.Count)
                .Where(option => rows.PresenceAt(stage).Feasible[option].Where((open, row) => open && active[row] != 0).Any()),
        ];
        if (arms.Count < 2 && stage.Dose is null)
        {
            throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                $"{stage.Title}: Every patient received '{stage.Labels[0]}', so there is nothing to compare it with."
            );
        }

        BoundStage learnt = stage with
        {
            IsFaced = true,
            Arms = arms,
            Main = Learn(stage, "main", stage.Main, active),
            Contrast = Learn(stage, "contrast", stage.Contrast, active),
            Curvature = Learn(stage, "curvature", stage.Curvature, active),
            Censoring = stage.Censoring is { } seen ? Learn(stage, "censoring", seen, rows.Reached(stage)) : null,
            Propensity = stage.Propensity is { } formula ? Learn(stage, "propensity", formula, active) : null,
            KnownProbabilities = ProblemException.At($"{stage.Title}, propensity", () =>
                DesignPropensities.PerOption(stage, arms)
            ),
        };
        if (stage.Dose is null)
        {
            ModelAdvice.OnFeasibility(learnt, rows.PresenceAt(stage), notes);
        }

        if (!stage.HasCandidates)
        {
            RequireEnoughPatients(learnt, (int)active.Total());
        }

        return learnt;
    }

    private static void RequireEnoughPatients(BoundStage stage, int patients)
    {
        // A shared coefficient is also estimated from other stages, and a learner has no coefficients.
        IEnumerable<string> contrast = stage.Contrast.Coding.Terms.Select(term => term.Name);
        int own =
            stage.Main.Coding.Terms.Count
            + stage.Curvature.Coding.Terms.Count
            + ((contrast.Count() - stage.Source.Shared.Count) * Contrasts(stage));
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
                    + $"main has {Listing.Of(stage.Main.Coding.Terms.Select(term => term.Name))}; contrast has {Listing.Of(contrast)}. "
                    + OnTooManyTerms
            );
        }
    }

    private Formula Learn(BoundStage stage, string key, Formula formula, double[] included, ICollection<Note>? remarks = null) =>
        Learn(
            $"{stage.Title}, {key}",
            formula,
            included,
            remarks,
            isCandidates: stage.HasCandidates && key is "main" or "contrast" or "propensity"
        );

    private Formula Learn(
        string place,
        Formula formula,
        double[] included,
        ICollection<Note>? remarks = null,
        bool isCandidates = false
    ) => ProblemException.At(place, () =>
        {
            var reader = new FormulaReader(rows.Reader, included);
            Formula learnt = CodingLearner.Learn(formula, reader.Values, LeadingLevels, remarks ?? notes);
            if (!isCandidates)
            {
                return Aliasing.Resolve(learnt, reader, included, place, remarks ?? notes);
            }

            // Candidates may be collinear, since the selection keeps no term that the others determine.
            return learnt.HasIntercept
                ? learnt
                : throw ProblemException.Model("select needs an intercept, which it always keeps. Remove the 0 or the - 1.");
        });

    /// <summary>A text treatment's options, and then a factor's own levels.</summary>
    private IEnumerable<Cell> LeadingLevels(Expression source) =>
        source is ColumnValue column && rows.Reader.Table.Find(column.Name)?.Levels is { } levels
            ? TreatmentOptions(source).Concat(levels.Select(Cell.Of))
            : TreatmentOptions(source);

    private ValueList<Cell> TreatmentOptions(Expression source) =>
        model.Stages.FirstOrDefault(earlier => source.Kind == ColumnKind.Text && earlier.Treatment == source)?.Options ?? [];
}
