namespace Dtr.Cli;

/// <summary>Every command, in the order that the help lists them.</summary>
internal static class Commands
{
    public static DtrCommand[] Create() =>
    [
        // Real data

        // Simulation

        // The machine
    ];
}
