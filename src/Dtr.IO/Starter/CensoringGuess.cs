using Dtr.Core;
using MathNet.Numerics.Distributions;

namespace Dtr.IO;

/// <summary>Chooses the terms of the Cox model for censoring, and a horizon at which its weights are mild.</summary>
internal sealed class CensoringGuess(SurvivalColumns columns, int[] rows)
{
    /// <summary>The significance level for adding a term, which Bonferroni's correction shares among those tried.</summary>
    private const double FalseAlarm = 0.01;

    private const int MostTerms = 5;

    private const int MostTested = 5_000;

    private readonly RiskSets sets = new(
        Array.ConvertAll(rows, row => columns.Time.Values[row]),
        Array.ConvertAll(rows, row => columns.Event.Seen[row])
    );

    public static Survival Of(SurvivalColumns columns, IReadOnlyList<StageGuess> stages, List<Note> notes)
    {
        StageGuess first = stages[0];
        List<Covariate> used = [.. first.Covariates.Where(each => first.Main.Contains(each.Text))];
        int[] rows =
        [
            .. columns.Rows.Where(row => first.Decision.Treatment.Has(row) && used.TrueForAll(each => each.Profile.Has(row))),
        ];
        rows = rows.Length > 0 ? rows : columns.Rows;
        double horizon = SafeHorizon.Of(columns, rows);
        int[] tested = Thinned.To(MostTested, rows);
        int censored = tested.Count(row => columns.Event.Seen[row] == 0 && columns.Time.Values[row] < horizon);
        List<Covariate> terms = new CensoringGuess(columns, tested).Predictors(
            Candidates(stages, rows),
            censored / StageGuess.PatientsPerCoefficient
        );
        if (terms.Count > 0 && new CensoringGuess(columns, rows).Fit(terms) is { } cox)
        {
            horizon = SafeHorizon.Of(columns, rows, cox);
        }
        else
        {
            terms = [];
        }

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

    /// <summary>Forward selection, with room for so many coefficients.</summary>
    private List<Covariate> Predictors(List<Covariate> candidates, int room)
    {
        double level = FalseAlarm / candidates.Count;
        List<Covariate> chosen = [];
        while (chosen.Count < MostTerms)
        {
            List<Covariate> plain =
            [
                .. from term in candidates
                where term.Width > 0 && chosen.Sum(each => each.Width) + term.Width <= room
                let pValue = PValue(chosen, term)
                where pValue < level
                orderby pValue
                select term,
            ];
            if (plain.Count == 0)
            {
                break;
            }

            chosen.Add(plain[0]);
            candidates = [.. plain.Skip(1).Union(candidates.Except(chosen).TakeLast(MostTerms * MostTerms))];
        }

        return [.. chosen.OrderBy(term => term.Profile.Position)];
    }

    /// <summary>Wald's test of a term beyond some others.</summary>
    private double PValue(List<Covariate> known, Covariate term)
    {
        if (Fit([.. known, term]) is not { } cox)
        {
            return 1;
        }

        int start = cox.Coefficients.Length - term.Width;
        double[] own = cox.Coefficients[start..];
        return
            cox.Information.ScaledInverse().Block(start, term.Width, start, term.Width).TrySolve(own) is { } solved
            && Vectors.Dot(solved, own) is > 0 and < double.PositiveInfinity and var wald
            ? 1 - ChiSquared.CDF(term.Width, wald)
            : 1;
    }

    /// <summary>Null if the model has no finite estimate.</summary>
    private Cox? Fit(List<Covariate> terms)
    {
        double[] Centred(Func<int, double> column)
        {
            double[] values = Array.ConvertAll(rows, row => column(row));
            return values.Minus(Vectors.Filled(values.Length, values.Average()));
        }

        Design design = Design.Of(rows.Length, terms.SelectMany(term => term.Columns).Select(Centred));
        return (Results.Catch(() => Cox.Fit(sets, design, Vectors.Filled(rows.Length, 1))) as Success<Cox>)?.Value;
    }
}
