using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Makes a regime from a cohort's model and each stage's contrast, keeping nothing of the patients but their ranges.</summary>
internal static class RegimeBuilder
{
    /// <summary>The regime of a fit to <paramref name="data"/>, with what needs its patients: verified wording, support counts and a digest.</summary>
    public static Regime Checked(Solution solution, Sandwich sandwich, Table data)
    {
        Regime draft = From(solution, sandwich);
        double degrees = solution
            .Stages.Select((_, stage) => sandwich.ContrastDegrees(stage))
            .Append(sandwich.DegreesOfFreedom)
            .Min();
        return Checked(draft, degrees, solution.Cohort, [(data, solution.Cohort)]);
    }

    /// <summary>The regime of coefficients that are pooled over imputed data sets.</summary>
    /// <param name="stacked">The working models at those coefficients, on the rows of all the sets.</param>
    /// <param name="covariances">Each stage's total covariance, in the bases of those models.</param>
    /// <param name="degrees">The degrees of freedom of an advantage; null where they are too few for an interval.</param>
    /// <param name="imputed">The sets.</param>
    public static Regime Pooled(
        Solution stacked,
        IReadOnlyList<Matrix<double>> covariances,
        double? degrees,
        ImputedCohorts imputed
    )
    {
        IEnumerable<ContrastDefinition> contrasts = stacked.Stages.Zip(covariances, (stage, covariance) =>
            Parametric(stage.Data, stage.FittedModel.Model, stage.Estimates, degrees is null ? null : covariance)
        );
        Regime draft = From(stacked.Cohort, stacked.Induction.Options, [.. contrasts]);
        return Checked(draft, degrees ?? double.PositiveInfinity, stacked.Cohort, [.. imputed.Data.Tables.Zip(imputed.Cohorts)]);
    }

    /// <summary>Adds the wording, the support counts and the digests.</summary>
    /// <param name="draft">The regime.</param>
    /// <param name="degrees">Of the one t distribution behind all its intervals.</param>
    /// <param name="cohort">The histories for which its wording must hold.</param>
    /// <param name="sets">Each data set that it was fitted to. The first gives the support, which must count each patient once.</param>
    private static Regime Checked(Regime draft, double degrees, Cohort cohort, IReadOnlyList<(Table Data, Cohort Cohort)> sets)
    {
        Cohort counted = sets[0].Cohort;
        ValueList<string> columns = [.. draft.Definition.Inputs.Select(input => input.Name).Union(cohort.Model.OutcomeColumns)];
        return Regime.Create(
            draft.Definition with
            {
                DegreesOfFreedom = degrees,
                Rules = [.. draft.Deciders.Select(Check)],
                FittedTo = new DataDigest(
                    columns,
                    [.. sets.SelectMany(set => DataDigest.Of(columns, set.Data, set.Cohort.Table).Digests)]
                ),
            }
        );

        RuleDefinition Check(Decider decider)
        {
            StageData? stage = cohort.Stages.FirstOrDefault(own => own.Stage.Number == decider.Number);
            HashSet<string> read = [.. decider.Inputs.SelectMany(input => input.Tree.ColumnNames())];
            Table histories = cohort.Table with
            {
                Columns = [.. cohort.Table.Columns.Where(column => read.Contains(column.Name))],
            };
            var patients = new Witnesses(decider, draft.Layout.Reader(histories), stage?.Rows ?? []);
            HashSet<string> tailoring = [.. (decider.Contrast?.Inputs ?? []).SelectMany(input => input.Tree.ColumnNames())];
            return decider.Rule with
            {
                Words = RuleWords.Of(decider, patients, draft.Definition.Parameters),
                Support = stage is null
                    ? []
                    : new SupportBuilder(decider, counted.Stages[counted.IndexOf(stage.Stage)], counted.Table, tailoring).Build(),
            };
        }
    }

    /// <summary>The regime that a solution estimates. Without a sandwich its advantages have no intervals.</summary>
    public static Regime From(Solution solution, Sandwich? sandwich) =>
        From(
            solution.Cohort,
            solution.Induction.Options,
            [
                .. solution.Stages.Select(
                    (stage, index) =>
                        stage.Rule is { } searched ? searched.Definition
                        : stage.QFunctions.Count > 0
                            ? new FlexibleContrast(FlexibleStage.Features(stage.Data.Stage), stage.QFunctions)
                        : Parametric(
                            stage.Data,
                            stage.FittedModel.Model,
                            stage.Estimates,
                            sandwich?.Covers(index) == true ? sandwich.OfStage(index) : null
                        )
                ),
            ]
        );

    /// <summary>The regime with one of <paramref name="contrasts"/> for each of the cohort's stages.</summary>
    public static Regime From(Cohort cohort, FitOptions options, IReadOnlyList<ContrastDefinition> contrasts)
    {
        BoundModel model = cohort.Model;
        Dictionary<int, (StageData Data, ContrastDefinition Contrast)> fitted = cohort
            .Stages.Zip(contrasts)
            .ToDictionary(pair => pair.First.Stage.Number);
        ValueList<RegimeInput> inputs =
        [
            .. model
                .Stages.SelectMany(stage => Columns(stage).Append(stage.Treatment))
                .Select(column => new RegimeInput(column.Name, column.Kind, column.Time))
                .GroupBy(input => input.Name, (_, uses) => uses.MaxBy(use => use.Time)!),
        ];
        ValueList<RuleDefinition> rules =
        [
            .. model.Stages.Select(stage =>
                fitted.TryGetValue(stage.Number, out (StageData Data, ContrastDefinition Contrast) fit)
                    ? Rule(stage) with
                    {
                        Tie = fit.Contrast.IsEffect ? fit.Data.Treatment.Tie : 0,
                        Ranges = Ranges(cohort, fit.Data),
                        Contrast = fit.Contrast,
                    }
                    : Rule(stage)
            ),
        ];
        ValueList<Parameter> parameters =
        [
            .. model.Source.Parameters.Where(parameter => inputs.All(input => input.Name != parameter.Name)),
        ];
        return Regime.Create(
            new RegimeDefinition(
                model.Outcome.Text,
                model.Source.Goal,
                options.Method,
                options.Intervals.Level,
                inputs,
                parameters,
                rules
            )
            {
                Survival = model.Source.Survival.AsEnumerable().FirstOrDefault(),
                Codebook = cohort.Codebook.Only(inputs.Select(input => input.Name)),
                DegreesOfFreedom = cohort.Sampling.DegreesOfFreedom(options.Intervals),
            }
        );
    }

    /// <summary>The contrast of a working model, given all of its coefficients in terms and their covariance in its bases.</summary>
    public static ContrastDefinition Parametric(
        StageData data,
        WorkingModel model,
        double[] estimates,
        Matrix<double>? covariance
    )
    {
        BoundStage stage = data.Stage;
        (NonlinearForm? form, int skipped) = stage.Nonlinear is { Contrast: not null } nonlinear
            ? nonlinear.ForRegime()
            : (null, stage.Nonlinear?.MainCount ?? 0);
        int first = model.MainCount - (stage.Nonlinear?.MainCount ?? 0) + skipped;
        int count = model.Count - first;
        ValueList<double> coefficients = [.. estimates[first..]];
        ValueList<ValueList<double>> root = covariance is null
            ? []
            :
            [
                .. (model.ToTerms.Block(first, count, first, count) * covariance.Block(first, count, first, count).Root())
                    .ToRowArrays()
                    .Select(row => row.ToValueList()),
            ];
        return stage.Dose is not null ? DoseContrast.Of(data, coefficients, root)
            : form is null ? new LinearContrast(stage.Contrast.Coding, coefficients, root, model.Link)
            : new NonlinearContrast(form, coefficients, root, model.Link);
    }

    private static RuleDefinition Rule(BoundStage stage) =>
        new(
            stage.Treatment.Name,
            stage.Labels,
            stage.Eligible?.Text,
            [
                .. stage
                    .Labels.Zip(stage.Feasible)
                    .Where(pair => pair.Second is not null)
                    .Select(pair => new OptionExpression(pair.First, pair.Second!.Text)),
            ],
            stage.ArmLabels,
            Tie: 0,
            Ranges: [],
            Contrast: null
        );

    private static IEnumerable<ColumnValue> Columns(BoundStage stage) =>
        stage.Conditions.Concat(stage.History).SelectMany(expression => expression.Tree.Parts()).OfType<ColumnValue>();

    private static ValueList<ObservedRange> Ranges(Cohort cohort, StageData data)
    {
        // Text that is only compared, as an identifier might be, is not listed: that would copy patients into the regime.
        BoundStage stage = data.Stage;
        List<BoundStage> earlier = [.. cohort.Model.Stages.Take(stage.Number - 1)];
        HashSet<Expression> factors =
        [
            .. earlier.Where(other => other.Dose is null).Select(other => other.Treatment),
            .. new[] { stage.Main, stage.Contrast, stage.Curvature, stage.Propensity ?? Formula.None }
                .SelectMany(formula => formula.Variables)
                .Where(variable => variable.Shape == VariableShape.Factor)
                .Select(variable => variable.Source.Tree),
        ];
        return
        [
            .. Columns(stage)
                .Concat(earlier.Select(other => other.Treatment))
                .Distinct()
                .Where(column => column.Kind != ColumnKind.Text || factors.Contains(column))
                .Select(column => Range(cohort.Table.Find(column.Name)!, column.Kind, data, factors.Contains(column)))
                .OfType<ObservedRange>(),
        ];
    }

    private static ObservedRange? Range(Column column, ColumnKind kind, StageData data, bool isFactor)
    {
        // A number with only two values, such as 0 and 1, is described by them.
        int mostLevels = isFactor ? Limits.Levels : 2;
        var levels = new HashSet<Cell>();
        for (int row = 0; row < data.Size && levels.Count <= mostLevels; row++)
        {
            if (
                data.Active[row] != 0
                && column.ValueAs(kind, row) is var value
                && (value.Text is not null || double.IsFinite(value.Number))
            )
            {
                levels.Add(value);
            }
        }

        if (levels.Count > mostLevels)
        {
            return kind == ColumnKind.Text ? null : Extent(column, data);
        }

        ValueList<string> labels =
        [
            .. levels.Order(Comparer<Cell>.Create(LabelOrder.Compare)).Select(level => level.Label(kind)),
        ];
        return labels.Count == 0 ? null : new ObservedRange(column.Name, 0, 0, labels);
    }

    private static ObservedRange Extent(Column column, StageData data)
    {
        double[] numbers =
            column.Kind == ColumnKind.Text
                ? Vectors.Of(data.Size, row => column.ValueAs(ColumnKind.Number, row).Number)
                : column.Numbers;
        (double least, double greatest) = (double.PositiveInfinity, double.NegativeInfinity);
        double[] active = data.Active;
        for (int row = 0; row < numbers.Length; row++)
        {
            if ((numbers[row] < least || numbers[row] > greatest) && active[row] != 0 && double.IsFinite(numbers[row]))
            {
                (least, greatest) = (Math.Min(least, numbers[row]), Math.Max(greatest, numbers[row]));
            }
        }

        return new ObservedRange(column.Name, least, greatest, []);
    }
}
