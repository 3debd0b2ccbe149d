namespace Dtr.Gpu;

/// <summary>
/// Work to be done on each generated patient, in order. It becomes one routine that keeps the variables in registers or,
/// if that would be too long to compile well, several that pass them on in tiles.
/// </summary>
internal sealed class PatientProgram(Workspace space, string name, Integer rows)
{
    /// <summary>In parts of expressions, each of which is from one operation to a few dozen.</summary>
    private const int LongestRoutine = 300;

    private readonly List<(int Length, Action<Patient> Work)> tasks = [];
    private readonly Dictionary<string, StoredFactor> variables = [];
    private bool isSplit;

    public void Add(int length, Action<Patient> work) => tasks.Add((length, work));

    /// <summary>The routines, which take a tile's bounds and then <paramref name="arguments"/> more integers.</summary>
    /// <param name="arguments">How many integers the routines pass on in <see cref="Patient.Arguments"/>.</param>
    /// <param name="flags">For each <see cref="Alarm"/>, the slot that becomes 1 when any patient raises it.</param>
    public List<Routine> Compile(int arguments, Func<Integer[], Scratch> flags)
    {
        var groups = new List<List<Action<Patient>>> { new() };
        int length = 0;
        foreach ((int size, Action<Patient> work) in tasks)
        {
            if (length > 0 && length + size > LongestRoutine)
            {
                groups.Add([]);
                length = 0;
            }

            groups[^1].Add(work);
            length += size;
        }

        isSplit = groups.Count > 1;
        int strands = isSplit ? 1 : Workspace.Strands(length);
        return groups.ConvertAll(group => Routine.Define(name, 2 + arguments, given => Workspace.EachRow(given, strands, row =>
        {
            var patient = new Patient(this, row, given[2..]);
            group.ForEach(work => work(patient));
            patient.Report(flags(given[2..]), strands == 1 ? true : row.Index.Real < rows.Real);
        })));
    }

    /// <summary>One patient in one routine.</summary>
    internal sealed class Patient(PatientProgram program, Row row, Integer[] arguments)
    {
        private readonly Mask[] alarms = [false, false];

        public Row Row { get; } = row;

        public Integer[] Arguments { get; } = arguments;

        public Real Get(string variable) => Row[program.variables[variable]];

        public void Set(string variable, Real value)
        {
            if (!program.variables.TryGetValue(variable, out StoredFactor? tile))
            {
                program.variables[variable] = tile = program.NewVariable();
            }

            if (program.isSplit)
            {
                tile.Write(Row, value);
            }
            else
            {
                Row.Remember(tile, value);
            }
        }

        public void Raise(Alarm alarm, Mask condition) => alarms[(int)alarm] |= condition;

        /// <summary>Rows past the last patient are generated too, and must raise nothing.</summary>
        public void Report(Scratch flags, Mask isPatient)
        {
            for (int alarm = 0; alarm < alarms.Length; alarm++)
            {
                if (!alarms[alarm].IsNever)
                {
                    Mask raised = alarms[alarm] & isPatient;
                    Flow.When(raised, () => flags[alarm] = Real.Select(raised, 1, flags[alarm]));
                }
            }
        }
    }

    private StoredFactor NewVariable() => isSplit ? space.Tile() : new StoredFactor(0, new Scratch(0), isTile: true);
}

/// <summary>What a generated patient can do to a replicate.</summary>
internal enum Alarm
{
    /// <summary>A value cannot be used, so the replicate fails.</summary>
    Invalid,

    /// <summary>Something turns up that the pilot never showed, such as a new level, so Core must take the replicate.</summary>
    Surprise,
}
