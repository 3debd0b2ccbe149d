using Dtr.Core;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>Saves and loads regimes as versioned JSON, which holds the rules and their encodings and no patient's record.</summary>
public static class RegimeFiles
{
    /// <summary>Reads a saved regime. Any number of threads may share it.</summary>
    /// <exception cref="DtrModelException">The file cannot be read, is damaged, or is of a later version.</exception>
    public static Regime Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Boundary.Run(() => RegimeFile.Read(path));
    }

    /// <summary>Reads the text of a saved regime.</summary>
    /// <exception cref="DtrModelException">It is damaged, or is of a later version.</exception>
    public static Regime Parse(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return Boundary.Run(() => RegimeFile.Parse(json, "regime"));
    }

    /// <summary>The text that <see cref="Save"/> writes.</summary>
    /// <exception cref="DtrException">The regime recommends with a function of the caller's own, which cannot be written down.</exception>
    public static string ToJson(this Regime regime)
    {
        ArgumentNullException.ThrowIfNull(regime);
        return Boundary.Run(() => RegimeFile.ToJson(regime));
    }

    /// <summary>Writes a regime to a file, whole or not at all.</summary>
    /// <exception cref="DtrException">The file cannot be written, or <see cref="ToJson"/> refuses the regime.</exception>
    public static void Save(this Regime regime, string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Boundary.Run(() => OutputFile.WriteText(path, regime.ToJson()));
    }
}
