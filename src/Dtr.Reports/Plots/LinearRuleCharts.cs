using Dtr.Core;
using MathNet.Numerics.Statistics;

namespace Dtr.Reports;

/// <summary>Plots of a searched linear rule: whom it gives each option, and how much each term counts. None if it uses no term.</summary>
internal static class LinearRuleCharts
{
    private const int MostDots = 800;
    private const int MostTerms = 15;

    public static IEnumerable<Chart> Of(Fit fit, int stage, StageDiagnostics patients)
    {
        StageFit fitted = fit.Stages[stage];
        ILookup<string, Coefficient> coefficients = fitted.Search.Value.Coefficients.ToLookup(each => each.Term);
        List<RuleTerm> terms =
        [
            .. patients
                .Covariates.Where(covariate => coefficients.Contains(covariate.Name))
                .Select(covariate => new RuleTerm(covariate.Name, covariate.Values, [.. coefficients[covariate.Name]]))
                .OrderByDescending(term => term.Size),
        ];
        return terms.Count == 0 || terms[0].Size == 0 ? [] : [Regions(fit, fitted, patients, terms), Weights(fit, fitted, terms)];
    }

    /// <summary>The patients, by the two terms that count most, indicators last; or by the only one, with a row for each option.</summary>
    private static Chart Regions(Fit fit, StageFit fitted, StageDiagnostics patients, List<RuleTerm> terms)
    {
        terms = [.. terms.OrderBy(term => term.Values.Distinct().Take(3).Count() < 3)];
        List<int> drawn = Thinning.Evenly([.. Enumerable.Range(0, patients.Recommended.Length)], MostDots);
        string[] options = [.. fitted.Options.Select(option => fit.Codebook.Show(fitted.Treatment, option))];
        Point Place(int patient) =>
            new(terms[0].Values[patient], terms.Count > 1 ? terms[1].Values[patient] : patients.Recommended[patient]);

        Layer[] layers =
        [
            .. drawn
                .GroupBy(patient => patients.Recommended[patient])
                .OrderBy(given => given.Key)
                .Select(given => new Dots(Pen.OfOption(given.Key, $"give {options[given.Key]}"), [.. given.Select(Place)])),
        ];
        ChartAxis upward = terms.Count > 1 ? new(fit.Codebook.ShowTerm(terms[1].Name)) : new("") { Categories = options };
        return new Chart(
            $"{fit.Options.Method.Title()}: the option for each patient",
            new(fit.Codebook.ShowTerm(terms[0].Name)),
            upward,
            layers
        )
        {
            Remark =
                (terms.Count > 2 ? "The other terms blur the boundary. " : "")
                + (drawn.Count < patients.Recommended.Length ? $"Drawn: {Numerals.Count(drawn.Count, "patient")}." : ""),
        };
    }

    private static Chart Weights(Fit fit, StageFit fitted, List<RuleTerm> terms)
    {
        List<RuleTerm> shown = [.. terms.Take(MostTerms)];
        IEnumerable<Layer> layers = shown[0]
            .Coefficients.Select(
                (first, arm) =>
                    new Whiskers(
                        Pen.OfOption(
                            fitted.Options.IndexOf(first.Option.Value),
                            fit.Codebook.Show(fitted.Treatment, first.Option.Value)
                        ),
                        [.. shown.Select((term, row) => new Reading(row, term.Standardised[arm] / terms[0].Size))],
                        IsHorizontal: true
                    )
            );
        return new Chart(
            $"{fit.Options.Method.Title()}: how much each term counts",
            new ChartAxis("Coefficient times SD, as a share of the largest") { Includes = [-1, 1] },
            new ChartAxis("") { Categories = [.. shown.Select(term => fit.Codebook.ShowTerm(term.Name))] },
            [new Guide(Pen.Reference, 0, IsVertical: true), .. layers]
        )
        {
            Remark =
                $"{(fit.Model.Goal == Goal.Maximize ? "Above" : "Below")} 0, a larger value of the term favours that option over "
                + $"{fit.Codebook.Show(fitted.Treatment, FitTables.Reference(fitted))}.",
        };
    }

    /// <summary>A term of the rule, with its coefficient for each option but the reference.</summary>
    private sealed record RuleTerm(string Name, double[] Values, Coefficient[] Coefficients)
    {
        public double[] Standardised { get; } =
            Array.ConvertAll(Coefficients, each => each.Estimate.Value * Values.PopulationStandardDeviation());

        public double Size => Standardised.Max(Math.Abs);
    }
}
