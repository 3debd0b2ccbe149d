using Dtr.Core;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>Reads scenarios: the built-in ones, and TOML files.</summary>
public static class ScenarioFiles
{
    /// <summary>The names of the scenarios that ship with Dtr.</summary>
    public static ValueList<string> BuiltIn => BuiltInScenarios.Names;

    /// <summary>Reads the file of that name, or else the built-in scenario.</summary>
    /// <exception cref="DtrModelException">There is neither, or the file is not a scenario.</exception>
    public static Scenario Load(string pathOrName)
    {
        ArgumentNullException.ThrowIfNull(pathOrName);
        return Boundary.Run(() => ScenarioFile.Parse(BuiltInScenarios.Resolve(pathOrName), pathOrName));
    }

    /// <summary>Reads the text of a scenario file.</summary>
    /// <exception cref="DtrModelException">It is not a scenario.</exception>
    public static Scenario Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Boundary.Run(() => ScenarioFile.Parse(text));
    }
}
