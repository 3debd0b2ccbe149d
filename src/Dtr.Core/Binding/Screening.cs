namespace Dtr.Core;

/// <summary>Who faces one decision. Each array has an element for each row of the table.</summary>
/// <param name="Eligible">Whether the patient is known to be eligible.</param>
/// <param name="Feasible">For each option, whether it is feasible for an eligible patient.</param>
/// <param name="Choosing">Whether the patient is eligible and has two or more feasible options.</param>
/// <param name="Received">The option received by an eligible patient, or -1. Any dose counts as option 0.</param>
internal sealed record Presence(bool[] Eligible, bool[][] Feasible, bool[] Choosing, int[] Received)
{
    /// <summary>With survival, how many patients are taken not to have reached the stage, though eligible does not say so.</summary>
    public int Unreached { get; init; }

    /// <summary>With survival, how many reached it by their record and were not censored, but have no treatment.</summary>
    public int Untreated { get; init; }
}

/// <summary>Walks each patient's own path through a model, to find who faces each decision and who lacks a value that they need.</summary>
internal sealed class Screening
{
    /// <summary>In <see cref="LostAt"/>, a patient who lacks nothing.</summary>
    public const int Never = int.MaxValue;

    private readonly TableReader reader;
    private readonly MissingData policy;
    private readonly Dictionary<string, bool[]> lacking = [];
    private readonly Func<int, bool>? censored;

    public Screening(BoundModel model, Table table)
    {
        (reader, policy) = (new TableReader(table, model.Source.Parameters), model.Source.Missing);
        LostAt = new int[table.RowCount];
        Array.Fill(LostAt, Never);
        censored = model.Survival?.Censored(reader);
        Stages = [.. model.Stages.Select(stage => ProblemException.At(stage.Title, () => Walk(stage)))];
        if (model.Survival is { } survival)
        {
            BoundExpression?[] inputs =
            [
                survival.Event,
                model.Source.IsRestrictedMean ? survival.Time : null,
                .. survival.CensoringInputs,
            ];
            ProblemException.At("survival", () => NeedAll(inputs, Everyone(), model.Stages.Count));
        }
        else
        {
            ProblemException.At("outcome", () => Need(model.Outcome, Everyone(), model.Stages.Count));
        }
    }

    public IReadOnlyList<Presence> Stages { get; }

    /// <summary>
    /// For each patient, the stage during which they were lost: the last with a complete history, or 0 if none has one.
    /// </summary>
    public int[] LostAt { get; }

    public ValueList<LabelCount> MissingByColumn =>
        [.. lacking.Select(column => new LabelCount(column.Key, column.Value.Count(lacks => lacks)))];

    private int Rows => reader.Table.RowCount;

    private bool[] Everyone()
    {
        bool[] all = new bool[Rows];
        Array.Fill(all, true);
        return all;
    }

    private Presence Walk(BoundStage stage)
    {
        int before = stage.Number - 1;
        bool[] unsure = new bool[Rows];
        (bool[] reached, bool[] untreated) = Survivors(stage);
        bool[] eligible = Holds(stage.Eligible, reached, before, unsure);
        bool[] deciding = untreated.Contains(true) ? [.. eligible.Select((holds, row) => holds && !untreated[row])] : eligible;
        bool[][] feasible = [.. stage.Feasible.Select(condition => Holds(condition, deciding, before, unsure))];
        Func<int, Cell> treatment = reader.Compile(stage.Treatment);
        bool[] choosing = new bool[Rows];
        int[] received = new int[Rows];
        for (int row = 0; row < Rows; row++)
        {
            // With a single value seen, the others may all be missing: such patients still need their treatment.
            int open = stage.Options.Count < 2 && stage.Source.Feasible.Count == 0 ? 2 : 0;
            foreach (bool[] option in feasible)
            {
                open += option[row] ? 1 : 0;
            }

            choosing[row] = deciding[row] && !unsure[row] && open >= 2;
            received[row] =
                !eligible[row] || unsure[row] ? -1
                : stage.Dose is null ? stage.Options.IndexOf(treatment(row))
                : treatment(row).IsMissing ? -1
                : 0;
            if (received[row] >= 0 && stage.Dose is null && !feasible[received[row]][row])
            {
                throw ProblemException.Data(
                    $"In {reader.Table.DescribeRow(row)}, the treatment received, '{stage.Labels[received[row]]}', is not feasible: "
                        + $"{stage.Feasible[received[row]]!.Text} does not hold. Correct the data, or the condition in feasible."
                );
            }
        }

        NeedAll(stage.History, choosing, before);
        NeedForDropout(stage, eligible, received);
        NeedAll([new BoundExpression(stage.Treatment.Name, stage.Treatment), stage.Variance], choosing, stage.Number);
        NeedForStageTime(stage, eligible);
        return new Presence(eligible, feasible, choosing, received)
        {
            Unreached = reached.AsSpan().Count(false),
            Untreated = untreated.AsSpan().Count(true),
        };
    }

    /// <summary>
    /// Death or censoring before a later decision leaves its cells empty. To drop such patients as incomplete would keep only the
    /// survivors, so a patient with no treatment faced no choice. They reached the stage only if they are uncensored and their record says so.
    /// </summary>
    private (bool[] Reached, bool[] Untreated) Survivors(BoundStage stage)
    {
        (bool[] reached, bool[] untreated) = (Everyone(), new bool[Rows]);
        if (censored is null || stage.Number == 1)
        {
            return (reached, untreated);
        }

        Column treatment = reader.Table.Find(stage.Treatment.Name)!;
        Func<int, Cell>? eligible = stage.Eligible is null ? null : reader.Compile(stage.Eligible.Tree);
        Func<int, Cell>? time = stage.Time is null ? null : reader.Compile(stage.Time.Tree);
        for (int row = 0; row < Rows; row++)
        {
            if (treatment.IsMissingAt(row) && (eligible?.Invoke(row).Number ?? double.NaN) is not 0 and var holds)
            {
                reached[row] = !censored(row) && (!double.IsNaN(holds) || time?.Invoke(row).Number > 0);
                untreated[row] = reached[row] && policy != MissingData.Error;
            }
        }

        return (reached, untreated);
    }

    private void NeedForStageTime(BoundStage stage, bool[] eligible)
    {
        if (stage.Time is not null)
        {
            NeedAll(stage.Censoring!.Expressions, eligible, stage.Number);
            Need(stage.Time, [.. eligible.Select((holds, row) => holds && !censored!(row))], stage.Number);
        }
    }

    /// <summary>A patient who lacks only the treatment has a complete history at this stage, and so was lost during it.</summary>
    private void NeedForDropout(BoundStage stage, bool[] eligible, int[] received)
    {
        if (stage.Dropout is null)
        {
            return;
        }

        int before = stage.Number - 1;
        NeedAll(stage.DropoutHistory, eligible, before);
        NeedAll(stage.DropoutAfterTreatment, Array.ConvertAll(received, option => option >= 0), before);
        NeedAll(stage.DropoutAfterTreatment, eligible, stage.Number);
        NeedAll(stage.IneligibleInputs, Array.ConvertAll(eligible, holds => !holds), before);
    }

    private bool[] Holds(BoundExpression? condition, bool[] among, int stage, bool[] unsure)
    {
        if (condition is null)
        {
            return among;
        }

        Need(condition, among, stage);
        Func<int, Cell> test = reader.Compile(condition.Tree);
        bool[] holds = new bool[Rows];
        for (int row = 0; row < Rows; row++)
        {
            double value = among[row] ? test(row).Number : 0;
            unsure[row] |= double.IsNaN(value);
            holds[row] = value is not (0 or double.NaN);
        }

        return holds;
    }

    private void NeedAll(IEnumerable<BoundExpression?> expressions, bool[] among, int stage)
    {
        foreach (BoundExpression expression in expressions.OfType<BoundExpression>())
        {
            Need(expression, among, stage);
        }
    }

    private void Need(BoundExpression expression, bool[] among, int stage)
    {
        if (reader.Plain(expression.Tree) is not null)
        {
            return;
        }

        Func<int, Cell> read = reader.Compile(expression.Tree);
        Func<int, List<string>>? explain = null;
        for (int row = 0; row < Rows; row++)
        {
            Cell value = among[row] ? read(row) : 0;
            if (value.Text is not null || double.IsFinite(value.Number))
            {
                continue;
            }

            List<string> absent = value.IsMissing ? (explain ??= reader.Explain(expression))(row) : [];
            if (absent.Count == 0)
            {
                throw ProblemException.Data(
                    $"{expression.Text} is {(value.IsMissing ? "not a number" : "infinite")} in {reader.Table.DescribeRow(row)}. "
                        + "Correct the data, or guard the expression with ifelse()."
                );
            }

            Lose(row, stage, absent);
        }
    }

    private void Lose(int row, int stage, List<string> absent)
    {
        if (policy == MissingData.Error)
        {
            throw ProblemException.Data(
                $"'{absent[0]}' is missing in {reader.Table.DescribeRow(row)}. Fill it in, or set missing = \"drop\" to leave such patients out."
            );
        }

        LostAt[row] = Math.Min(LostAt[row], stage);
        foreach (string column in absent)
        {
            (lacking.TryGetValue(column, out bool[]? rows) ? rows : lacking[column] = new bool[Rows])[row] = true;
        }
    }
}
