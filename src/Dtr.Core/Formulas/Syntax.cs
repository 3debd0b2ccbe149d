namespace Dtr.Core;

/// <summary>Text as parsed, before its names mean anything. <paramref name="Depth"/> bounds every later recursion over it.</summary>
internal abstract record Syntax(TextSpan Span, int Depth)
{
    /// <summary>An argument that is TRUE or FALSE, and <paramref name="usual"/> when it is not given.</summary>
    public static bool Flag(Syntax? argument, bool usual, SourceText source) =>
        argument is null ? usual : argument.AsFlag() ?? throw source.Error(argument.Span, "This must be TRUE or FALSE.");

    public bool? AsFlag() =>
        this switch
        {
            NameSyntax { Name: "TRUE" or "T" or "true" or "True", Quoted: false } => true,
            NameSyntax { Name: "FALSE" or "F" or "false" or "False", Quoted: false } => false,
            _ => null,
        };
}

internal sealed record NumberSyntax(double Value, TextSpan Span) : Syntax(Span, 1);

internal sealed record TextSyntax(string Value, TextSpan Span) : Syntax(Span, 1);

/// <summary>A name. One in backticks is never a reserved word such as NA.</summary>
internal sealed record NameSyntax(string Name, bool Quoted, TextSpan Span) : Syntax(Span, 1);

internal sealed record GroupSyntax(Syntax Inner, TextSpan Span) : Syntax(Span, Inner.Depth + 1);

internal sealed record UnarySyntax(string Operator, Syntax Operand, TextSpan Span) : Syntax(Span, Operand.Depth + 1);

internal sealed record BinarySyntax(string Operator, Syntax Left, Syntax Right)
    : Syntax(Left.Span.To(Right.Span), Math.Max(Left.Depth, Right.Depth) + 1);

internal sealed record CallSyntax(NameSyntax Function, IReadOnlyList<ArgumentSyntax> Arguments, TextSpan Span)
    : Syntax(Span, Arguments.Select(argument => argument.Value.Depth).DefaultIfEmpty().Max() + 1)
{
    public string Name => Function.Name;

    /// <summary>The package as written, such as "splines::", which R keeps in the term's name.</summary>
    public string Prefix { get; init; } = "";

    public bool Names(string parameter) => Arguments.Any(argument => argument.Name?.Name == parameter);

    /// <summary>The same call with each argument's value changed.</summary>
    public CallSyntax Map(Func<Syntax, Syntax> change) =>
        new(Function, [.. Arguments.Select(argument => argument with { Value = change(argument.Value) })], Span) { Prefix = Prefix };

    /// <summary>Matches the arguments to parameters as R does: by name or its start, then by position. Null where none was given.</summary>
    public Syntax?[] Match(SourceText source, int required, params string[] parameters)
    {
        string usage = $"{Name}({string.Join(", ", parameters)})";
        var matched = new Syntax?[parameters.Length];
        foreach (ArgumentSyntax argument in Arguments.OrderBy(argument => argument.Name is null))
        {
            int place = argument.Name is null ? Array.IndexOf(matched, null) : Place(argument.Name.Name, parameters);
            if (place < 0 || matched[place] is not null)
            {
                throw source.Error((argument.Name ?? argument.Value).Span, $"{usage} does not take this argument.");
            }

            matched[place] = argument.Value;
        }

        int absent = Array.IndexOf(matched, null);
        return absent >= 0 && absent < required ? throw source.Error(Span, $"{usage} needs '{parameters[absent]}'.") : matched;
    }

    private static int Place(string name, string[] parameters)
    {
        string[] begun = Array.FindAll(parameters, parameter => parameter.StartsWith(name, StringComparison.Ordinal));
        return Array.IndexOf(parameters, begun is [var only] ? only : name);
    }
}

internal sealed record ArgumentSyntax(NameSyntax? Name, Syntax Value);

/// <summary>A line of a generator: <c>name ~ distribution(..)</c> or <c>name = expression</c>.</summary>
internal sealed record StatementSyntax(NameSyntax Target, bool IsDraw, Syntax Value);
