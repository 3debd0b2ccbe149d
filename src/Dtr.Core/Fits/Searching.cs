namespace Dtr.Core;

/// <summary>What a fit does before and after it searches for its rules.</summary>
internal static class Searching
{
    /// <summary>The notices of a long search. There are none for a fit that would fail, which reports that itself.</summary>
    public static ValueList<Note> Forecast(FitOptions options, Model model, Table data, int threads) =>
        Results.Catch(() => Notices(options, model, data, threads)).Match(notices => notices, _ => []);

    /// <summary>The induction with a watch that knows what searches to expect. Without one they have every core.</summary>
    public static Induction Watched(Induction induction, SearchWatch? watch)
    {
        if (induction.Estimator.Rules is not { } rules)
        {
            return induction;
        }

        watch?.Expect(new SearchPlan(induction.Cohort, rules, induction.Options).Costs);
        return induction with { Watch = watch ?? new SearchWatch(Environment.ProcessorCount) };
    }

    /// <summary>Runs a step of a fit. If a search has too many terms, it is given advice of its own in place of a regression's.</summary>
    public static T Explaining<T>(FitOptions options, Func<T> step)
    {
        const string Advice =
            "The search scores the options by a working Q-function with all the terms of main and contrast, and that has too many for "
            + "these patients. List fewer terms, or merge any rare option or level.";
        try
        {
            return step();
        }
        catch (ProblemException singular)
            when (options.Method.Searches() && singular.Problem.Cause == FailureCause.SingularDesign)
        {
            string message = singular
                .Message.Replace(ModelLearner.OnTooManyTerms, Advice, StringComparison.Ordinal)
                .Replace(Subgroups.OnTooFew, Advice, StringComparison.Ordinal);
            throw new ProblemException(singular.Problem with { Message = message });
        }
    }

    /// <summary>A search finds some rule even in noise, so a searched fit says whether its tailoring helps.</summary>
    public static Analysis WithTailoring(Analysis analysis)
    {
        if (!analysis.Fit.Options.Method.Searches() || analysis.CrossFitted is not { } fit)
        {
            return analysis;
        }

        Note finding = Results
            .Catch(() => TailoringTest.Alone(fit))
            .Match(
                note => note,
                problem => Note.Warning($"The fixed sequences could not be compared. {problem.Message}", Doubt.Value)
            );
        return analysis with { Fit = analysis.Fit with { Notes = Note.Ranked([.. analysis.Fit.Notes, finding]) } };
    }

    private static ValueList<Note> Notices(FitOptions options, Model model, Table data, int threads)
    {
        if (options.Method.Estimator().Rules is not { } rules)
        {
            return [];
        }

        Methods.Check(model, options);
        return [.. new SearchPlan(Cohort.Prepare(model, data, []).For(options.Method), rules, options).Notices(threads)];
    }
}
