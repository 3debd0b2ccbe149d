namespace Dtr.Cli;

/// <summary>Every command, in the order that the help lists them.</summary>
internal static class Commands
{
    public static DtrCommand[] Create() => [.. AnalysisCommands.Create(), .. StudyCommands.Create(), new DevicesCommand()];
}
