using System.CommandLine;

namespace Dtr.Cli;

/// <summary>A command of <c>dtr</c>. It fails by throwing a problem or a facade exception, whose kind sets the exit code.</summary>
internal abstract class DtrCommand : Command
{
    protected DtrCommand(string name, string description)
        : base(name, description) { }

    /// <summary>Whole command lines, which <c>--help</c> shows.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    public abstract void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation);

    /// <summary>Adds flags in the order that the help lists them.</summary>
    protected void AddAll(params ReadOnlySpan<Option> flags)
    {
        foreach (Option flag in flags)
        {
            Add(flag);
        }
    }
}
