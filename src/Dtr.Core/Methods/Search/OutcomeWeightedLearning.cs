namespace Dtr.Core;

/// <summary>
/// Outcome weighted learning (Zhao et al. 2012): a linear rule at each stage by weighted classification. The weights are differences
/// of doubly robust scores, as in Zhang et al. (2012), so the outcome's origin does not matter.
/// </summary>
internal sealed class OutcomeWeightedLearning : ValueSearch
{
    public override Method Method => Method.Owl;

    public override string Key => "owl";

    public override string Title => "OWL";

    public override IReadOnlyList<MethodOption> Options => [MethodOption.SummaryTree];

    public override RuleClass Rules { get; } = new LinearRules();

    protected override string Class => "rule that is linear in the contrast's terms, by way of a convex loss";

    /// <summary>Without an intercept in main, a constant added to the outcome would enter the scores.</summary>
    public override Cohort Complete(Cohort cohort, ICollection<Note> notes) => MainCompletion.WithIntercept(cohort, Title, notes);

    public override IEnumerable<Note> Check(
        Cohort cohort,
        Solution? solution,
        Func<BoundStage, string, bool> predictsTreatment
    ) =>
        [
            .. base.Check(cohort, solution, predictsTreatment),
            .. OnSkewedTerms(cohort),
            .. StageFindings.Inform(
                from stage in solution?.Stages ?? []
                where stage.Rule is { AllowsForCurvature: true }
                select (stage.Data.Stage, "The Q-function plainly lacks a curve in some covariate, or a product of two."),
                "The scores for OWL allow for that. The values would be more precise with such terms in main, as in ns(x, 3) or x:z."
            ),
        ];

    /// <summary>A few far values set a term's slope, which no move of the intercept repairs.</summary>
    private static IEnumerable<Note> OnSkewedTerms(Cohort cohort) =>
        StageFindings.Warn(
            from stage in cohort.Stages
            from feature in TreeFeature.Of(cohort, stage)
            where feature is { Column.IsFactor: false, Variables.Count: 1 }
            where IsVerySkewed([.. stage.Rows.Select(row => feature.Column.Values[row])])
            select (stage.Stage, $"{feature.Column.Name} is very skewed, or has an extreme value."),
            "A few patients may then bend the rule by OWL. Put its log in contrast, or use policy-tree, which needs only its order.",
            Doubt.Rule
        );

    /// <summary>An exponential variable has a skewness of 2. A rare indicator has more, but no transformation would help it.</summary>
    private static bool IsVerySkewed(double[] values)
    {
        const double MostSkewness = 4;
        if (!values.Distinct().Skip(2).Any())
        {
            return false;
        }

        double mean = values.Average();
        double deviation = Math.Sqrt(values.Average(value => Math.Pow(value - mean, 2)));
        return Math.Abs(values.Average(value => Math.Pow((value - mean) / deviation, 3))) > MostSkewness;
    }

    private sealed class LinearRules : RuleClass
    {
        /// <summary>The deal of the folds that choose the penalty, which is apart from every other.</summary>
        private const uint Round = 1_001;

        /// <summary>For each patient, fold and pair of coefficients: some Newton steps at each penalty.</summary>
        private const double SecondsPerProduct = 5e-8;

        /// <summary>What a patient's loss costs, in such products.</summary>
        private const double LossProducts = 40;

        public override bool IsSwayedByNoise => true;

        public override SearchedRule Find(SearchProblem problem, SearchWatch watch, CancellationToken cancellation)
        {
            Formula contrast = problem.Stage.Stage.Contrast;
            if (!contrast.Coding.HasIntercept)
            {
                throw ProblemException.Model("A rule by OWL always has an intercept, so take the 0 or the - 1 out of contrast.");
            }

            Design terms = new FormulaReader(problem.Cohort.Reader, problem.Stage.Active).Terms(contrast);
            ScoredPatients patients = problem.With([
                .. contrast
                    .Coding.Terms.Zip(terms.Columns, (term, column) => new SearchFeature(term.Name, column.Values))
                    .Skip(1),
            ]);
            var options = new LinearSearchOptions(problem.Cohort.Folds(problem.Options, Round))
            {
                Threads = watch.Threads,
                Cancellation = cancellation,
            };
            LinearRule rule = LinearRuleSearch.Find(patients, options);
            watch.Next()?.Report(1);
            return new SearchedRule(problem.ArmsBy(row => rule.OptionOf(patients, row)), Definition(rule, problem.Stage))
            {
                Penalty = rule.Penalty,
            };
        }

        public override double Seconds(SearchProblem problem)
        {
            double coefficients = problem.Stage.Contrast.Width * (problem.Stage.Arms - 1.0);
            double patients = Vectors.Dot(problem.Weights, problem.Stage.Active);
            return SecondsPerProduct * patients * problem.Options.Folds * ((coefficients * coefficients) + LossProducts);
        }

        /// <summary>The scores have a contrast's sign. A rule that uses no term asks nothing of a new patient.</summary>
        private static LinearContrast Definition(LinearRule rule, StageData stage)
        {
            Coding coding = stage.Stage.Contrast.Coding;
            bool isConstant = rule.Coefficients.All(arm => arm.Skip(1).All(coefficient => coefficient == 0));
            IEnumerable<double> coefficients = rule.Coefficients.SelectMany(arm => isConstant ? arm.Take(1) : arm);
            return new LinearContrast(
                isConstant ? new Coding([], [coding.Terms[0]]) : coding,
                [.. coefficients.Select(coefficient => stage.Treatment.Direction * coefficient)],
                CovarianceRoot: [],
                Link.Identity
            )
            {
                IsScore = true,
            };
        }
    }
}
