namespace Dtr.Core;

/// <summary>A regime that is yet to be estimated.</summary>
/// <param name="Name">As in <see cref="ComparedRegime"/>.</param>
/// <param name="Sequence">The same.</param>
/// <param name="Words">The same.</param>
/// <param name="Arms">For a cohort, each patient's arm at each of its stages.</param>
internal sealed record Candidate(
    string Name,
    ValueList<string> Sequence,
    ValueList<string> Words,
    Func<Cohort, IReadOnlyList<int[]>> Arms
)
{
    /// <param name="regime">An embedded regime.</param>
    /// <param name="written">The model with its treatments as the analyst named them.</param>
    public static Candidate Of(EmbeddedRegime regime, Model written)
    {
        string Option(EmbeddedChoice choice) =>
            regime.Cohort.Codebook.Show(choice.Among.Stage.Stage.Treatment.Name, choice.Label);

        string Clause(EmbeddedChoice choice)
        {
            BoundStage stage = choice.Among.Stage.Stage;
            string condition = TrialDesign.Condition(choice.Among, [.. regime.At(stage).Select(each => each.Among)]);
            string what = $"{Option(choice)} as {written.Stages[stage.Number - 1].Treatment}.";
            return condition.Length == 0 ? $"Give {what}" : $"If {condition}, give {what}";
        }

        return new Candidate(
            string.Join(", ", regime.Choices.Select(Option)),
            regime.Sequence,
            [.. regime.Choices.Select(Clause)],
            regime.Arms
        );
    }
}

/// <summary>The rules of several named regimes. A patient needs what any of them reads, so that all are judged on the same patients.</summary>
internal sealed class NamedPolicies(IReadOnlyList<(NamedRegime Regime, Policy Policy)> named) : IRuleInputs
{
    private readonly Dictionary<(int Regime, int Stage), ValueList<BoundExpression>> inputs = [];

    public IEnumerable<Candidate> Candidates =>
        named.Select((each, place) => new Candidate(each.Regime.Name, [], each.Regime.Words, cohort => Arms(place, cohort)));

    public void CheckTreatments(IReadOnlyList<string> treatments)
    {
        foreach ((NamedRegime regime, Policy policy) in named)
        {
            ProblemException.At(regime.Name, () => policy.CheckTreatments(treatments));
        }
    }

    public ValueList<BoundExpression> Inputs(BoundStage stage, IScope history)
    {
        List<BoundExpression> all = [];
        foreach ((int place, (NamedRegime regime, Policy policy)) in named.Index())
        {
            all.AddRange(inputs[(place, stage.Number)] = ProblemException.At(regime.Name, () => policy.Inputs(stage, history)));
        }

        return [.. all];
    }

    /// <summary>What <c>evaluate</c> would say of each regime's codes and origin.</summary>
    public IEnumerable<Note> Notes(Table data, Cohort cohort) =>
        from each in named
        from note in each.Policy.Codebook.Compare(data).Concat(each.Policy.OnOrigin(data, cohort))
        select note with
        {
            Message = $"{each.Regime.Name}: {note.Message}",
        };

    private IReadOnlyList<int[]> Arms(int place, Cohort cohort) =>
        [
            .. from stage in cohort.Stages
            let own = stage.Stage with
            {
                RuleInputs = inputs[(place, stage.Stage.Number)],
            }
            select named[place].Policy.Arms(cohort, stage with { Stage = own }),
        ];
}
