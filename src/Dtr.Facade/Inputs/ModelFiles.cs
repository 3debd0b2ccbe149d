using Dtr.Core;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>Reads models and written rules from TOML. A <see cref="Model"/> can also be built in code.</summary>
public static class ModelFiles
{
    /// <summary>Reads a model file, or the model of a scenario file.</summary>
    /// <exception cref="DtrModelException">The file cannot be read or is not a model.</exception>
    public static Model Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Boundary.Run(() => ModelFile.Read(path));
    }

    /// <summary>Reads the text of a model file.</summary>
    /// <exception cref="DtrModelException">It is not a model.</exception>
    public static Model Parse(string toml)
    {
        ArgumentNullException.ThrowIfNull(toml);
        return Boundary.Run(() => ModelFile.Parse(toml));
    }

    /// <summary>Reads a file of rules for <see cref="Estimation.EvaluateRules"/>.</summary>
    /// <exception cref="DtrModelException">The file cannot be read or holds no rules.</exception>
    public static ValueList<WrittenRule> LoadRules(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Boundary.Run(() => RulesFile.Read(path));
    }

    /// <summary>Reads the text of a file of rules.</summary>
    /// <exception cref="DtrModelException">It holds no rules.</exception>
    public static ValueList<WrittenRule> ParseRules(string toml)
    {
        ArgumentNullException.ThrowIfNull(toml);
        return Boundary.Run(() => RulesFile.Parse(toml, "rules"));
    }

    /// <summary>The text of a commented model file, guessed from the columns, for the analyst to edit.</summary>
    /// <exception cref="DtrDataException">The table gives nothing to start from.</exception>
    public static string Starter(Table patients) => Starter(patients, new StarterOptions());

    /// <summary>The same, given what is known of the outcome, the treatments and the goal. Its first comments say what was guessed.</summary>
    /// <exception cref="DtrException">The table gives nothing to start from, or lacks a column that is named.</exception>
    public static string Starter(Table patients, StarterOptions options)
    {
        ArgumentNullException.ThrowIfNull(patients);
        ArgumentNullException.ThrowIfNull(options);
        return Boundary.Run(() => StarterText.Write(StarterModel.Of(patients, options), patients));
    }
}
