namespace Dtr.Core;

/// <summary>Something the analyst should know about a result that is still usable.</summary>
/// <param name="Level">How much it matters.</param>
/// <param name="Message">What happened. It may quote users' text.</param>
public sealed record Note(NoteLevel Level, string Message)
{
    internal static Note Info(string message) => new(NoteLevel.Info, message);

    internal static Note Warning(string message) => new(NoteLevel.Warning, message);
}

/// <summary>How much a <see cref="Note"/> matters.</summary>
public enum NoteLevel
{
    /// <summary>A choice that was made for the analyst.</summary>
    Info,

    /// <summary>A reason to doubt the result.</summary>
    Warning,
}
