using System.Collections;
using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>A recommendation for each row of a table, in its order.</summary>
public sealed class RecommendationList : IReadOnlyList<Recommendation>
{
    /// <summary>Any large file has a few patients in its tails, who are marked in their rows and are no reason to doubt the rest.</summary>
    private const double UsualShare = 0.1;

    private readonly ValueList<Recommendation> items;
    private readonly Column? id;
    private readonly RegimeDefinition regime;

    internal RecommendationList(ValueList<Recommendation> items, Column? id, RegimeDefinition regime, IEnumerable<Note> notes)
    {
        (this.items, this.id, this.regime) = (items, id, regime);
        Notes = Note.Ranked([.. notes, .. Warnings(items), .. DoseWarnings(items)]);
    }

    /// <summary>How the table was read, and how many rows got no recommendation or lie outside the data's range.</summary>
    public ValueList<Note> Notes { get; }

    /// <inheritdoc />
    public int Count => items.Count;

    /// <inheritdoc />
    public Recommendation this[int index] => items[index];

    /// <inheritdoc />
    public IEnumerator<Recommendation> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The table that <c>dtr recommend --table</c> prints.</summary>
    public string ToText() => TextReport.Of(items, regime.Level, id, regime);

    /// <summary>The JSON document that <c>dtr recommend --json</c> prints.</summary>
    public string ToJson() => RecommendationFile.ToJson(items, id, Notes, regime);

    /// <summary>Writes the CSV that <c>dtr recommend</c> prints.</summary>
    public void WriteCsv(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        RecommendationFile.WriteCsv(items, id, writer, regime);
    }

    /// <summary>Writes that CSV to a file, whole or not at all.</summary>
    /// <exception cref="DtrEnvironmentException">The file cannot be written.</exception>
    public void SaveCsv(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Boundary.Run(() => OutputFile.WriteText(path, WriteCsv));
    }

    private static IEnumerable<Note> Warnings(ValueList<Recommendation> items)
    {
        if (items.OfType<Undetermined>().FirstOrDefault() is { } first)
        {
            string count = Numerals.Count(items.OfType<Undetermined>().Count(), "patient");
            yield return Note.Warning(
                $"No recommendation for {count}. The first is in row {items.IndexOf(first) + 1}: {first.Reason}."
            );
        }

        if (
            items.Count(item => item is Treat { OutsideRange.Count: > 0 } or GiveDose { OutsideRange.Count: > 0 })
            is > 0
                and var outside
        )
        {
            yield return Note.Warning(
                $"The rule is extrapolated for {Numerals.Count(outside, "patient")} whose history is outside the range of the data."
            );
        }

        List<Treat> thin = [.. items.OfType<Treat>().Where(treat => treat is { FewSimilar.Count: > 0, OutsideRange.Count: 0 })];
        if (thin.Count > 0)
        {
            string message =
                $"For {Numerals.Count(thin.Count, "patient")}, few or no similar patients in the data received an option being compared, so the advice rests "
                + $"on the model alone and needs a clinician's judgement. The first is in row {items.IndexOf(thin[0]) + 1}; few_similar marks them all.";
            yield return thin.Count > UsualShare * items.OfType<Treat>().Count()
                ? Note.Warning(message, Doubt.Evidence)
                : Note.Info(message);
        }

        if (items.Count > 0 && items.All(item => item is NoDecision))
        {
            yield return Note.Info(
                "Nobody faces a decision. To see what the regime says where treatment was already given, name a stage (--stage)."
            );
        }
    }

    private static IEnumerable<Note> DoseWarnings(ValueList<Recommendation> items)
    {
        List<GiveDose> doses = [.. items.OfType<GiveDose>()];
        if (doses.FindAll(dose => dose.FewSimilar) is [var first, ..] rare)
        {
            string message =
                $"For {Numerals.Count(rare.Count, "patient")}, few or no similar patients in the data received a dose near the one recommended, so it rests "
                + $"on the model alone and needs a clinician's judgement. The first is in row {items.IndexOf(first) + 1}; few_similar marks them all.";
            yield return rare.Count > UsualShare * doses.Count ? Note.Warning(message, Doubt.Evidence) : Note.Info(message);
        }

        if (doses.FindAll(dose => dose.BendsWrongWay) is [var bent, ..] all)
        {
            yield return Note.Warning(
                $"For {Numerals.Count(all.Count, "patient")} the dose-response curve bends the wrong way, so the dose is only the better end of the "
                    + $"range. The first is in row {items.IndexOf(bent) + 1}; dose_limit marks them all.",
                Doubt.Rule
            );
        }
    }
}
