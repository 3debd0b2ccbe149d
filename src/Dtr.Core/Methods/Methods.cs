namespace Dtr.Core;

/// <summary>The register of methods, and the checks that a model suits one.</summary>
internal static class Methods
{
    public static IReadOnlyList<Estimator> All { get; } =
    [new QLearning(), new ALearning(), new Dwols(), new RegretLearning(), new PolicyTree(), new OutcomeWeightedLearning()];

    public static Estimator Estimator(this Method method) =>
        All.FirstOrDefault(each => each.Method == method) ?? throw ProblemException.Usage($"The method '{method}' is unknown.");

    public static string Key(this Method method) => method.Estimator().Key;

    public static string Title(this Method method) => method.Estimator().Title;

    /// <summary>Whether it searches for its rules, which then have no coefficients with errors.</summary>
    public static bool Searches(this Method method) => method.Estimator().Rules is not null;

    /// <summary>The options for one of several methods. What it does not take is left out if another takes it, and otherwise refused later.</summary>
    public static FitOptions For(this FitOptions options, Method method, IEnumerable<Method> among) =>
        among
            .SelectMany(other => other.Estimator().Options)
            .Except(method.Estimator().Options)
            .Aggregate(options with { Method = method }, (left, option) => option.Without(left));

    public static Method? Parse(string key) =>
        All.FirstOrDefault(each => key.Equals(each.Key, StringComparison.OrdinalIgnoreCase))?.Method;

    /// <summary>Refuses options that are out of range, and a model that the method cannot fit, as far as that shows without data.</summary>
    public static void Check(Model model, FitOptions options)
    {
        Estimator estimator = options.Method.Estimator();
        ModelRules.Check(model, options);
        CheckOptions(estimator, options);
        ModelRules.ForEachStage(model, stage =>
        {
            Require(estimator, ModelFeature.All.Where(feature => feature.IsWritten(model, stage)));
            if (estimator.UsesPropensity && !stage.Propensity.HasValue)
            {
                throw ProblemException.Model(
                    $"{estimator.Title} needs a propensity: a formula such as \"~ age\", or "
                        + (stage.Dose.HasValue ? "\"~ 1\" if the doses were randomised." : "a known probability such as 0.5.")
                );
            }
        });
    }

    /// <summary>The cohort as a method fits it. Refuses any feature that the method does not list.</summary>
    public static Cohort For(this Cohort cohort, Method method, ICollection<Note>? notes = null)
    {
        Estimator estimator = method.Estimator();
        List<(BoundStage, string)> unused = [];
        foreach (BoundStage stage in cohort.Model.Stages)
        {
            List<ModelFeature> features = [.. ModelFeature.Of(cohort.Model.Source, stage)];
            ProblemException.At(stage.Title, () => Require(estimator, features));
            unused.AddRange(features.Intersect(estimator.Unused).Select(feature => (stage, $"{Purpose(feature)} only;")));
        }

        StageFindings.Inform(unused, $"{estimator.Title} does not use it.").ToList().ForEach(note => notes?.Add(note));
        return estimator.Complete(cohort, notes ?? []);
    }

    private static void CheckOptions(Estimator estimator, FitOptions options)
    {
        if (MethodOption.All.Except(estimator.Options).FirstOrDefault(option => option.IsGiven(options)) is { } stray)
        {
            string takers = Listing.Of(All.Where(each => each.Options.Contains(stray)).Select(each => each.Title));
            throw ProblemException.Usage($"{stray.Name} is for {takers}, not {estimator.Title}.");
        }

        options.PolicyTree.Check();
    }

    private static void Require(Estimator estimator, IEnumerable<ModelFeature> features)
    {
        if (features.Except(estimator.Features).Except(estimator.Unused).FirstOrDefault() is { } feature)
        {
            throw ProblemException.Model($"{Purpose(feature)}, not {estimator.Title}{feature.Remedy}.");
        }
    }

    private static string Purpose(ModelFeature feature) =>
        $"{char.ToUpperInvariant(feature.Name[0])}{feature.Name[1..]} is for "
        + Listing.Of(All.Where(each => each.Features.Contains(feature)).Select(each => each.Title));
}
