namespace Dtr.Core;

/// <summary>The calls that stand for the sum of many columns in a formula.</summary>
internal static class ColumnSets
{
    /// <summary>The columns that a call stands for, in the data's order, each placed at the call; null for any other call.</summary>
    public static IEnumerable<NameSyntax>? Of(CallSyntax call, SourceText source, IScope scope)
    {
        List<string>? names = call.Name switch
        {
            "columns" => Between(call, source, [.. scope.Columns]),
            "starts_with" => Starting(call, source, [.. scope.Columns]),
            _ => null,
        };
        return names?.Select(name => new NameSyntax(name, Quoted: Deparser.Name(name) != name, call.Span));
    }

    private static List<string> Between(CallSyntax call, SourceText source, List<string> columns)
    {
        Syntax?[] ends = call.Match(source, 2, "first", "last");
        int first = Place(ends[0]!, source, columns);
        int last = Place(ends[1]!, source, columns);
        return first <= last
            ? columns[first..(last + 1)]
            : throw source.Error(call.Span, $"'{columns[first]}' comes after '{columns[last]}' in the data. Swap them.");
    }

    private static int Place(Syntax end, SourceText source, List<string> columns)
    {
        string name = end switch
        {
            NameSyntax written => written.Name,
            TextSyntax text => text.Value,
            _ => throw source.Error(end.Span, "This must be a column's name, as in columns(x1, x200)."),
        };
        int place = columns.Contains(name)
            ? columns.IndexOf(name)
            : columns.FindIndex(column => column.Equals(name, StringComparison.OrdinalIgnoreCase));
        return place >= 0
            ? place
            : throw source.Error(end.Span, $"There is no column '{name}'.{Spelling.Suggest(name, columns)}");
    }

    private static List<string> Starting(CallSyntax call, SourceText source, List<string> columns)
    {
        Syntax argument = call.Match(source, 1, "match")[0]!;
        if (argument is not TextSyntax { Value: { Length: > 0 } prefix })
        {
            throw source.Error(
                argument.Span,
                "This must be the start of some columns' names in quotes, as in starts_with('gene_')."
            );
        }

        List<string> found = columns.FindAll(column => column.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
        return found.Count > 0 ? found : throw source.Error(argument.Span, $"No column's name starts with '{prefix}'.");
    }
}
