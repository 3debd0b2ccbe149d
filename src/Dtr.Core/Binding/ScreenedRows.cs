namespace Dtr.Core;

/// <summary>The rows that are analysed, and which of them take part in each of a model's regressions, as arrays of 1 and 0.</summary>
internal sealed class ScreenedRows
{
    public ScreenedRows(BoundModel model, Table table, Screening screening)
    {
        Screening = screening;
        Reader = new TableReader(table, model.Source.Parameters);
        Complete = Marked(row => screening.LostAt[row] == Screening.Never);
    }

    public Screening Screening { get; }

    public TableReader Reader { get; }

    public double[] Complete { get; }

    public int Size => Reader.Table.RowCount;

    public double[] Marked(Func<int, bool> test) => Vectors.Of(Size, row => test(row) ? 1 : 0);

    public Presence PresenceAt(BoundStage stage) => Screening.Stages[stage.Number - 1];

    public double[] Active(BoundStage stage)
    {
        bool[] choosing = PresenceAt(stage).Choosing;
        return choosing.Contains(false) ? Marked(row => Complete[row] != 0 && choosing[row]) : Complete;
    }

    /// <summary>The eligible patients, whether or not they had a choice.</summary>
    public double[] Reached(BoundStage stage) => Marked(row => Complete[row] != 0 && PresenceAt(stage).Eligible[row]);

    public double[] AtRisk(BoundStage stage, DropoutGroup group) => Marked(row => IsAtRisk(stage, group, row));

    public double[] Stayed(BoundStage stage, DropoutGroup group) =>
        Marked(row => IsAtRisk(stage, group, row) && !IsLost(stage, group, row));

    public bool LosesSomebody(BoundStage stage, DropoutGroup group) =>
        Screening.LostAt.Contains(stage.Number)
        && Enumerable.Range(0, Size).Any(row => IsAtRisk(stage, group, row) && IsLost(stage, group, row));

    public DropoutData Dropout(BoundStage stage, DropoutModel model)
    {
        double[] atRisk = AtRisk(stage, model.Group);
        Basis terms = new FormulaReader(Reader, atRisk).Basis(model.Formula, conditioned: true);
        return new DropoutData(stage, model, atRisk, Stayed(stage, model.Group), terms);
    }

    private bool IsAtRisk(BoundStage stage, DropoutGroup group, int row) =>
        Screening.LostAt[row] >= stage.Number
        && PresenceAt(stage).Eligible[row] == (group != DropoutGroup.Ineligible)
        && !(group == DropoutGroup.Eligible && IsLost(stage, DropoutGroup.BeforeTreatment, row));

    private bool IsLost(BoundStage stage, DropoutGroup group, int row) =>
        Screening.LostAt[row] == stage.Number
        && (group != DropoutGroup.BeforeTreatment || (PresenceAt(stage).Received[row] < 0 && stage.DropoutAfterTreatment.Any()));
}
