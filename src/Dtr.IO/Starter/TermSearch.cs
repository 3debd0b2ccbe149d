using Dtr.Core;

namespace Dtr.IO;

/// <summary>Forward selection: adds the terms that the data plainly ask for, and warns of each such term that it cannot add.</summary>
internal sealed class TermSearch(TrialFits trials)
{
    /// <summary>The significance level for adding a term, which Bonferroni's correction shares among those of its kind.</summary>
    private const double FalseAlarm = 0.01;

    /// <summary>The same for a warning.</summary>
    private const double FalseWarning = 1e-3;

    /// <summary>The level for a single test that was planned.</summary>
    private const double Usual = 0.05;

    private const int MostPasses = 20;

    /// <summary>Roughly the multiplications of all the tests together, which keeps a file of dozens of stages from taking minutes.</summary>
    private const double MostWork = 2e10;

    private readonly HashSet<(int Stage, string Term, bool InContrast)> unfitted = [];
    private readonly List<Note> notes = [];
    private double work;

    public IReadOnlyList<Note> Notes => notes;

    /// <summary>Each pass fits the model once, and adds each stage's clearest term.</summary>
    public StageGuess[] AddWhatMatters(StageGuess[] stages)
    {
        Dictionary<int, List<Finding>> findings = [];
        bool isDone = false;
        for (int pass = 0; !isDone && trials.Screens(stages) is { } screens; pass++)
        {
            findings = screens
                .Where(_ => work < MostWork)
                .ToDictionary(
                    screen => screen.Data.Stage.Number - 1,
                    screen => Examine(stages[screen.Data.Stage.Number - 1], screen)
                );

            // Main comes first, since a curve that it lacks can pass for a change in the effect.
            List<Finding> chosen =
            [
                .. findings
                    .Values.Select(own =>
                        own.Where(each => each.Obstacle is null).OrderBy(each => (each.InContrast, each.PValue)).FirstOrDefault()
                    )
                    .OfType<Finding>(),
            ];
            bool isSpent = pass == MostPasses || work >= MostWork || !trials.CanTry;
            isDone = isSpent || chosen.Count == 0;
            stages = isDone ? stages : Add(stages, chosen);
            notes.AddRange(
                isSpent
                    ? [Note.Info("The search for terms stopped at its limit, so the formulas may lack some that matter.")]
                    : []
            );
        }

        notes.AddRange(Omissions(stages, findings.Values.SelectMany(own => own)));
        return DropIdleDefaults(stages);
    }

    /// <summary>One warning for each reason, which names every term and stage that it applies to.</summary>
    private static IEnumerable<Note> Omissions(StageGuess[] stages, IEnumerable<Finding> findings) =>
        from finding in findings
        where finding.PValue < FalseWarning
        orderby finding.InContrast descending, finding.PValue
        group finding by finding.Obstacle
            ?? "the search for terms stopped at its limit. Add what matters to the formulas" into shared
        let facts = shared
            .DistinctBy(each => each.Term.Text)
            .GroupBy(each => each.InContrast ? $"the effect of {stages[each.Stage].Decision.Treatment.Name}" : each.Predicts)
            .Select(alike =>
                $"{Listing.Of(alike.Select(each => each.Name))} {(alike.Count() == 1 ? "predicts" : "predict")} {alike.Key}"
            )
        let titles = shared
            .Select(each => each.Stage)
            .Distinct()
            .Order()
            .Select(stage => $"stage {stage + 1} ({stages[stage].Decision.Treatment.Name})")
        select Note.Warning(
            $"The rule may be wrong at {Listing.Of(titles)}: {string.Join("; ", facts)}. The model leaves that out, since {shared.Key}.",
            Doubt.Rule
        );

    private List<Finding> Examine(StageGuess stage, StageScreen screen)
    {
        int index = screen.Data.Stage.Number - 1;
        List<Finding> findings = [];
        foreach (IGrouping<bool, StarterTerm> kind in stage.Candidates.GroupBy(term => term.Covariate is null))
        {
            int tests = kind.Count();
            foreach (StarterTerm term in kind)
            {
                if (!stage.Main.Contains(term.Text))
                {
                    // Predicting treatment alone counts for a column, which may confound more weakly than the outcome's test can tell;
                    // and for any term of a dose, whose model's shape the estimates rest on.
                    double outcome = screen.OnOutcome(term);
                    bool isColumn = screen.IsDose || (term.Covariate is not null && term.Covariate.Profile != stage.Previous);
                    double treatment = isColumn || tests * outcome < FalseAlarm ? screen.OnTreatment(term) : 1;
                    string name = stage.Decision.Treatment.Name;
                    findings.Add(
                        new Finding(index, term, InContrast: false, tests * Math.Min(outcome, 2 * treatment))
                        {
                            Confounds = Math.Max(outcome, treatment) < Usual,
                            JoinsPropensity = treatment < FalseAlarm && HasRoomInPropensity(screen, term),
                            Predicts =
                                treatment >= Usual ? "the outcome"
                                : outcome >= Usual ? name
                                : $"both {name} and the outcome",
                        }
                    );
                }

                if (!stage.Contrast.Contains(term.Text))
                {
                    findings.Add(new Finding(index, term, InContrast: true, tests * screen.OnEffect(term)));
                }
                else if (screen.IsDose && !stage.Curvature.Contains(term.Text))
                {
                    double pValue = stage.Contrast.Count * screen.OnCurvature(term);
                    findings.Add(new Finding(index, term, InContrast: true, pValue) { InCurvature = true });
                }
            }
        }

        List<Finding> plain =
        [
            .. findings
                .Where(each => each.PValue < FalseAlarm)
                .Select(each => each with { Obstacle = Obstacle(each, stage, screen) }),
        ];
        work += screen.Work;
        return plain;
    }

    private static bool HasRoomInPropensity(StageScreen screen, StarterTerm term) =>
        (screen.Data.Propensity!.Width + term.Columns.Count) * StageGuess.PatientsPerCoefficient <= screen.SmallestArm;

    /// <summary>Why a term that matters cannot be added, and what to do; null if it can.</summary>
    private string? Obstacle(Finding finding, StageGuess stage, StageScreen screen)
    {
        StarterTerm term = finding.Term;
        int lacking = screen.Lacking(term);
        int coefficients =
            screen.Coefficients + (term.Columns.Count * (finding.InContrast && !screen.IsDose ? screen.Data.Arms - 1 : 1));
        bool hasRoom =
            coefficients * StageGuess.PatientsPerCoefficient <= screen.Uncensored * (screen.Size - lacking)
            && (
                !finding.InContrast
                || (screen.Data.Contrast.Width + term.Columns.Count) * StageGuess.PatientsPerCoefficient
                    <= screen.Uncensored * screen.SmallestArm
            );

        // Dropping patients risks less than leaving out a confounder or a modifier, as long as most of them remain.
        double kept = (screen.Size - lacking) / (trials.Share * stage.Decision.Patients.Length);
        bool dropsTooMany = lacking > 0 && kept < (finding.Confounds || finding.InContrast ? 0.5 : 1 - StageGuess.MostMissing);
        string formula =
            finding.InCurvature ? "curvature"
            : finding.InContrast ? "contrast and main"
            : "main";
        return term.Covariate?.Obstacle
            ?? (
                dropsTooMany
                    ? $"{Numerals.Percent((double)lacking / screen.Size)} of the patients lack {finding.Name}. Add it to {formula}, which drops them unless you impute it"
                : !hasRoom
                    ? $"there would be fewer than ten patients for each coefficient. Add it to {formula} in place of a term that matters less, or with --small-sample"
                : unfitted.Contains((finding.Stage, term.Text, finding.InContrast))
                    ? $"it could not be fitted beside the other terms. Add it to {formula} in place of one that it overlaps"
                : null
            );
    }

    private StageGuess[] Add(StageGuess[] stages, List<Finding> chosen)
    {
        static StageGuess[] With(StageGuess[] stages, Finding finding) =>
            [.. stages.Select((stage, index) => index == finding.Stage ? finding.AddedTo(stage) : stage)];

        StageGuess[] all = chosen.Aggregate(stages, With);
        if (chosen.Count > 1 && trials.Fits(all))
        {
            return all;
        }

        foreach (Finding finding in chosen)
        {
            // A term that separates the propensity still adjusts for confounding in main.
            Finding? fitted = new[] { finding, finding with { JoinsPropensity = false } }
                .Distinct()
                .FirstOrDefault(each => trials.CanTry && trials.Fits(With(stages, each)));
            if (fitted is null)
            {
                unfitted.Add((finding.Stage, finding.Term.Text, finding.InContrast));
            }
            else
            {
                stages = With(stages, fitted);
            }
        }

        return stages;
    }

    /// <summary>The latest measure is in a contrast for want of anything better, so it goes if others plainly matter and it does not.</summary>
    private StageGuess[] DropIdleDefaults(StageGuess[] stages)
    {
        StarterTerm?[] defaults = [.. stages.Select(stage => stage.Suggested.Count > 0 ? stage.Default : null)];
        StageGuess Without(int index) =>
            defaults[index] is { } term
                ? stages[index] with
                {
                    Contrast = [.. stages[index].Contrast.Except([term.Text])],
                }
                : stages[index];

        if (
            defaults.All(term => term is null)
            || trials.Screens([.. stages.Select((_, index) => Without(index))]) is not { } screens
        )
        {
            return stages;
        }

        StageGuess[] pruned = [.. stages];
        foreach (StageScreen screen in screens)
        {
            int index = screen.Data.Stage.Number - 1;
            pruned[index] = defaults[index] is { } term && screen.OnEffect(term) > Usual ? Without(index) : stages[index];
        }

        return trials.Fits(pruned) ? pruned : stages;
    }

    /// <summary>A term that a stage, counted from 0, lacks in main or in its contrast, with its Bonferroni p-value.</summary>
    private sealed record Finding(int Stage, StarterTerm Term, bool InContrast, double PValue)
    {
        /// <summary>Whether it predicts both the treatment and the outcome.</summary>
        public bool Confounds { get; init; }

        public bool JoinsPropensity { get; init; }

        /// <summary>Whether the contrast has the term already, and a dose's curvature is what lacks it.</summary>
        public bool InCurvature { get; init; }

        public string Predicts { get; init; } = "";

        public string? Obstacle { get; init; }

        public string Name => Term.Covariate is { Obstacle: not null } column ? column.Profile.Name : Term.Text;

        public StageGuess AddedTo(StageGuess stage)
        {
            if (InCurvature)
            {
                return stage with
                {
                    Curvature = [.. stage.Curvature, Term.Text],
                    Default = stage.Default?.Text == Term.Text ? null : stage.Default,
                };
            }

            bool replaces = Term.ReplacesMargins;
            return stage with
            {
                Main = InContrast && !replaces ? stage.Main : [.. Term.AddedTo(stage.Main)],
                Contrast = InContrast ? [.. Term.AddedTo(stage.Contrast)] : stage.Contrast,
                Propensity = JoinsPropensity ? [.. Term.AddedTo(stage.Propensity)] : stage.Propensity,
                Suggested = InContrast ? [.. stage.Suggested, Term.Text] : stage.Suggested,
                Default = InContrast && Term.Margins.Any(margin => margin.Text == stage.Default?.Text) ? null : stage.Default,
            };
        }
    }
}
