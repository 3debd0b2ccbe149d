using System.CommandLine;
using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Cli;

/// <summary>The argument that names a data file, and the flags that say how to read it.</summary>
internal sealed class DataFlags
{
    private const string StandardInput = "-";

    private readonly Argument<string> file;

    private readonly Option<Maybe<char>> separator = Flag.Parsed<Maybe<char>>(
        "--separator",
        "CHAR",
        "Between cells: comma, semicolon, tab, space or one character.",
        default,
        text => ParseSeparator(text)
    );

    private readonly Option<Maybe<char>> decimalMark = Flag.Parsed<Maybe<char>>(
        "--decimal",
        "point|comma",
        "The decimal mark.",
        default,
        text => ParseDecimalMark(text)
    );

    private readonly Option<string?> encoding = Flag.Text("--encoding", "NAME", "The text encoding, such as windows-1250.");
    private readonly Option<string?> sheet = Flag.Text("--sheet", "NAME", "A workbook's sheet, by name or number.");
    private readonly Option<int> headerLine = Flag.Whole("--header-line", "N", "The line that holds the column names.", 0, 1);
    private readonly Option<string[]> missing = Flag.Repeated(
        "--na",
        "TEXT",
        "A cell that means missing, in place of the usual ones. Repeatable."
    );
    private readonly Option<string[]> moreMissing = Flag.Repeated(
        "--also-na",
        "[COLUMN=]TEXT",
        "A further cell that means missing, in every column or in one. Repeatable."
    );
    private readonly Option<DateOrder> dateOrder = Flag.Choice(
        "--date-order",
        "The order of day, month and year in dates such as 03/04/2024.",
        default,
        [.. Enum.GetValues<DateOrder>().Select(order => (order.Key(), order))]
    );
    private readonly Option<string[]> textColumns = Flag.Repeated("--text", "COLUMN", "A column to keep as typed. Repeatable.");
    private readonly Option<string?> longId = Flag.Text(
        "--long-id",
        "COLUMN",
        "With a row for each patient and stage: the patient's column."
    );
    private readonly Option<string?> longStage = Flag.Text(
        "--long-stage",
        "COLUMN",
        "With a row for each patient and stage: the stage's column."
    );

    /// <summary>Adds the argument and the flags to a command.</summary>
    public DataFlags(Command command, string placeholder = "DATA")
    {
        file = new(placeholder) { Description = "A CSV, TSV, .xlsx, Stata, SPSS, SAS, Parquet or gzip file of patients, or - for standard input." };
        command.Add(file);
        foreach (
            Option option in (Option[])
                [separator, decimalMark, encoding, sheet, headerLine, missing, moreMissing, dateOrder, textColumns, longId, longStage]
        )
        {
            command.Add(option);
        }
    }

    /// <summary>The file's path, or - for standard input.</summary>
    public string Path(ParseResult arguments) => arguments.GetRequiredValue(file);

    /// <summary>The patient's column in long data; otherwise null.</summary>
    public string? LongId(ParseResult arguments) => arguments.Get(longId);

    /// <summary>Reads the data, keeping <paramref name="textColumn"/> as typed along with those of <c>--text</c>.</summary>
    public Table Read(ParseResult arguments, Terminal terminal, Regime? regime = null, string? textColumn = null)
    {
        DataFileOptions options = ReadOptions(arguments, textColumn);
        return Path(arguments) is not StandardInput and var path
            ? PatientData.Load(path, options, regime)
            : PatientData.Read(terminal.OpenInput(), options, regime, "standard input");
    }

    private static char ParseSeparator(string text) =>
        text.ToUpperInvariant() switch
        {
            "COMMA" => ',',
            "SEMICOLON" => ';',
            "TAB" or "\\T" => '\t',
            "SPACE" => ' ',
            _ when text.Length == 1 => text[0],
            _ => throw ProblemException.Usage($"'{text}' is not comma, semicolon, tab, space or one character."),
        };

    private static char ParseDecimalMark(string text) =>
        text.ToUpperInvariant() switch
        {
            "POINT" or "." => '.',
            "COMMA" or "," => ',',
            _ => throw ProblemException.Usage($"'{text}' is not point or comma."),
        };

    /// <summary>The last equals sign ends the column's name, which may have one of its own, as in "sex (1=male)".</summary>
    private static MissingCode ParseMissingCode(string text) =>
        text.LastIndexOf('=') is > 0 and int sign ? new MissingCode(text[(sign + 1)..], text[..sign]) : new MissingCode(text);

    private DataFileOptions ReadOptions(ParseResult arguments, string? textColumn) =>
        new()
        {
            Separator = arguments.Get(separator),
            DecimalMark = arguments.Get(decimalMark),
            Encoding = new(arguments.Get(encoding)),
            Sheet = new(arguments.Get(sheet)),
            HeaderLine = arguments.Has(headerLine) ? Maybe.Some(arguments.Get(headerLine)) : default,
            MissingTokens = arguments.Has(missing) ? Maybe.Some(arguments.Get(missing).ToValueList()) : default,
            MissingCodes = [.. arguments.Get(moreMissing).Select(ParseMissingCode)],
            DateOrder = arguments.Has(dateOrder) ? Maybe.Some(arguments.Get(dateOrder)) : default,
            TextColumns = [.. arguments.Get(textColumns).Append(textColumn).OfType<string>().Distinct()],
            LongLayout = (arguments.Get(longId), arguments.Get(longStage)) switch
            {
                (null, null) => default,
                ({ } patient, { } stage) => Maybe.Some(new LongLayout(patient, stage)),
                _ => throw ProblemException.Usage("Long data need both --long-id and --long-stage."),
            },
        };
}
