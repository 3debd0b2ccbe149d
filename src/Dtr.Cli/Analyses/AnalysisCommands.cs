namespace Dtr.Cli;

/// <summary>The commands for real data.</summary>
internal static class AnalysisCommands
{
    public static DtrCommand[] Create() =>
        [
            new DescribeCommand(),
            new InitCommand(),
            new FitCommand(),
            new EvaluateCommand(),
            new CompareCommand(),
            new RecommendCommand(),
        ];
}
