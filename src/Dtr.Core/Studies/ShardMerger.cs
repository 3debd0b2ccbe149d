namespace Dtr.Core;

/// <summary>Combines the shards of one study, a shard at a time, and refuses any that would make the result wrong.</summary>
internal sealed class ShardMerger
{
    private readonly Dictionary<int, string> names = [];
    private PartialStudy? merged;
    private string firstName = "";
    private int count;

    /// <summary>What tells two studies apart, as a phrase; null when they are the same.</summary>
    public static string? Difference(PartialStudy one, PartialStudy other)
    {
        (StudyOptions a, StudyOptions b) = (one.Options, other.Options);
        return one.Scenario != other.Scenario ? "another scenario"
            : a.Seed != b.Seed ? FormattableString.Invariant($"another seed ({a.Seed}, not {b.Seed})")
            : a.Replicates != b.Replicates
                ? FormattableString.Invariant($"another number of replicates ({a.Replicates}, not {b.Replicates})")
            : !a.Methods.Equals(b.Methods) ? "other methods"
            : a.PolicyTree != b.PolicyTree ? "other settings of the tree search"
            : !a.Settings.ToHashSet().SetEquals(b.Settings) ? "other parameter settings"
            : !a.Sweeps.Equals(b.Sweeps) || one.Cells.Length != other.Cells.Length ? "other sweeps"
            : a.ValuePatients != b.ValuePatients ? "another number of value patients"
            : a.Intervals != b.Intervals ? "other intervals"
            : one.Software != other.Software ? $"other software ({one.Software}, not {other.Software})"
            : null;
    }

    /// <summary>Lists numbers with runs shortened, as in "1-3,7", which is also how Slurm reads them.</summary>
    public static string Ranges(IEnumerable<int> ascending) =>
        string.Join(
            ',',
            ascending
                .Select((number, place) => (Number: number, Run: number - place))
                .GroupBy(each => each.Run, each => each.Number)
                .Select(run => Numerals.Exact(run.First()) + (run.Count() == 1 ? "" : "-" + Numerals.Exact(run.Last())))
        );

    public void Add(string name, PartialStudy shard)
    {
        if (merged is null)
        {
            merged = new PartialStudy(shard.Scenario, shard.Options, Shard.Whole, shard.Cells.Length)
            {
                Software = shard.Software,
            };
            (firstName, count) = (name, shard.Shard.Count);
        }

        Check(name, shard, merged);
        names.Add(shard.Shard.Number, name);
        merged.Seconds += shard.Seconds;
        merged.Credit(shard.Backends, shard.Notes);
        for (int cell = 0; cell < merged.Cells.Length; cell++)
        {
            if (!shard.Cells[cell].Nodes.All(merged.Cells[cell].TryAdd))
            {
                throw ProblemException.Data($"'{name}' is damaged: it holds replicates of another shard. Run that shard again.");
            }
        }
    }

    public PartialStudy Finish()
    {
        if (merged is null)
        {
            throw ProblemException.Data("There are no shards to merge.");
        }

        int[] missing = [.. Enumerable.Range(1, count).Where(number => !names.ContainsKey(number))];
        return missing.Length switch
        {
            0 => merged,
            1 => throw ProblemException.Data($"Shard {missing[0]} of {count} is missing. Run it, and merge again."),
            _ => throw ProblemException.Data($"Shards {Ranges(missing)} of {count} are missing. Run them, and merge again."),
        };
    }

    private void Check(string name, PartialStudy shard, PartialStudy study)
    {
        if (Difference(shard, study) is { } difference)
        {
            throw ProblemException.Data(
                $"'{name}' is not from the same study as '{firstName}': it has {difference}. Merge one study at a time."
            );
        }

        if (shard.Shard.Count != count)
        {
            throw ProblemException.Data(
                $"'{name}' is one of {shard.Shard.Count} shards, but '{firstName}' is one of {count}. Merge one split at a time."
            );
        }

        if (names.TryGetValue(shard.Shard.Number, out string? earlier))
        {
            throw ProblemException.Data(
                $"Shard {shard.Shard.Number} of {count} is repeated, in '{earlier}' and '{name}'. Give it once."
            );
        }

        if (!shard.IsComplete)
        {
            throw ProblemException.Data($"'{name}' is the checkpoint of an unfinished run. Run its command again to finish it.");
        }
    }
}
