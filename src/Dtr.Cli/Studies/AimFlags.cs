using System.CommandLine;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>The flags that say what a trial must achieve.</summary>
internal sealed class AimFlags
{
    private readonly Option<CoefficientAim?> coefficient = Flag.Parsed<CoefficientAim?>(
        "--coefficient",
        "STAGE:TERM",
        "Aim: to reject that a contrast coefficient is 0. The intercept is the term 1.",
        null,
        ParseCoefficient
    );

    private readonly Option<string?> option = Flag.Text(
        "--option",
        "LABEL",
        "Whose coefficient, where a stage has three or more options."
    );

    private readonly Option<bool> curvature = Flag.Switch(
        "--curvature",
        "The coefficient is in a dose's curvature, not in its contrast."
    );

    private readonly Option<string?> difference = Flag.Text(
        "--difference",
        "A,C",
        "Aim: to reject that this embedded regime and --versus have the same mean."
    );

    private readonly Option<string?> versus = Flag.Text(
        "--versus",
        "B,D",
        "The other regime of --difference: its options, stage by stage."
    );
    private readonly Option<bool> best = Flag.Switch("--best", "Aim: that the embedded regime that looks best is truly best.");

    private readonly Option<bool> bestSet = Flag.Switch(
        "--best-set",
        "Aim: that the set that cannot be told from the best holds no inferior regime."
    );

    private readonly Option<double> margin = Flag.Parsed(
        "--margin",
        "X",
        "For --best and --best-set, the least shortfall that makes a regime inferior. Default: any.",
        0,
        Flag.ParseNumber
    );

    private readonly Option<double> regret = Flag.Parsed(
        "--regret",
        "X",
        "Aim: that the estimated regime's expected regret is at most X.",
        0,
        Flag.ParseNumber
    );

    private readonly Option<int> valuePatients = Flag.Whole(
        "--value-patients",
        "M",
        "Fresh patients who measure each replicate's regret. Default: 2000.",
        new RegretAim(0).ValuePatients,
        2,
        Limits.GeneratedPatients
    );

    private readonly Option<Method[]> method = Flag.Methods(
        "--method",
        "One estimator, for --coefficient or --regret. Default: q.",
        Method.QLearning
    );

    private readonly SearchFlags search;

    /// <summary>Adds the flags to a command.</summary>
    public AimFlags(Command command)
    {
        Array.ForEach<Option>(
            [coefficient, option, curvature, difference, versus, best, bestSet, margin, regret, valuePatients, method],
            command.Add
        );
        search = new SearchFlags(command);
    }

    public PowerAim Read(ParseResult arguments)
    {
        Option[] aims = [coefficient, difference, best, bestSet, regret];
        if (Array.FindAll(aims, arguments.Has) is not [var chosen])
        {
            throw ProblemException.Usage($"Give exactly one aim: {string.Join(", ", aims.Select(aim => aim.Name))}.");
        }

        RequireAim(option, coefficient);
        RequireAim(curvature, coefficient);
        RequireAim(versus, difference);
        RequireAim(margin, best, bestSet);
        RequireAim(valuePatients, regret);
        RequireAim(method, coefficient, regret);
        Method estimator = arguments.Get(method) is [var only]
            ? only
            : throw ProblemException.Usage("A trial is sized for one --method.");
        PolicyTreeOptions trees = search.Read(arguments, [estimator]);
        return chosen == coefficient
                ? arguments.Get(coefficient)! with
                {
                    Method = estimator,
                    IsCurvature = arguments.Get(curvature),
                    Option = new(arguments.Get(option)),
                }
            : chosen == difference ? new DifferenceAim(Sequence(arguments.Get(difference)), Sequence(arguments.Get(versus)))
            : chosen == regret
                ? new RegretAim(arguments.Get(regret))
                {
                    Method = estimator,
                    ValuePatients = arguments.Get(valuePatients),
                    PolicyTree = trees,
                }
            : new BestRegimeAim { Margin = arguments.Get(margin), WholeSet = chosen == bestSet };

        void RequireAim(Option flag, params Option[] owners)
        {
            if (arguments.Has(flag) && !owners.Contains(chosen))
            {
                throw ProblemException.Usage(
                    $"{flag.Name} is for {Listing.Of(owners.Select(owner => owner.Name))}, not {chosen.Name}."
                );
            }
        }
    }

    private static ValueList<string> Sequence(string? text) =>
        text is null
            ? throw ProblemException.Usage("--difference needs the other regime too, such as --difference A,C --versus B,D.")
            : [.. text.Split(',', StringSplitOptions.TrimEntries)];

    private static CoefficientAim ParseCoefficient(string text) =>
        text.Split(':', 2, StringSplitOptions.TrimEntries) is [var stage, { Length: > 0 } term]
            ? new CoefficientAim((int)Flag.ParseWhole(stage, 1, Limits.Stages), term)
            : throw ProblemException.Usage($"'{text}' is not STAGE:TERM, such as 2:age, or 1:1 for the first stage's intercept.");
}
