using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// Looks for coefficients that rest on a few patients. Their residuals shrink by their leverage, so the sandwich understates the
/// variance by about the mean leverage, with each patient weighted by their share of that variance.
/// </summary>
internal static class ThinEvidence
{
    /// <summary>The mean leverage at which a contrast's interval is too narrow: that of a mean of ten patients.</summary>
    private const double Doubtful = 0.1;

    /// <summary>The same for a coefficient of main, on which no advice depends.</summary>
    private const double DoubtfulInMain = 0.2;

    /// <summary>The mean leverage that draws a warning even when no rare option or level accounts for it.</summary>
    private const double Severe = 0.5;

    /// <summary>With this many patients for each coefficient and no rare group, the leverages are not worked out.</summary>
    private const int Plenty = 200;

    public static IEnumerable<Note> Run(Solution solution, Sandwich sandwich)
    {
        IEnumerable<(BoundStage, string)> findings =
            from stage in solution.Stages.Index()
            let finding = Examine(solution, sandwich, stage.Index)
            where finding is not null
            select (stage.Item.Data.Stage, finding);
        string errors = solution.Induction.Options.Intervals.SmallSample
            ? "Even with the small-sample correction, the intervals and p-values are doubtful."
            : "The standard errors and p-values are too small: --small-sample corrects them in part.";
        return StageFindings.Warn(
            findings,
            $"{errors} Merge a rare option or level with another, or use fewer terms.",
            Doubt.Evidence
        );
    }

    private static string? Examine(Solution solution, Sandwich sandwich, int index)
    {
        StageSolution stage = solution.Stages[index];
        WorkingModel model = stage.FittedModel.Model;
        double patients = Vectors.Dot(stage.Data.Active, solution.Cohort.Uncensored);
        List<Subgroup> rare =
        [
            .. Subgroups
                .Of(solution.Cohort, stage.Data, solution.Nuisance.Weights)
                .Where(IsRare)
                .OrderBy(group => group.Patients),
        ];
        if (stage.QFunctions.Count > 0)
        {
            return rare.Count == 0 ? null : $"The learner has little to go on, since {rare[0]}.";
        }

        if (rare.Count == 0 && patients > Plenty * model.Count)
        {
            return null;
        }

        (double[] leverages, Design influences) = (sandwich.Leverages(index), sandwich.WeightedInstruments(index));
        Matrix<double> toEstimates = model.ToTerms * sandwich.Bread(index);
        List<(Subgroup? Group, int Coefficient)> thin = [];
        for (int coefficient = 0; coefficient < model.Count; coefficient++)
        {
            double[] influence = influences.Times(toEstimates.Row(coefficient).ToArray());

            // A patient's squared influence on a coefficient is their part of its variance.
            double[] shares = influence.Times(influence);
            double total = shares.Total();
            double leverage = Vectors.Dot(shares, leverages) / total;
            Subgroup? behind =
                leverage > (coefficient < model.MainCount ? DoubtfulInMain : Doubtful)
                    ? rare.Find(group => stage.Data.Rows.Where(row => group.Holds(row)).Sum(row => shares[row]) > total / 2)
                    : null;
            thin.AddRange(behind is not null || leverage > Severe ? [(behind, coefficient)] : []);
        }

        return Describe(thin, model);

        bool IsRare(Subgroup group) =>
            group.Patients > 0
            && (
                group.Patients < Subgroups.Few
                || (group.Patients < Subgroups.Few * group.Coefficients && group.Patients < patients / (2 * stage.Data.Arms))
            );
    }

    private static string? Describe(List<(Subgroup? Group, int Coefficient)> thin, WorkingModel model)
    {
        List<Subgroup> groups =
        [
            .. thin.OrderByDescending(each => each.Coefficient >= model.MainCount)
                .Select(each => each.Group)
                .OfType<Subgroup>()
                .Distinct(),
        ];
        if (groups.Count > 0)
        {
            return $"The evidence is thin, since {Listing.Of(groups.Select(group => group.ToString()))}.";
        }

        return thin.Count == 0
            ? null
            : $"So few patients determine {Listing.Of(thin.Select(each => model.Descriptions[each.Coefficient]))} that they are fitted almost exactly.";
    }
}
