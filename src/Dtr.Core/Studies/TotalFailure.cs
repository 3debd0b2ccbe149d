namespace Dtr.Core;

/// <summary>A report that some methods failed in every replicate of a cell. It leads the study's output.</summary>
/// <param name="Message">What failed and why. It ends by introducing the commands.</param>
/// <param name="Commands">What replays one of the replicates.</param>
internal sealed record TotalFailure(string Message, ValueList<string> Commands)
{
    public Note Note => Note.Warning(Message + string.Concat(Commands.Select(command => "\n    " + command)));
}
