namespace Dtr.Core;

/// <summary>The best shallow tree at each stage, by exact search on doubly robust scores (Zhou, Athey and Wager 2023).</summary>
internal sealed class PolicyTree : ValueSearch
{
    public override Method Method => Method.PolicyTree;

    public override string Key => "policy-tree";

    public override string Title => "Policy tree";

    public override IReadOnlyList<MethodOption> Options => [MethodOption.TreeSearch];

    public override RuleClass Rules { get; } = new Trees();

    protected override string Class => "tree of its depth in the contrast's terms";

    public override IEnumerable<Note> Check(Cohort cohort, Solution? solution, Func<BoundStage, string, bool> predictsTreatment)
    {
        List<(BoundStage Stage, TreeRule Tree)> trees =
        [
            .. (solution?.Stages ?? []).Select(stage => (stage.Data.Stage, (TreeRule)stage.Rule!.Definition)),
        ];
        return
        [
            .. OnShortcuts(trees),
            .. OnSmallLeaves(trees),
            .. OnNoRoomToSplit(solution),
            .. base.Check(cohort, solution, predictsTreatment),
        ];
    }

    private static IEnumerable<Note> OnShortcuts(List<(BoundStage Stage, TreeRule Tree)> trees) =>
        StageFindings.Warn(
            from each in trees
            where each.Tree.Shortcuts.Count > 0
            select (each.Stage, $"The search was approximate: {string.Join("; ", each.Tree.Shortcuts)}."),
            "A better tree of this depth may exist.",
            Doubt.Rule
        );

    private static IEnumerable<Note> OnSmallLeaves(List<(BoundStage Stage, TreeRule Tree)> trees) =>
        StageFindings.Warn(
            from each in trees
            let fewest = each.Tree.Root.Nodes().OfType<RuleLeaf>().Min(leaf => leaf.Patients)
            where each.Tree.Root is RuleSplit && fewest < Subgroups.Few
            select (each.Stage, $"A leaf of the tree holds only {Numerals.Count(fewest, "patient")}."),
            "Its advice may well be chance. Ask for larger leaves (--min-leaf), or a smaller --depth.",
            Doubt.Evidence
        );

    private static IEnumerable<Note> OnNoRoomToSplit(Solution? solution) =>
        StageFindings.Warn(
            from stage in solution?.Stages ?? []
            let least = solution!.Induction.Options.PolicyTree.MinLeaf
            let patients = stage.Data.Rows.Count(row => solution!.Nuisance.Weights[row] > 0)
            where patients / 2 < least
            select (
                stage.Data.Stage,
                $"No split was possible, since {Numerals.Count(patients, "patient")} cannot fill two leaves of {Numerals.Exact(least)}."
            ),
            "The rule is therefore the same for everyone. Ask for a smaller --min-leaf.",
            Doubt.Rule
        );

    private sealed class Trees : RuleClass
    {
        public override SearchedRule Find(SearchProblem problem, SearchWatch watch, CancellationToken cancellation)
        {
            List<TreeFeature> features = TreeFeature.Of(problem.Cohort, problem.Stage);
            TreeSearchOptions options = OptionsOf(problem) with
            {
                Threads = watch.Threads,
                Progress = watch.Next(),
                Cancellation = cancellation,
            };
            FoundTree found = PolicyTreeSearch.Find(Patients(problem, features), options);
            return new TreeRuleBuilder(problem.Stage, features).Build(found, options);
        }

        public override double Seconds(SearchProblem problem) => PolicyTreeSearch.Seconds(Patients(problem), OptionsOf(problem));

        public override string Remedy(SearchProblem problem, double seconds)
        {
            const string Exact = "A smaller --depth, or fewer terms in contrast, is quicker and stays exact.";
            if (PolicyTreeSearch.Coarsened(Patients(problem), OptionsOf(problem), seconds) is not { } coarse)
            {
                return $"{Exact} --split-points and --lookahead make the search approximate, and quicker.";
            }

            string[] flags =
            [
                .. coarse.SplitPoints is { } points ? [$"--split-points {Numerals.Exact(points)}"] : Array.Empty<string>(),
                .. coarse.Lookahead is { } depth ? [$"--lookahead {Numerals.Exact(depth)}"] : Array.Empty<string>(),
            ];
            return $"{Exact} --split-points and --lookahead make the search approximate: "
                + $"with {string.Join(' ', flags)} it would take a few minutes at most.";
        }

        private static ScoredPatients Patients(SearchProblem problem, List<TreeFeature>? features = null) =>
            problem.With([.. (features ?? TreeFeature.Of(problem.Cohort, problem.Stage)).Select(feature => feature.Column)]);

        private static TreeSearchOptions OptionsOf(SearchProblem problem)
        {
            PolicyTreeOptions asked = problem.Options.PolicyTree;
            return new TreeSearchOptions(asked.Depth)
            {
                LeastLeaf = asked.MinLeaf,
                SplitPoints = asked.SplitPoints.HasValue ? asked.SplitPoints.Value : null,
                Lookahead = asked.Lookahead.HasValue ? asked.Lookahead.Value : null,
            };
        }
    }
}
