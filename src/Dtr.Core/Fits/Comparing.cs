namespace Dtr.Core;

/// <summary>Compares regimes on the same patients. Every function is pure: the same arguments give the same result.</summary>
public static class Comparing
{
    /// <summary>Compares the regimes that a sequentially randomised trial embeds, of which there may be up to 64.</summary>
    public static Result<RegimeComparison> Embedded(FitOptions options, Model model, Table data) =>
        Results.Catch(() => Compare(options, model, named: null, data, CancellationToken.None));

    /// <summary>Compares from 2 to 64 given regimes.</summary>
    public static Result<RegimeComparison> Named(FitOptions options, Model model, IEnumerable<NamedRegime> regimes, Table data) =>
        Results.Catch(() => Compare(options, model, [.. regimes], data, CancellationToken.None));

    /// <summary>Compares the <paramref name="named"/> regimes, or the embedded ones when that is null.</summary>
    internal static RegimeComparison Compare(
        FitOptions options,
        Model model,
        IReadOnlyList<NamedRegime>? named,
        Table data,
        CancellationToken cancellation
    )
    {
        Check(options, model, named);
        (Model separated, Table table) = SharedColumns.Separate(model, data);
        NamedPolicies? policies = named is null
            ? null
            : new([.. named.Select(regime => (regime, regime.Policy(model, separated)))]);
        ImputedSets? sets = model.Imputation.HasValue ? ImputedLearning.Split(options, separated, table) : null;
        return Learning.Noting(separated, sets?.Tables[0] ?? table, policies, notes =>
        {
            ImputedCohorts? imputed = sets is null ? null : ImputedLearning.Prepare(separated, sets, notes, Prepare);
            Cohort cohort = imputed?.Stack ?? Prepare(separated, table, notes);
            List<Candidate> candidates = [.. policies?.Candidates ?? Enumerate(cohort, model, data, notes)];
            return new ComparisonBuilder(cohort, imputed, options, notes, cancellation).Build(model, candidates);
        });

        Cohort Prepare(Model plain, Table patients, List<Note> notes)
        {
            Cohort cohort = Learning.Prepare(options, plain, patients, notes, policies);
            notes.AddRange(policies?.Notes(patients, cohort) ?? []);
            return cohort;
        }
    }

    private static IEnumerable<Candidate> Enumerate(Cohort cohort, Model written, Table data, List<Note> notes)
    {
        List<EmbeddedRegime> regimes = EmbeddedRegimes.Of(cohort);
        ComparisonChecks.RequireStatedDesign(notes);
        notes.AddRange(ComparisonChecks.OnUndividedStages(cohort, data));
        return regimes.Select(regime => Candidate.Of(regime, written));
    }

    private static void Check(FitOptions options, Model model, IReadOnlyList<NamedRegime>? named)
    {
        Methods.Check(model, options);
        string? refused =
            options.Intervals.Kind != IntervalKind.Sandwich
                ? "bootstrap intervals: its means are regular, and its intervals come from the sandwich"
            : options.CrossFit ? "cross-fitted values, since its regimes are given and not learnt"
            : options.TreeDepth > 0 ? "summary trees: 'dtr evaluate' draws them"
            : null;
        if (refused is not null)
        {
            throw ProblemException.Usage($"A comparison of regimes has no {refused}.");
        }

        ModelRules.Require(
            model.HasWeightedValues,
            $"Regimes are compared by their weighted values. {ModelRules.WhyUnweighted(model)} 'dtr evaluate' gives a regime's plug-in value."
        );
        ModelRules.ForEachStage(model, CheckStage);
        if (named is { Count: < 2 or > EmbeddedRegimes.Most })
        {
            throw ProblemException.Usage(
                $"A comparison takes from 2 to {EmbeddedRegimes.Most} regimes, not {named.Count}. 'dtr evaluate' gives the value of one."
            );
        }

        if (named?.GroupBy(regime => regime.Name).FirstOrDefault(alike => alike.Count() > 1) is { } twice)
        {
            throw ProblemException.Usage($"Two regimes are called '{twice.Key}'. Give each once, under a name of its own.");
        }
    }

    private static void CheckStage(Stage stage)
    {
        if (!stage.Propensity.HasValue)
        {
            throw ProblemException.Model(
                "Comparing regimes needs a propensity at every stage: the probability of the randomisation, such as 0.5, or a formula such as \"~ age\"."
            );
        }

        if (stage.Select != Selector.None)
        {
            throw ProblemException.Model(
                "select does not combine with comparing regimes, whose errors would ignore it. Remove it."
            );
        }

        if (stage.Flexible.HasFlag(FlexibleParts.QFunction))
        {
            throw ProblemException.Model(
                "A flexible Q-function does not combine with comparing regimes, since its overfit would make the AIPW errors too small. Use formulas."
            );
        }
    }
}
