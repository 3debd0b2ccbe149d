namespace Dtr.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>The data, the model or the machine cannot be used.</summary>
    public const int Failed = 1;

    public const int WrongUsage = 2;

    /// <summary>128 plus the number of SIGHUP, as shells report it.</summary>
    public const int HungUp = 129;

    /// <summary>128 plus the number of SIGINT.</summary>
    public const int Interrupted = 130;

    /// <summary>128 plus the number of SIGQUIT.</summary>
    public const int Quit = 131;

    /// <summary>128 plus the number of SIGPIPE.</summary>
    public const int PipeClosed = 141;

    /// <summary>128 plus the number of SIGTERM.</summary>
    public const int Terminated = 143;
}
