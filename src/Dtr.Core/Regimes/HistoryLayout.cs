namespace Dtr.Core;

/// <summary>Holds a patient's history as an array with a cell for each of a regime's inputs, and compiles expressions over it.</summary>
internal sealed class HistoryLayout : IScope
{
    private readonly ValueList<RegimeInput> inputs;
    private readonly ValueList<Parameter> parameters;
    private readonly Dictionary<string, int> slots;
    private readonly ValueList<Cell>[] options;

    public HistoryLayout(RegimeDefinition regime)
    {
        (inputs, parameters) = (regime.Inputs, regime.Parameters);
        slots = inputs.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        options =
        [
            .. inputs.Select(input =>
                (regime.Rules.FirstOrDefault(rule => rule.Treatment == input.Name)?.Options ?? [])
                    .Select(label => Value(label, input))
                    .ToValueList()
            ),
        ];
    }

    public IEnumerable<string> Names => slots.Keys;

    public int Slot(string input) => slots[input];

    public ColumnKind Kind(int slot) => inputs[slot].Kind;

    public TimeKind Time(int slot) => inputs[slot].Time;

    /// <summary>A level or an option as the input holds it.</summary>
    public Cell Value(string label, int slot) => Value(label, inputs[slot]);

    /// <summary>A level of an input as a reader knows it. A regime stores a date's as its number of days.</summary>
    public string Show(string level, int slot) =>
        Time(slot) == TimeKind.None ? level : TimeLabels.Of(Value(level, slot).Number, Time(slot));

    public Cell[] Blank() => [.. Enumerable.Repeat(Cell.Missing, inputs.Count)];

    public Expression? Resolve(string name, bool asLabels)
    {
        int slot = slots.GetValueOrDefault(name, -1);
        if (slot < 0 && parameters.FirstOrDefault(parameter => parameter.Name == name) is { } parameter)
        {
            return Literal.Of(parameter.Value);
        }

        slot = slot < 0 ? SlotInAnyCase(name) : slot;
        return slot < 0 ? null : new ColumnValue(inputs[slot].Name, inputs[slot].Kind) { Time = inputs[slot].Time };
    }

    public string Label(string column, string typed) =>
        Uniform(Cell.Of(typed), ColumnKind.Text, slots[column]).Label(ColumnKind.Text);

    public Func<Cell[], Cell> Compile(Expression expression) => Evaluator.Compile<Cell[]>(expression, leaf =>
        {
            string name = ((ColumnValue)leaf).Name;
            int slot = slots[name];
            string wanted = leaf.Time == TimeKind.None ? "a number" : $"a {leaf.Time.Noun()} such as {leaf.Time.Example()}";
            return leaf.Kind == ColumnKind.Text
                ? history => history[slot]
                : history =>
                    history[slot].Text is { } stray
                        ? throw ProblemException.Data($"'{name}' should be {wanted}, but is '{stray}'")
                        : history[slot];
        });

    public Cell[] Read(History history)
    {
        Cell[] cells = Blank();
        foreach ((string name, Cell value, ColumnKind kind) in history.Entries)
        {
            // A name in the input's own case wins over one in another.
            bool exact = slots.TryGetValue(name, out int slot);
            slot = exact ? slot : SlotInAnyCase(name);
            if (slot >= 0 && (exact || cells[slot].IsMissing))
            {
                cells[slot] = Uniform(value, kind, slot);
            }
        }

        return cells;
    }

    /// <summary>Reads the rows of a table, matching columns by name. An input that it lacks is missing for everyone.</summary>
    public Func<int, Cell[]> Reader(Table table)
    {
        Column?[] columns =
        [
            .. inputs.Select(input =>
                table.Find(input.Name) is { } column && (column.Name == input.Name || !slots.ContainsKey(column.Name))
                    ? column
                    : null
            ),
        ];
        if (columns.Select(column => column?.Fault).FirstOrDefault(fault => fault is not null) is { } problem)
        {
            throw new ProblemException(problem);
        }

        return row =>
        {
            var history = new Cell[columns.Length];
            for (int slot = 0; slot < history.Length; slot++)
            {
                history[slot] = columns[slot] is { } column ? Read(column, row, slot) : Cell.Missing;
            }

            return history;
        };
    }

    private static Cell Value(string label, RegimeInput input) =>
        Cell.Of(label).As(input.Kind, ColumnKind.Text)
        ?? throw ProblemException.Model($"The regime is damaged. '{label}' is not a value of '{input.Name}'.");

    /// <summary>A plain number is not accepted as a time, since its unit and its origin are unknown.</summary>
    private static Cell AsTime(Cell value, ColumnKind kind, TimeKind time) =>
        value.IsMissing ? value
        : TimeParser.Unambiguous(value.Text, time) is var days && !double.IsNaN(days) ? days
        : Cell.Of(value.Label(kind));

    private Cell Read(Column column, int row, int slot) =>
        inputs[slot].Time is not TimeKind.None and var time
        && column.Times is { Fault: null } times
        && times.Kind.IsMoment() == time.IsMoment()
        && !double.IsNaN(times.Days[row])
            ? times.Days[row]
            : Uniform(column[row], column.Kind, slot);

    private int SlotInAnyCase(string name)
    {
        int found = -1;
        for (int slot = 0; slot < inputs.Count; slot++)
        {
            if (inputs[slot].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                found = found == -1 ? slot : -2;
            }
        }

        return found;
    }

    /// <summary>Text that should be a number is kept as it is, and is a fault only if a rule reads it.</summary>
    private Cell Uniform(Cell value, ColumnKind kind, int slot) =>
        inputs[slot].Time != TimeKind.None ? AsTime(value, kind, inputs[slot].Time)
        : TreatmentLabels.Match(options[slot], value, kind) is >= 0 and int option ? options[slot][option]
        : value.As(inputs[slot].Kind, kind) ?? value;
}
