using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Facade;

/// <summary>Estimates the best regime from patients' data, or the value of a given one.</summary>
public static class Estimation
{
    /// <summary>Fits a model: by Q-learning with sandwich intervals, unless <paramref name="options"/> says otherwise.</summary>
    /// <param name="model">The outcome, the decisions and their working models.</param>
    /// <param name="patients">A row for each patient.</param>
    /// <param name="options">The method, the intervals and the extras.</param>
    /// <param name="engine">Where bootstrap resamples run, and how many threads a search has.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1, possibly on another thread.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="DtrException">The data, the model, the options or the device cannot be used.</exception>
    public static FitReport Fit(
        Model model,
        Table patients,
        FitOptions? options = null,
        EngineOptions? engine = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(patients);
        Analysis analysis = Boundary.Run(() =>
            Searching.WithTailoring(Analyse(model, patients, options ?? new(), engine ?? new(), progress, cancellationToken))
        );
        progress?.Report(1);
        return new FitReport(analysis, patients.Source);
    }

    /// <summary>Fits a model by each of several methods, which take the place of <see cref="FitOptions.Method"/>. With <see cref="FitOptions.CrossFit"/> they are ranked.</summary>
    /// <param name="model">The outcome, the decisions and their working models.</param>
    /// <param name="patients">A row for each patient.</param>
    /// <param name="methods">One or more different methods.</param>
    /// <param name="options">The intervals and the extras. What only some of the methods take is given to those.</param>
    /// <param name="engine">Where bootstrap resamples run, and how many threads a search has.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1, possibly on another thread.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="DtrException">The data, the model, the options or the device cannot be used by one of the methods.</exception>
    public static SideBySideReport FitSideBySide(
        Model model,
        Table patients,
        IEnumerable<Method> methods,
        FitOptions? options = null,
        EngineOptions? engine = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(patients);
        ArgumentNullException.ThrowIfNull(methods);
        List<Method> chosen = [.. methods];
        if (chosen.Count == 0 || chosen.Distinct().Count() < chosen.Count)
        {
            throw DtrException.From(new Problem(ProblemKind.Usage, "Give one or more methods, each once."));
        }

        SideBySideReport report = Boundary.Run(() =>
        {
            // What one method refuses should not wait for another's search.
            List<FitOptions> each = chosen.ConvertAll(method => (options ?? new()).For(method, chosen));
            each.ForEach(own => Methods.Check(model, own));
            List<Analysis> analyses = [.. each.Select(AnalyseOne)];
            var ranked = SideBySide.Of(analyses);
            return new SideBySideReport(
                [.. ranked.Analyses.Select(analysis => new FitReport(analysis, patients.Source))],
                ranked.Ranking,
                ranked.Notes,
                patients.Source
            );
        });
        progress?.Report(1);
        return report;

        Analysis AnalyseOne(FitOptions own, int index)
        {
            ProgressPart? part = progress is null ? null : new(progress, index, chosen.Count);
            part?.Report(0);
            return Analyse(model, patients, own, engine ?? new(), part, cancellationToken);
        }
    }

    /// <summary>Warns, before a fit is started, if its search for a rule would take long, and says how to shorten it. Usually there is no note.</summary>
    /// <param name="model">The outcome, the decisions and their working models.</param>
    /// <param name="patients">A row for each patient.</param>
    /// <param name="options">The method and its options. What a fit would refuse is left for the fit to report.</param>
    /// <param name="engine">How many threads the search has.</param>
    public static ValueList<Note> Forecast(Model model, Table patients, FitOptions options, EngineOptions? engine = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(patients);
        ArgumentNullException.ThrowIfNull(options);
        return Searching.Forecast(
            options,
            model,
            patients,
            Math.Clamp((engine ?? new()).ThreadCount, 1, Environment.ProcessorCount)
        );
    }

    /// <summary>Estimates the value of a fitted or loaded regime, best on patients that it was not fitted to.</summary>
    /// <param name="model">The outcome, the propensities, and Q-models that are fitted to follow the regime.</param>
    /// <param name="patients">A row for each patient.</param>
    /// <param name="regime">The regime to judge.</param>
    /// <param name="options">The confidence level and the extras.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="DtrException">The data, the model or the options cannot be used, or do not match the regime.</exception>
    public static EvaluationReport Evaluate(
        Model model,
        Table patients,
        Regime regime,
        FitOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(regime);
        return Judge(model, patients, new SavedPolicy(regime), options, cancellationToken);
    }

    /// <summary>Estimates the value of rules written as expressions, such as a trial's embedded regimes.</summary>
    /// <param name="model">The outcome, the propensities, and Q-models that are fitted to follow the rules.</param>
    /// <param name="patients">A row for each patient.</param>
    /// <param name="rules">A rule for each stage.</param>
    /// <param name="options">The confidence level and the extras.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="DtrException">The data, the model, the options or a rule cannot be used.</exception>
    public static EvaluationReport EvaluateRules(
        Model model,
        Table patients,
        IEnumerable<WrittenRule> rules,
        FitOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(rules);
        return Judge(model, patients, new WrittenPolicy([.. rules]), options, cancellationToken);
    }

    /// <summary>Compares the regimes that a sequentially randomised trial embeds, of which there may be up to 64.</summary>
    /// <param name="model">The outcome, who was randomised among what and with what probability, and Q-models for the AIPW means.</param>
    /// <param name="patients">A row for each patient.</param>
    /// <param name="options">The confidence level, and the seed for the set of best regimes.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="DtrException">The data, the model or the options cannot be used, or there are too many regimes.</exception>
    public static ComparisonReport Compare(
        Model model,
        Table patients,
        FitOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Contrast(model, patients, named: null, options, cancellationToken);

    /// <summary>Compares given regimes, best on patients that none of them was fitted to.</summary>
    /// <param name="model">The outcome, the propensities, and Q-models for the AIPW means.</param>
    /// <param name="patients">A row for each patient.</param>
    /// <param name="regimes">From 2 to 64 regimes, with different names.</param>
    /// <param name="options">The confidence level, and the seed for the set of best regimes.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="DtrException">The data, the model, the options or a regime cannot be used.</exception>
    public static ComparisonReport CompareNamed(
        Model model,
        Table patients,
        IEnumerable<NamedRegime> regimes,
        FitOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(regimes);
        return Contrast(model, patients, [.. regimes], options, cancellationToken);
    }

    private static Analysis Analyse(
        Model model,
        Table patients,
        FitOptions options,
        EngineOptions engine,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        BackendChoice.Check(engine);
        Action<int>? counter = ResampleProgress.Counter(progress, options.Intervals, model.Stages.Count);
        using var resampler = new EngineResampler(options, engine, counter);
        return Learning.Analyse(options, model, patients, resampler, new SearchWatch(engine.ThreadCount, progress), cancellation);
    }

    private static ComparisonReport Contrast(
        Model model,
        Table patients,
        IReadOnlyList<NamedRegime>? named,
        FitOptions? options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(patients);
        cancellation.ThrowIfCancellationRequested();
        return new ComparisonReport(
            Boundary.Run(() => Comparing.Compare(options ?? new(), model, named, patients, cancellation)),
            patients.Source
        );
    }

    private static EvaluationReport Judge(
        Model model,
        Table patients,
        Policy policy,
        FitOptions? options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(patients);
        cancellation.ThrowIfCancellationRequested();
        return new EvaluationReport(
            Boundary.Run(() => Learning.Evaluate(options ?? new(), model, policy, patients, cancellation)),
            patients.Source
        );
    }

    private sealed class ProgressPart(IProgress<double> whole, int index, int parts) : IProgress<double>
    {
        public void Report(double value) => whole.Report((index + value) / parts);
    }
}
