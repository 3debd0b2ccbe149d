using System.Globalization;
using System.Text.RegularExpressions;

namespace Dtr.Gpu.Tests;

/// <summary>
/// Translates PTX to delegates, and runs it a thread at a time. It refuses a call that is not resolved, an opcode that it does not know
/// and a register of the wrong type. Kernels do not recurse, so every register, parameter and constant has one fixed cell.
/// </summary>
internal sealed partial class PtxProgram
{
    private const int Return = int.MaxValue;

    private readonly Dictionary<string, Match> definitions;
    private readonly Dictionary<string, Step[]> translated = [];
    private readonly Dictionary<string, Cell> cells = [];
    private readonly Func<long, (double[] Buffer, int Index)> locate;
    private readonly string entry;

    /// <param name="ptx">A module with one entry.</param>
    /// <param name="locate">Finds the memory at an address.</param>
    public PtxProgram(string ptx, Func<long, (double[] Buffer, int Index)> locate)
    {
        Assert.DoesNotContain(".extern", ptx, StringComparison.Ordinal);
        this.locate = locate;
        definitions = Definition().Matches(ptx.ReplaceLineEndings("\n")).ToDictionary(match => match.Groups["name"].Value);
        entry = definitions.Single(pair => pair.Value.Groups["kind"].Value == "entry").Key;
        Translate(entry);
    }

    /// <summary>Carries out one instruction, and gives the position of the next.</summary>
    private delegate int Step();

    /// <summary>The functions that the entry can reach.</summary>
    public IEnumerable<string> Functions => translated.Keys;

    public void SetArgument(int position, int offset, long value) =>
        CellOf(entry, offset == 0 ? $"[{Parameters(entry)[position]}]" : $"[{Parameters(entry)[position]}+{offset}]").Value =
            value;

    public void RunThread(int group, int groupSize, int thread)
    {
        CellOf(entry, "%ctaid.x").Value = group;
        CellOf(entry, "%ntid.x").Value = groupSize;
        CellOf(entry, "%tid.x").Value = thread;
        Run(translated[entry]);
    }

    [GeneratedRegex(
        @"^\.visible \.(?<kind>func|entry) (\(.*\) )?(?<name>\w+)\((?<parameters>[^)]*)\)\n\{(?<body>(?s:.*?))^\}",
        RegexOptions.Multiline
    )]
    private static partial Regex Definition();

    [GeneratedRegex(@"(?<label>\w+):|(@(?<not>!)?(?<guard>%p\d+)\s+)?(?<opcode>[.\w]+)(?<operands>[^;]*);")]
    private static partial Regex Statement();

    [GeneratedRegex(@"(\w+)(\[\d+\])?,?$", RegexOptions.Multiline)]
    private static partial Regex Parameter();

    private static void Run(Step[] steps)
    {
        for (int next = 0; next != Return;)
        {
            next = steps[next]();
        }
    }

    private static bool Fits(char kind, string operand) =>
        (kind, operand.TrimEnd("0123456789".ToCharArray())) switch
        {
            ('f' or 'x', "%fd") or ('d' or 'x', "%rd") or ('p', "%p") or ('r', "%r" or "%tid.x" or "%ntid.x" or "%ctaid.x") =>
                true,
            _ => operand[0] != '%' && (kind == 'x' || (kind == 'f') == operand.StartsWith("0d", StringComparison.Ordinal)),
        };

    private static long InitialValue(string operand) =>
        operand switch
        {
            ['0', 'd', .. string digits] => long.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture),
            [>= '0' and <= '9' or '-', ..] => (long)Int128.Parse(operand, CultureInfo.InvariantCulture),
            _ => 0x7FF8DEADDEADDEAD,
        };

    private string[] Parameters(string function) =>
        [.. Parameter().Matches(definitions[function].Groups["parameters"].Value).Select(match => match.Groups[1].Value)];

    private Cell CellOf(string function, string operand)
    {
        string key = $"{function} {operand}";
        return cells.TryGetValue(key, out Cell cell) ? cell : cells[key] = new Cell { Value = InitialValue(operand) };
    }

    private Step[] Translate(string function)
    {
        if (translated.TryGetValue(function, out Step[] steps))
        {
            return steps;
        }

        Assert.True(definitions.ContainsKey(function), $"The function {function} is not resolved.");
        Match[] statements =
        [
            .. Statement().Matches(definitions[function].Groups["body"].Value).Where(match => match.Value[0] != '.'),
        ];
        var labels = statements
            .Index()
            .Where(at => at.Item.Groups["label"].Success)
            .ToDictionary(at => at.Item.Groups["label"].Value, at => at.Index);
        return translated[function] = [
            .. statements.Select(
                (statement, at) => Guard(function, statement, at + 1, Translate(function, statement, at + 1, labels))
            ),
        ];
    }

    private Step Guard(string function, Match statement, int next, Step step)
    {
        if (!statement.Groups["guard"].Success)
        {
            return step;
        }

        Cell guard = CellOf(function, statement.Groups["guard"].Value);
        bool negated = statement.Groups["not"].Success;
        return () => (guard.Value != 0) != negated ? step() : next;
    }

    private Step Translate(string function, Match statement, int next, Dictionary<string, int> labels)
    {
        string opcode = statement.Groups["opcode"].Value;
        string[] operands = statement
            .Groups["operands"]
            .Value.Split([',', '(', ')'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return opcode switch
        {
            "" => Jump(next),
            "ret" => Jump(Return),
            "bra" or "bra.uni" => Jump(labels[operands[0]]),
            "call.uni" => Call(function, operands[0], operands[1..], next),
            "ld.f64" => Access(CellOf(function, operands[0]), CellOf(function, operands[1].Trim('[', ']')), stores: false, next),
            "st.f64" => Access(CellOf(function, operands[1]), CellOf(function, operands[0].Trim('[', ']')), stores: true, next),
            "ld.param.b32" or "ld.param.b64" or "st.param.b32" or "st.param.b64" => Compute(
                function,
                (a, _, _) => a,
                operands,
                next
            ),
            _ => Compute(function, Check(opcode, operands), operands, next),
        };

        static Step Jump(int target) => () => target;

        static PtxOperation Check(string opcode, string[] operands)
        {
            Assert.True(
                PtxOpcodes.All.TryGetValue(opcode, out (string Signature, PtxOperation Run) known),
                $"The opcode {opcode} is not known."
            );
            bool fits = known.Signature.Length == operands.Length && known.Signature.Zip(operands, Fits).All(fit => fit);
            Assert.True(fits, $"{opcode} cannot take {string.Join(", ", operands)}.");
            return known.Run;
        }
    }

    private Step Compute(string function, PtxOperation operation, string[] operands, int next)
    {
        Cell[] all = [.. Enumerable.Range(0, 4).Select(i => CellOf(function, operands.ElementAtOrDefault(i) ?? "0"))];
        (Cell result, Cell a, Cell b, Cell c) = (all[0], all[1], all[2], all[3]);
        return () =>
        {
            result.Value = operation(a.Value, b.Value, c.Value);
            return next;
        };
    }

    private Step Access(Cell register, Cell address, bool stores, int next) =>
        () =>
        {
            (double[] buffer, int index) = locate(address.Value);
            if (stores)
            {
                buffer[index] = BitConverter.Int64BitsToDouble(register.Value);
            }
            else
            {
                register.Value = BitConverter.DoubleToInt64Bits(buffer[index]);
            }

            return next;
        };

    private Step Call(string caller, string callee, string[] arguments, int next)
    {
        Step[] steps = Translate(callee);
        Assert.Equal(Parameters(callee).Length, arguments.Length);
        (Cell From, Cell To)[] copies =
        [
            .. arguments.Zip(Parameters(callee), (from, to) => (CellOf(caller, $"[{from}]"), CellOf(callee, $"[{to}]"))),
        ];
        return () =>
        {
            Array.ForEach(copies, copy => copy.To.Value = copy.From.Value);
            Run(steps);
            return next;
        };
    }

    private sealed class Cell
    {
        public long Value;
    }
}
