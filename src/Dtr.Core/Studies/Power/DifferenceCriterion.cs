namespace Dtr.Core;

/// <summary>Judges a <see cref="DifferenceAim"/>.</summary>
internal sealed class DifferenceCriterion : Criterion
{
    private readonly Result<TrueMeans> truth;

    public DifferenceCriterion(ScenarioCell cell, PowerOptions options, DifferenceAim aim, CancellationToken cancellation)
        : base(cell, options, EmbeddedMeans.Method)
    {
        List<EmbeddedRegime> all = EmbeddedMeans.RegimesOf(cell);
        ValueList<EmbeddedRegime> pair = [Find(all, aim.First), Find(all, aim.Second)];
        if (ReferenceEquals(pair[0], pair[1]))
        {
            throw ProblemException.Usage($"Both regimes are {EmbeddedMeans.Name(pair[0].Sequence)}. Name two that differ.");
        }

        Job = Job with { Regimes = pair };
        Success =
            $"{Test(options)} finds that the embedded regimes {EmbeddedMeans.Name(pair[0].Sequence)} and "
            + $"{EmbeddedMeans.Name(pair[1].Sequence)} differ in their weighted means";
        truth = Results.Catch(() => new TrueMeans(cell, pair, margin: 0, cancellation));
    }

    public override string Success { get; }

    public override Maybe<MonteCarloFigure> TrueEffect => truth.Match(means => Maybe.Some(means.Difference(0, 1)), _ => default);

    public override bool HasNoEffect => Regimes.Count > 0 && !Regimes.Any(regime => regime.IsInferior);

    public override ValueList<TrueRegime> Regimes => truth.Match(means => means.Regimes, _ => []);

    public override IEnumerable<Note> Notes =>
        truth.Match<Note[]>(_ => [], problem => [Note.Info($"The regimes' true means are not known. {problem.Message}")]);

    public override bool Succeeds(ReplicateBlock block, int index) => Rejects(block, Job.Regimes.Count, index);

    /// <summary>The stages at which a regime has no choice may be left out of its name.</summary>
    private static EmbeddedRegime Find(List<EmbeddedRegime> all, ValueList<string> sequence) =>
        all.Find(regime => regime.Sequence.Equals(sequence))
        ?? (
            all.FindAll(regime => regime.Choices.Select(choice => choice.Label).SequenceEqual(sequence)) is [var only]
                ? only
                : null
        )
        ?? throw ProblemException.Usage(
            $"The design embeds no regime {EmbeddedMeans.Name(sequence)}. It has {Listing.Of(all.Select(regime => EmbeddedMeans.Name(regime.Sequence)))}."
        );
}
