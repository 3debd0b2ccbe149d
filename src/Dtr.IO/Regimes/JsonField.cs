using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A value in a saved regime that knows its path, so that a message about it can say where it is.</summary>
internal readonly record struct JsonField(JsonElement Element, string Path)
{
    public bool IsNull => Element.ValueKind == JsonValueKind.Null;

    /// <summary>Every field is required, if only as null, so that one lost or misspelt cannot quietly change a rule.</summary>
    public JsonField this[string name] =>
        Of(JsonValueKind.Object, "an object").TryGetProperty(name, out JsonElement value)
            ? new JsonField(value, Child(name))
            : throw Damaged($"'{Child(name)}' is missing");

    /// <summary>A field that not every regime has. The checksum notices if one is lost.</summary>
    public JsonField? Optional(string name) => Of(JsonValueKind.Object, "an object").TryGetProperty(name, out _) ? this[name] : null;

    public static ProblemException Damaged(string reason) =>
        ProblemException.Model($"the saved regime is damaged: {reason}. Restore it from a copy, or save it again.");

    public ValueList<T> List<T>(Func<JsonField, T> read)
    {
        string path = Path;
        return
        [
            .. Of(JsonValueKind.Array, "a list")
                .EnumerateArray()
                .Select((item, index) => read(new JsonField(item, $"{path}[{index}]"))),
        ];
    }

    public string Text()
    {
        try
        {
            return Of(JsonValueKind.String, "text").GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Expected("valid Unicode text");
        }
    }

    public ValueList<string> Texts() => List(item => item.Text());

    public double Number() =>
        Of(JsonValueKind.Number, "a number").TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Expected("a finite number");

    public ValueList<double> Numbers() => List(item => item.Number());

    /// <summary>A program that passed the file on may have written 1 as 1.0.</summary>
    public int Whole(int least = 0) =>
        Number() is var number && double.IsInteger(number) && number >= least && number <= int.MaxValue
            ? (int)number
            : throw Expected($"a whole number from {least}");

    public bool Flag() =>
        Element.ValueKind is JsonValueKind.True or JsonValueKind.False ? Element.GetBoolean() : throw Expected("true or false");

    public T Choice<T>(Func<T, string> nameOf)
        where T : struct, Enum
    {
        string text = Text();
        T[] choices = Enum.GetValues<T>();
        int index = Array.FindIndex(choices, choice => nameOf(choice) == text);
        return index >= 0 ? choices[index] : throw Expected($"one of {string.Join(", ", choices.Select(nameOf))}");
    }

    public ProblemException Expected(string what) => Damaged($"'{Path}' must be {what}");

    private string Child(string name) => Path.Length == 0 ? name : $"{Path}.{name}";

    private JsonElement Of(JsonValueKind kind, string what) => Element.ValueKind == kind ? Element : throw Expected(what);
}
