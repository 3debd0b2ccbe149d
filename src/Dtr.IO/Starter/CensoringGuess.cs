using Dtr.Core;
using MathNet.Numerics.Statistics;

namespace Dtr.IO;

/// <summary>Chooses a model of the censoring before the horizon, and a horizon at which its weights are mild.</summary>
internal sealed class CensoringGuess(int[] rows, ColumnProfile treatment)
{
    /// <summary>The significance level for adding a term, which Bonferroni's correction shares among those tried.</summary>
    private const double FalseAlarm = 0.01;

    /// <summary>The same for finding that a term's effect changes over time. It is the level at which a fit warns of that.</summary>
    private const double FalseMisfit = 1e-3;

    private const int MostTerms = 5;

    /// <summary>A covariate with at most so many values may divide the patients into strata.</summary>
    private const int MostLevels = 4;

    private const int SmallestStratum = 20;

    public static Survival Of(SurvivalColumns columns, IReadOnlyList<StageGuess> stages, List<Note> notes)
    {
        StageGuess first = stages[0];
        List<Covariate> used = [.. first.Covariates.Where(each => first.Main.Contains(each.Text))];
        int[] rows =
        [
            .. columns.Rows.Where(row => first.Decision.Treatment.Has(row) && used.TrueForAll(each => each.Profile.Has(row))),
        ];
        rows = rows.Length > 0 ? rows : columns.Rows;
        CensoringModel model = new CensoringGuess(rows, first.Decision.Treatment).Select(
            new CensoringModel(columns, rows, SafeHorizon.Of(columns, rows), []),
            Candidates(stages, rows)
        );
        double horizon = model.Horizon;
        List<CensoringTerm> terms = [.. model.Terms.OrderBy(term => term.Covariate.Profile.Position)];
        int followed = rows.Count(row => columns.Time.Values[row] >= horizon);
        notes.Add(
            Note.Info(
                $"Survival counts up to a horizon of {Numerals.Exact(horizon)}, which {Numerals.Count(followed, "patient")} reach. It is the longest round time "
                    + "that a tenth of them reach with mild censoring weights: a longer one leans on a few patients. If the protocol names a horizon, use that."
            )
        );
        return Survival.RestrictedMean(columns.Event.Text, columns.Time.Text, horizon) with
        {
            Censoring = new(terms.Count == 0 ? null : $"~ {string.Join(" + ", terms.Select(term => term.Text))}"),
            CoxToHorizon = terms.Exists(term => term.Stratum is null),
        };
    }

    /// <summary>The first treatment, and the baseline covariates that would drop nobody.</summary>
    private static List<Covariate> Candidates(IReadOnlyList<StageGuess> stages, int[] rows)
    {
        StageGuess first = stages[0];
        HashSet<string> reaching = [.. stages.SelectMany(stage => stage.Decision.Unchosen).SelectMany(group => group.Columns)];
        return
        [
            .. first.Covariates.Where(each =>
                each.IsRoutine
                && (first.Main.Contains(each.Text) || !reaching.Contains(each.Profile.Name))
                && Array.TrueForAll(rows, each.Profile.Has)
            ),
            Covariate.OfTreatment(first.Decision, rows),
        ];
    }

    /// <summary>Forward selection, the plainest term first.</summary>
    private CensoringModel Select(CensoringModel model, List<Covariate> candidates)
    {
        int tests = candidates.Count;
        List<Covariate> left = candidates.FindAll(each => each.Width > 0);
        while (model.Terms.Count < MostTerms && model.Censored >= Subgroups.Few)
        {
            CensoringModel? larger = (
                from covariate in left
                let pValue = model.PValue(covariate)
                where tests * pValue < FalseAlarm
                orderby pValue
                select Adding(model, covariate)
            ).FirstOrDefault(each => each is not null);
            if (larger is null)
            {
                break;
            }

            model = larger;
            left.Remove(model.Terms[^1].Covariate);
        }

        // A later term may say all that an earlier one did, and each needless one splits the strata further.
        foreach (CensoringTerm term in model.Terms.SkipLast(1))
        {
            model = model.Without(term) is { } smaller && tests * smaller.PValue(term.Covariate) >= FalseAlarm ? smaller : model;
        }

        return model.Terms.Where(term => term is { Stratum: null, Covariate.Width: 1 }).Aggregate(model, SplitIfMisfit);
    }

    /// <summary>Strata assume nothing of an effect over time, so the treatment always has them, and another column does if they cost no follow-up.</summary>
    private CensoringModel? Adding(CensoringModel model, Covariate covariate)
    {
        ColumnProfile profile = covariate.Profile;
        bool isArm = profile == treatment && !profile.IsDose;
        CensoringModel? stratified =
            isArm || profile.Values.Count <= MostLevels
                ? Stratified(model, covariate, profile.Code, row => profile.Column[row])
                : null;
        if (stratified is not null && (isArm || stratified.Horizon == model.Horizon))
        {
            return stratified;
        }

        int coefficients = covariate.Width + model.Terms.Where(term => term.Stratum is null).Sum(term => term.Covariate.Width);
        CensoringModel? proportional =
            coefficients * StageGuess.PatientsPerCoefficient <= model.Censored
                ? model.With(new CensoringTerm(covariate, covariate.Text))
                : null;
        bool isBetter = proportional?.Horizon > stratified?.Horizon && proportional.PValue(covariate) >= FalseMisfit;
        return stratified is null || isBetter ? proportional : stratified;
    }

    /// <summary>A measure whose effect changes over time also divides the patients near its median.</summary>
    private CensoringModel SplitIfMisfit(CensoringModel model, CensoringTerm term)
    {
        Covariate measure = term.Covariate;
        if (!measure.IsMeasure || model.PValue(measure) >= FalseMisfit)
        {
            return model;
        }

        double[] values = Array.ConvertAll(rows, row => measure.Columns[0](row));
        (double low, double high) = (values.Quantile(0.4), values.Quantile(0.6));
        double cut = low < high ? DoseGuess.Roundest(low, high) : low;
        return Stratified(model, measure, $"{measure.Text} > {Numerals.Exact(cut)}", row =>
            Cell.Of(measure.Columns[0](row) > cut)
        ) ?? model;
    }

    private static CensoringModel? Stratified(CensoringModel model, Covariate covariate, string text, Func<int, Cell> level) =>
        model.With(new CensoringTerm(covariate, $"strata({text})", level)) is { SmallestStratum: >= SmallestStratum } stratified
            ? stratified
            : null;
}
