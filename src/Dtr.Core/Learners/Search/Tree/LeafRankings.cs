namespace Dtr.Core;

/// <summary>
/// What a leaf may choose among: orders of the options, of which a patient has the first that is feasible.
/// Orders that treat every patient alike count once, so there is one for each option if all are always feasible.
/// </summary>
/// <param name="Orders">The choices, each a list of every option.</param>
/// <param name="Overall">The options from best to worst on average.</param>
/// <param name="IsComplete">False if there were too many orders, so that each is an option followed by <paramref name="Overall"/>.</param>
internal sealed record LeafRankings(int[][] Orders, int[] Overall, bool IsComplete)
{
    /// <summary>Every order of six options.</summary>
    private const int MostOrders = 720;

    /// <summary>Each patient has a loss for each order, and this many of those take 256 MB.</summary>
    private const int MostLosses = 1 << 25;

    public static LeafRankings Of(ScoredPatients patients, int[] included)
    {
        int[] overall = [.. Enumerable.Range(0, patients.Options).OrderBy(option => MeanRegret(patients, included, option))];
        int most = Math.Max(patients.Options, Math.Clamp(MostLosses / included.Length, 24, MostOrders));
        List<Preferences> found = [new Preferences(new bool[patients.Options, patients.Options])];
        foreach (ValueList<int> feasible in FeasibleSets(patients, included))
        {
            found = [.. found.SelectMany(preferences => preferences.EachChoiceFrom(feasible)).Take(most + 1)];
            if (found.Count > most)
            {
                int[][] shared = [.. overall.Order().Select(first => overall.Prepend(first).Distinct().ToArray())];
                return new LeafRankings(shared, overall, IsComplete: false);
            }
        }

        return new LeafRankings([.. found.Select(preferences => preferences.AsOrder(overall))], overall, IsComplete: true);
    }

    private static IEnumerable<ValueList<int>> FeasibleSets(ScoredPatients patients, int[] included) =>
        (patients.Feasible is null ? included[..1] : included)
            .Select(patient => patients.OptionsOf(patient).ToValueList())
            .Distinct()
            .OrderByDescending(feasible => feasible.Count)
            .ThenBy(feasible => feasible.ToString(), StringComparer.Ordinal);

    private static double MeanRegret(ScoredPatients patients, int[] included, int option)
    {
        (double regret, double weight) = (0, 0);
        foreach (int patient in included.Where(patient => patients.IsFeasible(option, patient)))
        {
            regret += patients.Weights[patient] * patients.Regret(option, patient);
            weight += patients.Weights[patient];
        }

        return weight > 0 ? regret / weight : double.PositiveInfinity;
    }

    /// <summary>Which options must come before which, with all that follows from it.</summary>
    private sealed class Preferences(bool[,] before)
    {
        private IEnumerable<int> Options => Enumerable.Range(0, before.GetLength(0));

        public IEnumerable<Preferences> EachChoiceFrom(ValueList<int> feasible) =>
            feasible.Where(option => CanLead(option, feasible)).Select(option => Leading(option, feasible));

        public int[] AsOrder(int[] otherwise)
        {
            List<int> left = [.. otherwise];
            int[] order = new int[left.Count];
            for (int place = 0; place < order.Length; place++)
            {
                order[place] = left.First(option => CanLead(option, left));
                left.Remove(order[place]);
            }

            return order;
        }

        private bool CanLead(int option, IReadOnlyList<int> others) => !others.Any(other => before[other, option]);

        private Preferences Leading(int chosen, ValueList<int> feasible)
        {
            bool[,] extended = (bool[,])before.Clone();
            int[] later =
            [
                .. Options.Where(option => feasible.Any(other => other != chosen && (other == option || before[other, option]))),
            ];
            foreach (int earlier in Options.Where(option => option == chosen || before[option, chosen]))
            {
                Array.ForEach(later, option => extended[earlier, option] = true);
            }

            return new Preferences(extended);
        }
    }
}
