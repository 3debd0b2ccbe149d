using System.Diagnostics;
using System.Globalization;

namespace Dtr.Core;

/// <summary>Writes syntax back as R's <c>deparse</c> does, which is how R names a term.</summary>
internal static class Deparser
{
    private static readonly string[] Reserved = ["TRUE", "FALSE", "NA", "Inf", "."];

    public static string Write(Syntax syntax) =>
        syntax switch
        {
            NumberSyntax number => Number(number.Value),
            TextSyntax text => Text(text.Value),
            NameSyntax name => name.Quoted ? Name(name.Name) : name.Name,
            GroupSyntax group => $"({Write(group.Inner)})",
            UnarySyntax unary => unary.Operator + Write(unary.Operand),
            BinarySyntax { Operator: "^" or "/" or ":" or "%%" } tight => Write(tight.Left) + tight.Operator + Write(tight.Right),
            BinarySyntax binary => $"{Write(binary.Left)} {binary.Operator} {Write(binary.Right)}",
            CallSyntax call => $"{call.Prefix}{call.Name}({string.Join(", ", call.Arguments.Select(Argument))})",
            _ => throw new UnreachableException(),
        };

    /// <summary>A column's name as a formula must spell it.</summary>
    public static string Name(string name)
    {
        bool plain =
            name.Length > 0
            && Lexer.IsNameStart(name[0])
            && name.All(Lexer.IsNamePart)
            && !Reserved.Contains(name)
            && !(name.Length > 1 && name[0] == '.' && char.IsAsciiDigit(name[1]));
        return plain ? name : Quote(name, "`");
    }

    public static string Text(string text) => Quote(text, "\"");

    /// <summary>A value as an expression writes it, with text in single quotes so that it can stand in a TOML string.</summary>
    public static string Value(Cell value, ColumnKind kind) => value.Text is { } text ? Quote(text, "'") : value.Label(kind);

    private static string Quote(string text, string quote) =>
        quote
        + text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace(quote, "\\" + quote, StringComparison.Ordinal)
        + quote;

    private static string Argument(ArgumentSyntax argument) =>
        (argument.Name is null ? "" : Write(argument.Name) + " = ") + Write(argument.Value);

    /// <summary>Fixed notation unless scientific is shorter, and never at the cost of a digit.</summary>
    private static string Number(double number)
    {
        string exact = Numerals.Exact(number);
        string scientific = number.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        return scientific.Length < exact.Length && Numerals.TryParse(scientific, out double same) && same == number
            ? scientific
            : exact;
    }
}
