namespace Dtr.Core;

/// <summary>A study whose options and cells have all been checked.</summary>
internal sealed class StudyPlan
{
    private const int MostBoundCells = 128;

    /// <summary>The blocks whose estimates are kept for drawing: in one cell, and in all cells together.</summary>
    private const int KeptBlocks = 32;
    private const int MostKeptBlocks = 1024;

    private readonly SortedSet<string> corrections;

    private StudyPlan(Scenario scenario, StudyOptions options, CellPlan[] cells, SortedSet<string> corrections) =>
        (Scenario, Options, Cells, this.corrections) = (scenario, options, cells, corrections);

    public Scenario Scenario { get; }

    public StudyOptions Options { get; }

    public IReadOnlyList<CellPlan> Cells { get; }

    public static StudyPlan Create(Scenario scenario, StudyOptions options)
    {
        CheckRanges(options);
        List<Scenario> grid = SweepGrid.Expand(scenario, options.Settings, options.Sweeps);
        var cells = new CellPlan[grid.Count];
        var corrections = new SortedSet<string>(StringComparer.Ordinal);
        for (int i = 0; i < cells.Length; i++)
        {
            Scenario cell = grid[i];
            ScenarioCell bound =
                grid.Count == 1
                    ? ScenarioCell.Create(cell)
                    : ProblemException.At($"With {SweepGrid.Describe(cell, options.Sweeps)}", () => ScenarioCell.Create(cell));
            cells[i] = new CellPlan(bound, keep: i < MostBoundCells);
            corrections.UnionWith(Corrections.Of(bound, options.Methods));
        }

        return new StudyPlan(scenario, options, cells, corrections);
    }

    /// <summary>A shard with nothing done yet. Only a study that is to be run needs its methods to suit its model.</summary>
    public PartialStudy Start(Shard shard)
    {
        if (!shard.IsValid)
        {
            throw ProblemException.Usage(
                $"Shards are numbered from 1 to their count, which is at most {Numerals.Count(Shard.MostShards, "shard")}."
            );
        }

        Job(0).Check(Options.Learner);
        if (Options.ValuePatients > 0)
        {
            // Censoring that one cell is free of may appear in another.
            foreach (CellPlan cell in Cells.Take(Scenario.Model.Survival.HasValue ? Cells.Count : 1))
            {
                cell.Bind().RequireValues();
            }
        }

        string software = Corrections.SameReplicatesSince + string.Concat(corrections.Select(correction => $"; corrected: {correction}"));
        return new PartialStudy(Scenario, Options, shard, Cells.Count)
        {
            Software = Options.Learner.HasValue ? $"{software} with {Options.Learner.Value}" : software,
        };
    }

    public ReplicateJob Job(int cell) =>
        new(
            Cells[cell].Bind(),
            Options.Methods,
            Options.Seed,
            Options.ValuePatients,
            Options.Intervals.HasValue ? Options.Intervals.Value : null
        )
        {
            PolicyTree = Options.PolicyTree,
        };

    public BlockTallier Tallier(int cell)
    {
        double[] truth = [.. Cells[cell].Coefficients.Select(coefficient => coefficient.Truth.Or(double.NaN))];
        return new BlockTallier(truth, Options, Math.Min(KeptBlocks, MostKeptBlocks / Cells.Count))
        {
            HasOptimum = Cells[cell].HasTruth && Options.ValuePatients > 0,
        };
    }

    /// <summary>The result of a study that is complete.</summary>
    public Study Summarise(PartialStudy whole, Replay? replay = null)
    {
        var cells = new StudyCell[Cells.Count];
        for (int i = 0; i < cells.Length; i++)
        {
            Tally? total = whole.Cells.Length == cells.Length ? whole.Cells[i].Total() : null;
            cells[i] =
                total?.Coefficients.Length == Options.Methods.Count * Cells[i].Coefficients.Count
                    ? CellSummariser.Summarise(Cells[i], Options, total)
                    : throw ProblemException.Data(
                        $"The stored results do not fit their scenario as this version reads it. Use {whole.Software}."
                    );
        }

        ValueList<TotalFailure> totalFailures = [.. StudyNotes.TotalFailures(this, new(cells), replay ?? Replay.Unnamed)];
        return new Study(Scenario, Options, new(cells))
        {
            Backend = string.Join('+', whole.Backends),
            Seconds = whole.Seconds,
            TotalFailures = totalFailures,
            Notes =
            [
                .. totalFailures.Select(failure => failure.Note),
                .. Corrections.OnStale(corrections, whole.Software),
                .. whole.Notes,
                .. StudyNotes.Of(this, whole, new(cells)),
            ],
        };
    }

    private static void CheckRanges(StudyOptions options)
    {
        string? fault =
            options.Methods.Count == 0 ? "A study needs at least one method."
            : options.Methods.Distinct().Count() < options.Methods.Count ? "A method is given twice."
            : options.Replicates < 1 ? "A study needs at least one replicate."
            : options.ValuePatients is < 0 or > Limits.GeneratedPatients
                ? $"Regimes are valued on 0 to {Numerals.Count(Limits.GeneratedPatients, "patient")}."
            : options.ValuePatients == 0 && options.Methods.Any(Methods.Searches)
                ? $"{options.Methods.First(Methods.Searches).Title()} is judged by its regimes' values alone, so --value-patients cannot be 0."
            : options.Intervals.HasValue && options.Reference < 0
                ? "A rule that is found by search has no coefficients, and so no intervals to measure. Leave out --ci."
            : null;
        if (fault is not null)
        {
            throw ProblemException.Usage(fault);
        }
    }
}
