using Dtr.Core;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using Entries = System.Collections.Generic.OrderedDictionary<string, Dtr.IO.TomlValue>;

namespace Dtr.IO;

/// <summary>Turns TOML text into values that keep their lines.</summary>
internal sealed class TomlDocument
{
    /// <summary>The newest version of model, scenario and rules files.</summary>
    public const int Format = 1;

    private readonly string file;

    private TomlDocument(string file) => this.file = file;

    public static TomlValue Parse(string text, string file)
    {
        if (text.Length > FileLimits.ModelBytes)
        {
            throw InputFile.TooLarge(file, ProblemKind.Model, FileLimits.ModelBytes);
        }

        var document = new TomlDocument(file);
        string plain = text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n').Replace('\u00A0', ' ');
        TomlValue root = document.Build(document.ParseSyntax(Accents.Compose(plain)));
        if (root.Find("format") is { } format && format.Whole(1, int.MaxValue) > Format)
        {
            throw format.Error(
                $"the file has format {format.Scalar()}, and this version of Dtr reads up to format {Format}. Update Dtr."
            );
        }

        return root;
    }

    private DocumentSyntax ParseSyntax(string text)
    {
        DocumentSyntax syntax;
        try
        {
            syntax = SyntaxParser.Parse(
                text,
                new TomlSerializerOptions { MaxDepth = FileLimits.ModelNesting },
                file,
                validate: true
            );
        }
        catch (TomlException exception)
        {
            throw ProblemException.Model($"{file}: this is not valid TOML. {exception.Message}");
        }

        DiagnosticMessage? first = syntax
            .Diagnostics.Where(found => found.Kind == DiagnosticMessageKind.Error)
            .MinBy(found => found.Span.Start.Line);
        return first is null ? syntax : throw ProblemException.Model(TomlSyntaxError.Describe(first, text, file));
    }

    private TomlValue Build(DocumentSyntax syntax)
    {
        var root = new TomlValue(file, 0, "", new Entries());
        Fill(root, syntax.KeyValues);
        foreach (TableSyntaxBase table in syntax.Tables)
        {
            string[] path = PathOf(table.Name!);
            int line = LineOf(table.Name!);
            Fill(table is TableArraySyntax ? Append(root, path, line) : Descend(root, path, line), table.Items);
        }

        return root;
    }

    private void Fill(TomlValue table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = PathOf(pair.Key!);
            int line = LineOf(pair.Key!);
            TomlValue value = Convert(pair.Value!, path[^1], line);
            if (!((Entries)Descend(table, path[..^1], line).Content!).TryAdd(path[^1], value))
            {
                throw value.Error($"'{path[^1]}' is given twice. Remove one.");
            }
        }
    }

    private TomlValue Convert(ValueSyntax syntax, string key, int line)
    {
        var value = new TomlValue(
            file,
            line,
            key,
            syntax switch
            {
                StringValueSyntax text => text.Value ?? "",
                IntegerValueSyntax whole => (double)whole.Value,
                FloatValueSyntax number => number.Value,
                BooleanValueSyntax truth => truth.Value,
                ArraySyntax list => list
                    .Items.Select(item => Convert(item.Value!, key, Math.Max(line, LineOf(item.Value!))))
                    .ToList(),
                InlineTableSyntax => new Entries(),
                _ => null,
            }
        );
        if (syntax is InlineTableSyntax table)
        {
            Fill(value, table.Items.Select(item => item.KeyValue!));
        }

        return value;
    }

    /// <summary>Finds or makes the table at a dotted path. A list of tables stands for its last.</summary>
    private TomlValue Descend(TomlValue table, string[] path, int line)
    {
        foreach (string key in path)
        {
            TomlValue next = Child(table, key, line, new Entries());
            table = next.Content is List<TomlValue> { Count: > 0 } list ? list[^1] : next;
            if (!table.IsTable)
            {
                throw table.Error($"'{key}' is a value here and a table on line {line}. Remove one.");
            }
        }

        return table;
    }

    private TomlValue Append(TomlValue root, string[] path, int line)
    {
        var table = new TomlValue(file, line, path[^1], new Entries());
        Child(Descend(root, path[..^1], line), path[^1], line, new List<TomlValue>()).Items($"[[{path[^1]}]]").Add(table);
        return table;
    }

    private TomlValue Child(TomlValue table, string key, int line, object empty)
    {
        var entries = (Entries)table.Content!;
        entries.TryAdd(key, new TomlValue(file, line, key, empty));
        return entries[key];
    }

    private string[] PathOf(KeySyntax key) =>
        key.DotKeys.ChildrenCount < FileLimits.ModelNesting
            ? [NameOf(key.Key), .. key.DotKeys.Select(part => NameOf(part.Key))]
            : throw ProblemException.Model(
                $"{file}, line {LineOf(key)}: the key has more than {FileLimits.ModelNesting} parts, the limit."
            );

    private static string NameOf(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
