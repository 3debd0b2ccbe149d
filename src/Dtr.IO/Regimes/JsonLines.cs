using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Lays out a saved regime's lists: numbers and names on one line, and anything larger at one item a line.</summary>
internal static class JsonLines
{
    public static void Texts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WritePropertyName(name);
        json.WriteLine(line => List(line, texts, line.WriteStringValue));
    }

    public static void Numbers(Utf8JsonWriter json, string name, IEnumerable<double> numbers)
    {
        json.WritePropertyName(name);
        json.WriteLine(line => Numbers(line, numbers));
    }

    public static void Numbers(Utf8JsonWriter json, IEnumerable<double> numbers) =>
        List(json, numbers, number => json.WriteNumberValue(Finite(number)));

    public static void ObjectLines<T>(
        Utf8JsonWriter json,
        string name,
        ValueList<T> items,
        Action<Utf8JsonWriter, T> writeFields
    ) => Lines(json, name, items, (line, item) =>
        {
            line.WriteStartObject();
            writeFields(line, item);
            line.WriteEndObject();
        });

    public static void Lines<T>(Utf8JsonWriter json, string name, ValueList<T> items, Action<Utf8JsonWriter, T> write)
    {
        json.WritePropertyName(name);
        List(json, items, item => json.WriteLine(line => write(line, item), inList: true));
    }

    public static double Finite(double number) =>
        double.IsFinite(number)
            ? number
            : throw ProblemException.Model("This regime cannot be saved: one of its numbers is not finite.");

    private static void List<T>(Utf8JsonWriter json, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
