namespace Dtr.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>The data, the model or the machine cannot be used.</summary>
    public const int Failed = 1;

    public const int WrongUsage = 2;

    /// <summary>128 plus the number of SIGINT, as shells report it.</summary>
    public const int Interrupted = 130;

    /// <summary>128 plus the number of SIGTERM.</summary>
    public const int Terminated = 143;
}
