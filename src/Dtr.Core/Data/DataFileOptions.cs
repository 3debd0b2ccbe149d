namespace Dtr.Core;

/// <summary>How to read a data file. Whatever is not set is worked out from the file, and an ambiguous file asks for the setting.</summary>
public sealed record DataFileOptions
{
    /// <summary>The character between cells: <c>--separator</c>. A space stands for any run of spaces.</summary>
    public Maybe<char> Separator { get; init; }

    /// <summary>A point or a comma: <c>--decimal</c>. The other may then group thousands.</summary>
    public Maybe<char> DecimalMark { get; init; }

    /// <summary>The text encoding of a file with no byte-order mark, such as <c>windows-1250</c>: <c>--encoding</c>.</summary>
    public Maybe<string> Encoding { get; init; }

    /// <summary>A workbook's sheet, by name or by its place from 1: <c>--sheet</c>.</summary>
    public Maybe<string> Sheet { get; init; }

    /// <summary>The line or row that holds the column names, from 1: <c>--header-line</c>.</summary>
    public Maybe<int> HeaderLine { get; init; }

    /// <summary>The cells that mean a missing value, in place of the usual ones: <c>--na</c>. An empty cell is always missing.</summary>
    public Maybe<ValueList<string>> MissingTokens { get; init; }

    /// <summary>Further cells that mean a missing value, in every column or in one: <c>--also-na</c>.</summary>
    public ValueList<MissingCode> MissingCodes { get; init; } = [];

    /// <summary>How to read dates such as 03/04/2024, where the column itself does not show it: <c>--date-order</c>.</summary>
    public Maybe<DateOrder> DateOrder { get; init; }

    /// <summary>Columns to keep as typed, even where they look like numbers or missing values: <c>--text</c>.</summary>
    public ValueList<string> TextColumns { get; init; } = [];

    /// <summary>For a file with a row for each patient and stage: <c>--long-id</c> and <c>--long-stage</c>.</summary>
    public Maybe<LongLayout> LongLayout { get; init; }
}

/// <summary>A cell that means a missing value, such as <c>-99</c>.</summary>
/// <param name="Text">The cell. A number matches however many decimals it is written with.</param>
/// <param name="Column">The only column in which it does so; every column if there is none.</param>
public sealed record MissingCode(string Text, Maybe<string> Column = default);

/// <summary>
/// The keys of a file with a row for each patient and stage. Its column <c>x</c> becomes <c>x_1</c>, <c>x_2</c> and so on, after the
/// stage's label; and it is also kept as <c>x</c> if no patient has two different values in it.
/// </summary>
/// <param name="PatientColumn">The column that identifies the patient.</param>
/// <param name="StageColumn">The column that labels the stage.</param>
public sealed record LongLayout(string PatientColumn, string StageColumn);
