using Dtr.Core;

namespace Dtr.Facade;

/// <summary>The words of the reproduction: what the paper finds in each figure, and what this run's numbers are.</summary>
internal static class PaperProse
{
    private static readonly string[] Faults =
    [
        "the propensity model is wrong",
        "the Q-function is wrong",
        "both models are wrong",
    ];

    private static readonly string[] Findings =
    [
        "Q-learning gains little for the intercept and much for the slope, most of all where the propensity model is right, and its regime is "
            + "slightly better",
        "the slope's MSE favours Q-learning near zero and A-learning further out, where Q-learning's regime is about 10% less efficient",
        "Q-learning has the smaller MSE when the misspecification is slight and A-learning when it is large, and bias costs more value than variance",
        "Q-learning has the smaller MSE for every coefficient, most of all where the propensity model is right, and the regimes differ little",
        "the methods differ little at stage 1; at stage 2, A-learning is far better for the S2 coefficient and Q-learning better for that of A1",
        "neither method is better throughout, and both regimes stay highly efficient and differ little",
    ];

    public static string Title(int figure) =>
        $"{(figure <= Faults.Length ? "One decision" : "Two decisions")}: {Faults[(figure - 1) % Faults.Length]}";

    public static string Caption(int figure, Study study, string axis)
    {
        IEnumerable<string> ratios = study
            .Cells[0]
            .Methods[1]
            .Contrast.Select((each, j) => $"stage {each.Stage} {each.Term}, {Ratios(study, j)}");
        StudyCell widest = study.Cells.MaxBy(cell => Math.Abs(Efficiency(cell, 0) - Efficiency(cell, 1)))!;
        return $"MSE ratios above 1 favour Q-learning. In the paper, {Findings[figure - 1]}. "
            + $"Here, at {axis} = -1, 0 and 1, the ratios are: {string.Join("; ", ratios)}. "
            + $"The efficiencies differ most at {axis} = {Numerals.Exact(widest[axis])}: {Numerals.Rounded(Efficiency(widest, 0), 3)} for "
            + $"Q-learning and {Numerals.Rounded(Efficiency(widest, 1), 3)} for A-learning.{Departure(figure, study)}";
    }

    public static ValueList<string> Remarks(StudyOptions options) =>
        [
            $"This is section 6 of Schulte, Tsiatis, Laber and Davidian (2014), Statistical Science 29(4), run again with "
                + $"{Numerals.Count(options.Replicates, "replicate")} in each cell. The cells of a figure share their random numbers. Regimes are valued "
                + "on fresh simulated patients.",
            $"A published number agrees with ours when they differ by no more than the paper's rounding plus {PublishedNumbers.ToleratedErrors} standard "
                + "errors of the difference. The paper gives no Monte Carlo errors, so its own are taken to be ours at 10,000 replicates. The figures' "
                + "points are not printed in the paper, so each caption sets its findings beside this run's numbers. Its text gives the range "
                + "-1 to 1 for the propensity coefficients, and we use the same for the outcome coefficients.",
            "The equivalently misspecified pairs of Figures 3 and 6 are our own construction, since the paper leaves its to a supplement. For each "
                + $"propensity coefficient we generate {Numerals.Count(Misspecification.DataSets, "data set")}, and fit the full logistic and linear "
                + "models, each with its squared term. The outcome coefficient is the one whose mean t-statistic equals the propensity coefficient's. "
                + "Its standard error does not depend on its value, so that mean is the coefficient times the mean reciprocal standard error.",
        ];

    /// <summary>Says so when Figure 3 goes against the paper's finding for large misspecification.</summary>
    private static string Departure(int figure, Study study) =>
        figure == 3 && new[] { study.Cells[0], study.Cells[^1] }.Any(cell => cell.Methods[1].Contrast[1].MseRatio.Value.Value > 1)
            ? " This differs from the paper's account: at the largest misspecification, the slope's MSE favours Q-learning again. "
                + "The pairs are ours, and may not be the paper's."
            : "";

    private static double Efficiency(StudyCell cell, int method) => cell.Methods[method].Efficiency.Value.Value;

    private static string Ratios(Study study, int coefficient)
    {
        string[] ratios =
        [
            .. study.Cells.Select(cell => Numerals.Rounded(cell.Methods[1].Contrast[coefficient].MseRatio.Value.Value, 3)),
        ];
        return $"{ratios[0]}, {ratios[ratios.Length / 2]} and {ratios[^1]}";
    }
}
