namespace Dtr.Cli;

/// <summary>The commands for simulation.</summary>
internal static class StudyCommands
{
    public static DtrCommand[] Create() =>
        [
            new SimulateCommand(),
            new PowerCommand(),
            new GenerateCommand(),
            new ScenariosCommand(),
            new MergeCommand(),
            new ReproduceCommand(),
        ];
}
