using System.Text.Json;

namespace Dtr.Cli.Tests;

/// <summary>Reads the document that <c>dtr fit --json</c> prints.</summary>
internal static class FitJson
{
    public static JsonElement At(this JsonElement element, params string[] path) =>
        path.Aggregate(element, (inner, name) => inner.GetProperty(name));

    public static double Number(this JsonElement element, params string[] path) => element.At(path).GetDouble();

    public static string Text(this JsonElement element, params string[] path) => element.At(path).GetString();

    public static JsonElement Stage(this JsonElement fit, int number) => fit.At("stages")[number - 1];

    public static double[] Estimates(this JsonElement stage, string part = "contrast") =>
        [.. stage.At(part).EnumerateArray().Select(row => row.Number("estimate"))];

    public static string[] Terms(this JsonElement stage, string part) =>
        [.. stage.At(part).EnumerateArray().Select(row => row.Text("term"))];

    public static string[] Options(this JsonElement stage) =>
        [.. stage.At("options").EnumerateArray().Select(option => option.GetString())];
}
