namespace Dtr.Core;

/// <summary>Judges a <see cref="RegretAim"/>.</summary>
internal sealed class RegretCriterion : Criterion
{
    private readonly RegretAim aim;

    public RegretCriterion(ScenarioCell cell, PowerOptions options, RegretAim aim)
        : base(cell, options, aim.Method)
    {
        if (cell.Optimal is null)
        {
            throw ProblemException.Model(
                "Regret is measured from the optimal regime, so every stage needs a 'truth', or its 'optimal' rule."
            );
        }

        cell.RequireValues("Change the scenario.");
        this.aim = aim;
        Job = Job with { ValuePatients = aim.ValuePatients };
    }

    public override string Success =>
        $"the regime that {aim.Method.Title()} {Trees}estimates has an expected regret of at most {Numerals.Exact(aim.Margin)}"
        + (Job.Cell.Scenario.Model.IsAcceleratedFailureTime ? " in log time" : "");

    public override IEnumerable<Note> Notes => SearchNotes.OnShortcuts(aim.PolicyTree);

    private string Trees => aim.Method == Method.PolicyTree ? $"({SearchNotes.Flags(aim.PolicyTree)}) " : "";

    public double Regret(ReplicateBlock block, int index) =>
        Job.Cell.Model.Direction * (block.OptimalValues[index] - block.Methods[0].Values[index]);

    public override bool Succeeds(ReplicateBlock block, int index) => Regret(block, index) <= aim.Margin;

    /// <summary>
    /// The expected change in a replicate's success if its regret's measurement error were added a second time. As in simulation
    /// extrapolation, the mean of this estimates the bias that the error has already caused.
    /// </summary>
    public double MeasurementBias(ReplicateBlock block, int index)
    {
        double regret = Regret(block, index);
        double variance = (block.Methods[0].SquaredDifferences[index] - (regret * regret)) / (aim.ValuePatients - 1);
        return variance > 0 ? Evaluator.Pnorm((aim.Margin - regret) / Math.Sqrt(variance)) - (Succeeds(block, index) ? 1 : 0) : 0;
    }
}
