namespace Dtr.Core;

/// <summary>What a <see cref="Column"/> holds.</summary>
public enum ColumnKind
{
    /// <summary>Numbers.</summary>
    Number,

    /// <summary>True or false.</summary>
    Logical,

    /// <summary>Labels: a factor in a formula. Labels that spell dates, times or durations are numbers of days there.</summary>
    Text,
}

/// <summary>A named, immutable column with one value for each patient.</summary>
public sealed record Column
{
    /// <summary>In <see cref="Take"/>, a row that is missing.</summary>
    internal const int NoRow = -1;

    /// <summary>Null until the labels of a column made from times are needed, which they seldom are.</summary>
    private string?[]? texts = [];

    private readonly Lazy<Times?>? times;

    /// <summary>Takes the array without copying it. Logicals are 0 and 1, and NaN is missing.</summary>
    internal Column(string name, ColumnKind kind, double[] numbers) => (Name, Kind, Numbers) = (name, kind, numbers);

    /// <summary>Takes the array without copying it. The texts are trimmed and not empty, and null is missing.</summary>
    internal Column(string name, string?[] texts) => (Name, Kind, this.texts) = (name, ColumnKind.Text, texts);

    private Column(string name, Times times) => (Name, Kind, Times, texts) = (name, ColumnKind.Text, times, null);

    /// <summary>The name that formulas use.</summary>
    public string Name { get; internal init; }

    /// <summary>What the column holds.</summary>
    public ColumnKind Kind { get; }

    /// <summary>The number of patients.</summary>
    public int Length => Kind == ColumnKind.Text ? texts?.Length ?? Times!.Days.Length : Numbers.Length;

    internal double[] Numbers { get; private init; } = [];

    internal string?[] Texts =>
        texts ??= Array.ConvertAll(Times!.Days, days => double.IsNaN(days) ? null : TimeLabels.Of(days, Times.Kind));

    /// <summary>For a text column whose labels spell dates, times or durations: their values. Otherwise null.</summary>
    internal Times? Times
    {
        get => times?.Value;
        init => times = new(value);
    }

    /// <summary>Sets <see cref="Times"/> to be worked out when first needed, which for most columns is never.</summary>
    internal Func<Times?> FindTimes
    {
        init => times = new(value);
    }

    /// <summary>The label of each different cell, where the reader has them at hand. It spares checks a pass through the rows.</summary>
    internal string?[]? Vocabulary { get; init; }

    /// <summary>The description that the file gives the variable; empty if it gives none.</summary>
    internal string Label { get; init; } = "";

    /// <summary>The meanings that the file gives the codes. The column holds the codes, and some may have no label.</summary>
    internal ValueList<ValueLabel> ValueLabels { get; init; } = [];

    /// <summary>Why the column cannot be read, raised only when a model uses it.</summary>
    internal Problem? Fault { get; init; }

    /// <summary>What the reader assumed about the column, noted only when a model uses it.</summary>
    internal ValueList<Note> Notes { get; init; } = [];

    /// <summary>Whether the user asked for the cells as they were typed, so that they are labels whatever they look like.</summary>
    internal bool IsKeptAsTyped { get; init; }

    /// <summary>
    /// A factor's levels in order, and none for other text that its source declares to be labels. Such labels may be empty or have
    /// spaces around them. Null where the reader had to work out what the cells are.
    /// </summary>
    internal ValueList<string>? Levels { get; init; }

    /// <summary>Whether the cells are labels even if they look like numbers, dates or words for missing.</summary>
    internal bool IsSurelyLabels => IsKeptAsTyped || Levels is not null;

    /// <summary>What a flag calls the column, which for long data is its name without the stage.</summary>
    internal string NameInFile
    {
        get => field ?? Name;
        init;
    }

    /// <summary>False for times that were stored as numbers, whose labels there is no need to look through.</summary>
    internal bool HasSpelling => texts is not null;

    internal Cell this[int row] => Kind == ColumnKind.Text ? Cell.Of(Texts[row]) : Numbers[row];

    /// <summary>A column of numbers, with NaN for missing.</summary>
    public static Column OfNumbers(string name, IEnumerable<double> values) => new(name.Trim(), ColumnKind.Number, [.. values]);

    /// <summary>A column of true and false.</summary>
    public static Column OfLogicals(string name, IEnumerable<bool> values) =>
        new(name.Trim(), ColumnKind.Logical, [.. values.Select(value => value ? 1.0 : 0.0)]);

    /// <summary>A column of labels. Spaces around them are trimmed, and an empty one is missing.</summary>
    public static Column OfTexts(string name, IEnumerable<string> values) =>
        new(name.Trim(), [.. values.Select(value => string.IsNullOrWhiteSpace(value) ? null : value.Trim())]);

    /// <summary>The number in a row counted from 0: 1 or 0 for a logical, NaN for a missing value or text.</summary>
    public double NumberAt(int row) => this[row].Number;

    /// <summary>The value in a row counted from 0, as text; empty when it is missing.</summary>
    public string TextAt(int row) => this[row].IsMissing ? "" : this[row].Label(Kind);

    /// <inheritdoc />
    public bool Equals(Column? other) =>
        other is not null
        && Name == other.Name
        && Kind == other.Kind
        && Numbers.AsSpan().SequenceEqual(other.Numbers)
        && Texts.SequenceEqual(other.Texts);

    /// <inheritdoc />
    public override int GetHashCode() => HashCode.Combine(Name, Kind, Length);

    /// <summary>A <see cref="Fault"/> whose reason follows the column's name; null if there is no reason.</summary>
    internal static Problem? FaultIn(string name, string? reason) =>
        reason is null ? null : new Problem(ProblemKind.Data, $"Column '{name}' {reason}");

    /// <summary>
    /// Dates, times or durations from <see cref="Times.Days"/>, with NaN for missing. Takes the array, and rounds it in place.
    /// </summary>
    internal static Column OfTimes(string name, TimeKind kind, double[] days)
    {
        Problem? fault = null;
        for (int row = 0; row < days.Length; row++)
        {
            days[row] = Times.Snap(days[row]);
            if (!double.IsNaN(days[row]) && !TimeLabels.IsInCalendar(days[row]))
            {
                fault ??= FaultIn(
                    name,
                    $"has a {kind.Noun()} outside the years 1 to 9999 in row {row + 1}. Correct it, or make it missing."
                );
            }
        }

        return new Column(name, new Times(kind, days) { Fault = fault });
    }

    /// <summary>The value in a row as one of another kind, a time as its days; missing for text that spells none.</summary>
    internal Cell ValueAs(ColumnKind kind, int row) =>
        kind == Kind ? this[row]
        : Times is { } timed ? timed.Days[row]
        : this[row].As(kind, Kind) ?? Cell.Missing;

    /// <summary>What the column's numbers stand for when it is taken as that kind.</summary>
    internal TimeKind TimeAs(ColumnKind kind) => kind == ColumnKind.Number && Times is { } timed ? timed.Kind : TimeKind.None;

    internal bool IsMissingAt(int row) => HasSpelling ? this[row].IsMissing : double.IsNaN(Times!.Days[row]);

    /// <summary>Every row's number or days, NaN for text that spells none. The array may be the column's own.</summary>
    internal double[] AsNumbers() =>
        Times?.Days
        ?? (
            Kind == ColumnKind.Text
                ? [.. Enumerable.Range(0, Length).Select(row => ValueAs(ColumnKind.Number, row).Number)]
                : Numbers
        );

    /// <summary>
    /// What a formula takes the column for. Times are numbers; and so is a column with a few stray cells, such as "&lt;5".
    /// </summary>
    internal ColumnKind KindInFormula()
    {
        const int Enough = 10_000;
        if (Kind != ColumnKind.Text || Times is not null || Levels is not null)
        {
            return Times is null ? Kind : ColumnKind.Number;
        }

        var numbers = new HashSet<string>();
        var words = new HashSet<string>();
        int lead = 0;
        foreach (string text in Texts.OfType<string>().TakeWhile(_ => numbers.Count + words.Count < Enough))
        {
            bool isNumber = Numerals.TryParse(text, out _);
            (isNumber ? numbers : words).Add(text);
            lead += isNumber ? 1 : -1;
        }

        // Numerals with no stray among them were made text on purpose, as codes are.
        bool hasStrays = numbers.Count >= Enough || (words.Count > 0 && (lead > 0 || numbers.Count > words.Count));
        return hasStrays ? ColumnKind.Number : ColumnKind.Text;
    }

    /// <summary>These rows in this order, with all that is known about the column.</summary>
    internal Column Take(int[] rows)
    {
        double[] Pick(double[] numbers) => Array.ConvertAll(rows, row => row == NoRow ? double.NaN : numbers[row]);

        return this with
        {
            Numbers = Kind == ColumnKind.Text ? [] : Pick(Numbers),
            texts =
                Kind != ColumnKind.Text ? []
                : texts is { } labels ? Array.ConvertAll(rows, row => row == NoRow ? null : labels[row])
                : null,
            Times = Times is null ? null : Times with { Days = Pick(Times.Days) },
            Vocabulary = null,
            NameInFile = NameInFile,
        };
    }
}
