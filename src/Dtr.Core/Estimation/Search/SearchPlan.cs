namespace Dtr.Core;

/// <summary>What a fit's searches will cost, known before any starts: one for each stage, and as many again for each fold.</summary>
internal sealed class SearchPlan
{
    /// <summary>The seconds on one core that cross-fitted values may take when nobody asked for them.</summary>
    private const double MostSecondsUnasked = 120;

    /// <summary>A longer wait than this is announced.</summary>
    private const double LongWait = 20 * 60;

    /// <summary>The wait that the advice aims at.</summary>
    private const double ShortWait = 2 * 60;

    private readonly RuleClass rules;
    private readonly FitOptions options;

    // The last stage first, as they are searched.
    private readonly SearchProblem[] problems;
    private readonly double[] whole;
    private readonly double[] withoutFold;

    public SearchPlan(Cohort cohort, RuleClass rules, FitOptions options)
    {
        (this.rules, this.options) = (rules, options);
        problems = [.. cohort.Stages.Reverse().Select(stage => new SearchProblem(cohort, stage, cohort.Uncensored, options))];
        whole = Array.ConvertAll(problems, Seconds);
        withoutFold = Array.ConvertAll(problems, problem => Seconds(WithoutAFold(problem)));
        CrossFits =
            options.CrossFit
            || (
                options.Folds * withoutFold.Total() <= MostSecondsUnasked
                && cohort.Model.Stages.All(stage => stage.Source.Flexible == FlexibleParts.None)
            );
    }

    /// <summary>Whether the fit has cross-fitted values. A searched rule's other values are so optimistic that it has them unless they are slow.</summary>
    public bool CrossFits { get; }

    /// <summary>Each search's seconds on one core, in the order that they run.</summary>
    public IReadOnlyList<double> Costs =>
        [.. whole, .. Enumerable.Repeat(withoutFold, CrossFits ? options.Folds : 0).SelectMany(fold => fold)];

    /// <summary>A warning, if the searches would take long, that says how to shorten them.</summary>
    public IEnumerable<Note> Notices(int threads)
    {
        double wait = Costs.Sum() / threads;
        if (wait <= LongWait)
        {
            yield break;
        }

        int slowest = Array.IndexOf(whole, whole.Max());
        string remedy = rules.Remedy(problems[slowest], whole[slowest] * ShortWait / wait);
        yield return Note.Warning(
            $"This search may take {Duration(wait)} on {Numerals.Count(threads, "thread")}. {remedy}".TrimEnd()
        );
    }

    private static string Duration(double seconds)
    {
        const double Minute = 60;
        const double Hour = 60 * Minute;
        const double Day = 24 * Hour;
        const double Year = 365 * Day;
        return seconds switch
        {
            < 2 * Hour => About(10 * Math.Round(seconds / (10 * Minute)), "minute"),
            < 2 * Day => About(seconds / Hour, "hour"),
            < Year => About(seconds / Day, "day"),
            _ => "more than a year",
        };

        static string About(double count, string unit) => $"about {Numerals.Count((long)Math.Round(count), unit)}";
    }

    private double Seconds(SearchProblem problem) => ProblemException.At(problem.Stage.Stage.Title, () => rules.Seconds(problem));

    /// <summary>As many patients as a fit to the other folds has. Which they are hardly changes the cost.</summary>
    private SearchProblem WithoutAFold(SearchProblem problem)
    {
        double[] weights = [.. problem.Weights];
        foreach (int row in problem.Stage.Rows.Where((_, place) => (place + 1) % options.Folds == 0))
        {
            weights[row] = 0;
        }

        return problem with
        {
            Weights = weights,
        };
    }
}
