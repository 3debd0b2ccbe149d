namespace Dtr.Core;

/// <summary>
/// A cohort for each imputed data set, all with the options, levels, knots and centres that the sets have together, so that a
/// coefficient means the same in each. Row i is the same patient in every cohort.
/// </summary>
/// <param name="Data">The sets' tables.</param>
/// <param name="Stack">The cohort of all the sets' rows, one set after another. It gives the coding, and is never fitted.</param>
/// <param name="Cohorts">One for each set.</param>
internal sealed record ImputedCohorts(ImputedSets Data, Cohort Stack, IReadOnlyList<Cohort> Cohorts)
{
    public int Count => Cohorts.Count;

    /// <summary>Who was analysed, which is the same in every set.</summary>
    public Sample Sample => Cohorts[0].Sample with { Imputations = Count };

    /// <summary>Prepares the sets.</summary>
    /// <param name="model">The model.</param>
    /// <param name="data">The sets.</param>
    /// <param name="notes">Takes the reader's notes and what preparing notices, each once.</param>
    /// <param name="prepare">Makes the cohort of a plain table, for a model that names no imputation.</param>
    public static ImputedCohorts Prepare(
        Model model,
        ImputedSets data,
        List<Note> notes,
        Func<Model, Table, List<Note>, Cohort> prepare
    )
    {
        Model plain = model with { Imputation = default };

        // Each set is first prepared alone, so that notes and errors count patients and not stacked rows.
        (Sample Sample, int[] Stages)[] alone = Each(data, notes, (set, own) =>
        {
            own.AddRange(data.Tables[set].Notes);
            Cohort cohort = prepare(plain, data.Tables[set], own);
            return (cohort.Sample, cohort.Stages.Select(stage => stage.Stage.Number).ToArray());
        });
        Cohort stack = prepare(plain, data.Stack, []);
        RequireSamePatients(data, stack);
        int size = stack.Size / data.Count;
        Cohort[] cohorts = Each(data, notes, (set, _) =>
        {
            RequireEveryStage(stack, alone[set].Stages);
            Cohort cohort = CohortBuilder.Rebuild(stack.Model, stack.Table.Take([.. Enumerable.Range(set * size, size)]));
            return cohort with { Sample = alone[set].Sample, Codebook = stack.Codebook };
        });
        return new ImputedCohorts(data, stack, cohorts);
    }

    /// <summary>Does some work on each set, by its place. Each finding joins <paramref name="notes"/> once, and a failure names its set.</summary>
    public T[] Each<T>(List<Note> notes, Func<int, List<Note>, T> work) => Each(Data, notes, work);

    private static T[] Each<T>(ImputedSets data, List<Note> notes, Func<int, List<Note>, T> work)
    {
        var results = new T[data.Count];
        List<Note>[] raised = [.. data.Labels.Select(_ => new List<Note>())];
        for (int set = 0; set < results.Length; set++)
        {
            try
            {
                results[set] = work(set, raised[set]);
            }
            catch (ProblemException failure)
            {
                notes.AddRange(raised[set]);
                bool isTheSetsFault = set > 0 || failure.Problem.Kind is ProblemKind.Data or ProblemKind.Estimation;
                string place = isTheSetsFault ? $"Imputation {data.Labels[set]}: " : "";
                throw new ProblemException(failure.Problem with { Message = place + failure.Message });
            }
        }

        notes.AddRange(ImputationNotes.Merge(data.Labels, raised));
        return results;
    }

    /// <summary>A value that is still missing may be needed in some sets only, as when an imputed response makes a patient eligible.</summary>
    private static void RequireSamePatients(ImputedSets data, Cohort stack)
    {
        string[] fates = [.. Enumerable.Repeat("is left out for a missing value or a weight of 0", data.Stack.RowCount)];
        for (int row = 0; row < stack.Size; row++)
        {
            fates[stack.Table.OriginalRow(row)] = stack.Complete[row] != 0 ? "is analysed" : "counts as a dropout";
        }

        for (int row = data.Patients; row < fates.Length; row++)
        {
            int inFirst = row % data.Patients;
            if (fates[row] != fates[inFirst])
            {
                throw ProblemException.Data(
                    $"The imputations differ in the patients who can be analysed: one who {fates[inFirst]} in imputation {data.Labels[0]} "
                        + $"({data.Stack.DescribeRow(inFirst)}) {fates[row]} in imputation {data.Labels[row / data.Patients]} "
                        + $"({data.Stack.DescribeRow(row)}). Impute every value that the model needs, the treatments among them."
                );
            }
        }
    }

    private static void RequireEveryStage(Cohort stack, int[] faced)
    {
        if (stack.Stages.FirstOrDefault(stage => !faced.Contains(stage.Stage.Number)) is { } skipped)
        {
            throw ProblemException.Estimation(
                FailureCause.EmptyArm,
                $"{skipped.Stage.Title}: Nobody faced a choice here, though some did in other imputations, so the stage cannot be pooled."
            );
        }
    }
}
