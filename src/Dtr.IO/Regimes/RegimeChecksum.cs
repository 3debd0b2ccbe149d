using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Dtr.IO;

/// <summary>
/// The SHA-256 of every value in a saved regime. It is of the values and not their spelling, so that the file may pass through
/// an editor or another program that changes its spacing, its line ends, the order of its fields, or 1 to 1.0.
/// </summary>
internal static class RegimeChecksum
{
    public const string Field = "sha256";

    /// <summary>Holds the checksum's place while the document is written.</summary>
    public static string Blank { get; } = new('0', 2 * SHA256.HashSizeInBytes);

    public static string Of(JsonElement root)
    {
        using var hash = SHA256.Create();
        var digesting = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write);
        using (var writer = new BinaryWriter(new BufferedStream(digesting), Encoding.UTF8))
        {
            try
            {
                WriteFields(writer, root.EnumerateObject().Where(field => !field.NameEquals(Field)));
            }
            catch (InvalidOperationException)
            {
                throw JsonField.Damaged("some of its text is not valid Unicode");
            }
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static void WriteFields(BinaryWriter writer, IEnumerable<JsonProperty> fields)
    {
        JsonProperty[] sorted = [.. fields.OrderBy(field => field.Name, StringComparer.Ordinal)];
        writer.Write(sorted.Length);
        foreach (JsonProperty field in sorted)
        {
            writer.Write(field.Name);
            Write(writer, field.Value);
        }
    }

    private static void Write(BinaryWriter writer, JsonElement value)
    {
        writer.Write((byte)value.ValueKind);
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                WriteFields(writer, value.EnumerateObject());
                break;
            case JsonValueKind.Array:
                writer.Write(value.GetArrayLength());
                foreach (JsonElement item in value.EnumerateArray())
                {
                    Write(writer, item);
                }

                break;
            case JsonValueKind.String:
                writer.Write(value.GetString()!);
                break;
            case JsonValueKind.Number:
                // Adding 0 makes -0 the same as 0, since some programs write one for the other.
                writer.Write(value.TryGetDouble(out double number) ? number + 0.0 : double.PositiveInfinity);
                break;
        }
    }
}
