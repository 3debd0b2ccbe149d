using System.Text.Json;

namespace Dtr.IO;

/// <summary>An object in a frame's header. A field that is not known is refused, since it might change what the cells mean.</summary>
internal sealed class FrameFields
{
    private readonly JsonElement element;

    public FrameFields(JsonElement element, params string[] known)
    {
        this.element = element;
        foreach (JsonProperty field in element.EnumerateObject())
        {
            if (!known.Contains(field.Name))
            {
                throw DataFormat.Frame.Damaged($"its header has the unknown field {CellText.Quote(field.Name)}");
            }
        }
    }

    /// <summary>Text as a model file would spell it.</summary>
    public static string TextOf(JsonElement text) =>
        Accents.Compose(text.GetString() ?? throw DataFormat.Frame.Damaged("its header has null in place of text"));

    public JsonElement Required(string name) =>
        element.TryGetProperty(name, out JsonElement value)
            ? value
            : throw DataFormat.Frame.Damaged($"its header lacks '{name}'");

    public string? Text(string name) => element.TryGetProperty(name, out JsonElement value) ? TextOf(value) : null;

    public IEnumerable<JsonElement> List(string name) =>
        element.TryGetProperty(name, out JsonElement list) ? list.EnumerateArray() : [];
}
