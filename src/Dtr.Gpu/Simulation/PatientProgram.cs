namespace Dtr.Gpu;

/// <summary>
/// Work to be done on each generated patient, in order. Each variable waits for the one before, so the work is cut into short loops
/// that take several patients at once and pass the variables on in tiles. Lengths count operations, roughly.
/// </summary>
internal sealed class PatientProgram(Workspace space, string name, Integer rows)
{
    private const int LongestLoop = 24;
    private const int LongestRoutine = 800;

    private readonly List<Loop> loops = [];
    private readonly Dictionary<string, StoredFactor> variables = [];

    public void Add(int length, Action<Patient> work)
    {
        if (loops.Count == 0 || (length > 0 && loops[^1].Length + length > LongestLoop))
        {
            loops.Add(new Loop());
        }

        loops[^1].Tasks.Add(work);
        loops[^1].Length += length;
    }

    /// <summary>Keeps a variable in a column of the caller's, instead of in a tile.</summary>
    public void Keep(string variable, StoredFactor column) => variables.Add(variable, column);

    /// <summary>The routines, which take a tile's bounds and then <paramref name="arguments"/> more integers.</summary>
    /// <param name="arguments">How many integers the routines pass on in <see cref="Patient.Arguments"/>.</param>
    /// <param name="flags">For each <see cref="Alarm"/>, the slot that becomes 1 when any patient raises it.</param>
    public List<Routine> Compile(int arguments, Func<Integer[], Scratch> flags)
    {
        int total = 0;
        loops.ForEach(loop => total += loop.Length);

        // The longer the program, the less often it is worth compiling over again.
        int mostStrands = space.Strands(total / 8);
        var routines = new List<Routine>();
        for (int next = 0; next < loops.Count;)
        {
            routines.Add(Routine.Define(name, 2 + arguments, given =>
                {
                    for (int length = 0; next < loops.Count && length < LongestRoutine; next++)
                    {
                        int strands = Math.Min(mostStrands, space.Strands(loops[next].Length));
                        Record(loops[next], strands, given, flags(given[2..]));
                        length += strands * loops[next].Length;
                    }
                }));
        }

        return routines;
    }

    private void Record(Loop loop, int strands, Integer[] given, Scratch flags) => Flow.For(given[0], given[1], strands, index =>
        {
            var patients = new Patient[strands];
            Flow.Interleave(strands, strand =>
            {
                patients[strand] = new Patient(this, new Row(index + strand, index - given[0] + strand), given[2..]);
                loop.Tasks.ForEach(work => work(patients[strand]));
            });

            Report(Alarm.Invalid, patients, flags);
            Report(Alarm.Surprise, patients, flags);
        });

    /// <summary>Rows past the last patient are generated too, and must raise nothing.</summary>
    private void Report(Alarm alarm, Patient[] patients, Scratch flags)
    {
        Mask any = false;
        Array.ForEach(patients, patient => any |= patient.Raised(alarm));
        Flow.When(any, () =>
        {
            Real flag = flags[(int)alarm];
            Array.ForEach(patients, patient =>
                flag = Real.Select(patient.Raised(alarm) & (patient.Row.Index.Real < rows.Real), 1, flag)
            );
            flags[(int)alarm] = flag;
        });
    }

    private StoredFactor Storage(string variable) =>
        variables.TryGetValue(variable, out StoredFactor? known) ? known : variables[variable] = space.Tile();

    /// <summary>One patient in one loop.</summary>
    internal sealed class Patient(PatientProgram program, Row row, Integer[] arguments)
    {
        private readonly Mask[] alarms = [false, false];

        public Row Row { get; } = row;

        public Integer[] Arguments { get; } = arguments;

        public Real Get(string variable) => Row[program.variables[variable]];

        public void Set(string variable, Real value) => program.Storage(variable).Write(Row, value);

        public void Raise(Alarm alarm, Mask condition) => alarms[(int)alarm] |= condition;

        public Mask Raised(Alarm alarm) => alarms[(int)alarm];
    }

    private sealed class Loop
    {
        public List<Action<Patient>> Tasks { get; } = [];

        public int Length { get; set; }
    }
}

/// <summary>What a generated patient can do to a replicate.</summary>
internal enum Alarm
{
    /// <summary>A value cannot be used, so the replicate fails.</summary>
    Invalid,

    /// <summary>Something turns up that the pilot never showed, such as a new level, so Core must take the replicate.</summary>
    Surprise,
}
