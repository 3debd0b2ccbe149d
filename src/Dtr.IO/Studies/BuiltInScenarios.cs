using Dtr.Core;

namespace Dtr.IO;

/// <summary>The scenario files that ship inside the library.</summary>
internal static class BuiltInScenarios
{
    private const string Prefix = "scenarios/";

    public static ValueList<string> Names =>
        [
            .. typeof(BuiltInScenarios)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
                .Select(name => name[Prefix.Length..])
                .Order(StringComparer.Ordinal),
        ];

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(BuiltInScenarios).Assembly.GetManifestResourceStream(Prefix + name)!);
        return reader.ReadToEnd();
    }

    /// <summary>The text of the file of that name, or else of the built-in scenario.</summary>
    public static string Resolve(string pathOrName)
    {
        if (File.Exists(pathOrName) || Path.HasExtension(pathOrName) || Path.GetFileName(pathOrName) != pathOrName)
        {
            return InputFile.ReadText(pathOrName);
        }

        ValueList<string> names = Names;
        return names.FirstOrDefault(name => name.Equals(pathOrName, StringComparison.OrdinalIgnoreCase)) is { } found
            ? Text(found)
            : throw ProblemException.Model(
                $"There is no file or built-in scenario '{pathOrName}'.{Spelling.Suggest(pathOrName, names)} Built in: {string.Join(", ", names)}."
            );
    }
}
