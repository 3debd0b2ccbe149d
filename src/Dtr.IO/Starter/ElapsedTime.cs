using Dtr.Core;

namespace Dtr.IO;

/// <summary>
/// The later a decision comes, the less time it can gain before the horizon, so the time so far always seems to change its effect. A line
/// through that fading effect crosses zero, and would reverse the advice to the patients who come late.
/// </summary>
internal static class ElapsedTime
{
    /// <summary>The z-score of a gain that is plain, though it is measured on the patients who suggested it.</summary>
    private const double PlainGain = 2.5;

    /// <summary>Takes the time so far out of each later contrast, unless the rule that reads it does plainly better.</summary>
    public static StageGuess[] Prune(StageGuess[] stages, TrialFits trials, List<Note> notes)
    {
        HashSet<ColumnProfile> baseline = [.. stages[0].Covariates.Select(covariate => covariate.Profile)];
        bool IsElapsed(StarterTerm term) =>
            term.Covariate is { IsMeasure: true, Profile: var column }
                ? !baseline.Contains(column) && (new SurvivalName(column.Name).MayBeTime || SurvivalTime.IsY(column.Column))
                : term.Margins.Any(IsElapsed);

        for (int index = stages.Length - 1; index > 0; index--)
        {
            StageGuess stage = stages[index];
            List<string> timed = [.. stage.Candidates.Where(IsElapsed).Select(term => term.Text).Intersect(stage.Contrast)];
            StageGuess[] pruned = [.. stages];
            pruned[index] = stage with
            {
                Contrast = [.. stage.Contrast.Except(timed)],
                Suggested = [.. stage.Suggested.Except(timed)],
            };
            StageScreen? Screen(StageGuess[] model) =>
                trials.Screens(model)?.Find(screen => screen.Data.Stage.Number == index + 1);
            if (
                timed.Count == 0
                || stage.Decision.Doses is not null
                || Screen(stages) is not { } with
                || Screen(pruned) is not { } without
                || with.GainOver(without) > PlainGain
            )
            {
                continue;
            }

            stages = pruned;
            notes.Add(
                Note.Info(
                    $"The contrast of {stage.Decision.Treatment.Name} leaves out {Listing.Of(timed)}: a late decision gains less before the horizon, "
                        + "but the data do not show that it calls for another option."
                )
            );
        }

        return stages;
    }
}
