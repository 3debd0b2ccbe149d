namespace Dtr.Cli;

/// <summary>Every command, in the order that the help lists them.</summary>
internal static class Commands
{
    public static DtrCommand[] Create() =>
        [
            // Real data
            new DescribeCommand(),
            new InitCommand(),
            new FitCommand(),
            new EvaluateCommand(),
            new RecommendCommand(),
            // Simulation
            new SimulateCommand(),
            new GenerateCommand(),
            new ScenariosCommand(),
            new MergeCommand(),
            new ReproduceCommand(),
            // The machine
            new DevicesCommand(),
        ];
}
