using System.Text.Json.Nodes;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>The pieces of a shard file's JSON. Whatever is absent or of the wrong kind throws, and the file counts as damaged.</summary>
internal static class StoredNodes
{
    public static JsonArray ToArray<T>(this IEnumerable<T> items, Func<T, JsonNode?> write) => new([.. items.Select(write)]);

    public static JsonNode? ToNode(this Maybe<string> text) => text.HasValue ? text.Value : null;

    public static JsonNode? ToNode(this Maybe<double> number) => number.HasValue ? number.Value : null;

    public static JsonNode ToNode(this Parameter parameter) => new JsonArray(parameter.Name, parameter.Value);

    public static JsonNode Get(this JsonNode node, string key) =>
        node[key] ?? throw new InvalidDataException($"'{key}' is absent");

    public static JsonNode Get(this JsonNode node, int index) =>
        node[index] ?? throw new InvalidDataException("a list has a null");

    public static string Text(this JsonNode node, string key) => (string)node.Get(key)!;

    public static Maybe<string> MaybeText(this JsonNode node, string key) => new((string?)node[key]);

    public static Maybe<double> MaybeNumber(this JsonNode node, string key) =>
        node[key] is { } number ? (double)number : Maybe.None<double>();

    public static T Named<T>(this JsonNode node)
        where T : struct, Enum => Enum.Parse<T>((string)node!);

    public static ValueList<T> List<T>(this JsonNode node, Func<JsonNode, T> read) =>
        [.. Enumerable.Range(0, node.AsArray().Count).Select(index => read(node.Get(index)))];

    public static ValueList<string> Texts(this JsonNode node) => node.List(item => (string)item!);

    public static ValueList<Parameter> Parameters(this JsonNode node) =>
        node.List(pair => new Parameter((string)pair.Get(0)!, (double)pair.Get(1)));
}
