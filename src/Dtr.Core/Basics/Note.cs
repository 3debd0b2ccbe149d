namespace Dtr.Core;

/// <summary>Something the analyst should know about a result that is still usable.</summary>
/// <param name="Level">How much it matters.</param>
/// <param name="Message">What happened. It may quote users' text.</param>
public sealed record Note(NoteLevel Level, string Message)
{
    /// <summary>Its place among notes: warnings by their gravity, and then the rest.</summary>
    internal int Rank => Level == NoteLevel.Warning ? (int)Doubt : int.MaxValue;

    private Doubt Doubt { get; init; }

    internal static Note Info(string message) => new(NoteLevel.Info, message);

    internal static Note Warning(string message, Doubt doubt = Doubt.Data) => new(NoteLevel.Warning, message) { Doubt = doubt };

    /// <summary>Each note once: the warnings, the gravest first, and then the rest.</summary>
    internal static ValueList<Note> Ranked(IEnumerable<Note> notes) =>
        [.. notes.Distinct().OrderBy(note => note.Rank)];
}

/// <summary>What a warning puts in doubt, the gravest first.</summary>
internal enum Doubt
{
    /// <summary>Who and what was analysed.</summary>
    Data,

    /// <summary>The rule, which may be wrong however many patients there are.</summary>
    Rule,

    /// <summary>The rule for histories that are rare in the data.</summary>
    Evidence,
    Value,
    Intervals,
}

/// <summary>How much a <see cref="Note"/> matters.</summary>
public enum NoteLevel
{
    /// <summary>A choice that was made for the analyst.</summary>
    Info,

    /// <summary>A reason to doubt the result.</summary>
    Warning,
}
