namespace Dtr.Core;

/// <summary>The simulation studies of Schulte et al. (2014), run again.</summary>
/// <param name="Figures">Figures 1 to 6.</param>
/// <param name="Table">The study behind Table 1: one cell of the HIV scenario.</param>
/// <param name="Comparisons">Every number that the paper prints, in its order, Table 1's included.</param>
/// <param name="Remarks">Paragraphs on what was run and how agreement is judged.</param>
/// <param name="Seconds">The wall time of it all.</param>
internal sealed record Reproduction(
    ValueList<PaperFigure> Figures,
    Study Table,
    ValueList<PublishedNumber> Comparisons,
    ValueList<string> Remarks,
    double Seconds
);

/// <summary>A figure: a panel for each coefficient's MSE ratio (A over Q), and one for both methods' efficiencies.</summary>
/// <param name="Number">Its number in the paper.</param>
/// <param name="Title">What it shows.</param>
/// <param name="Caption">What was varied, and what the paper says of it beside what this run gives.</param>
/// <param name="Axis">The parameter along the horizontal axis.</param>
/// <param name="Study">The sweep, with Q-learning first and A-learning second.</param>
/// <param name="Pairs">The equivalently misspecified pairs of Figures 3 and 6; otherwise empty.</param>
internal sealed record PaperFigure(
    int Number,
    string Title,
    string Caption,
    string Axis,
    Study Study,
    ValueList<MisspecifiedPair> Pairs
);

/// <summary>A propensity coefficient and the outcome coefficient that is as easy to detect, with each one's mean t-statistic.</summary>
internal sealed record MisspecifiedPair(double Propensity, double Outcome, double PropensityStatistic, double OutcomeStatistic);

/// <summary>A number from the paper beside ours.</summary>
/// <param name="Section">Where it stands, as a heading: "Table 1".</param>
/// <param name="Quantity">What it is.</param>
/// <param name="Published">The number as printed.</param>
/// <param name="Ours">This run's.</param>
/// <param name="Agrees">Whether they are within the Monte Carlo error of both and the paper's rounding.</param>
internal sealed record PublishedNumber(string Section, string Quantity, string Published, MonteCarloFigure Ours, bool Agrees);
