using System.Text;

namespace Dtr.Core;

internal enum TokenKind
{
    Number,
    Text,
    Name,
    QuotedName,
    Symbol,
    End,
}

/// <summary>A word of R's syntax. <paramref name="StartsLine"/> lets the parser end a statement before it.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, TextSpan Span, bool StartsLine)
{
    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}

/// <summary>Splits text into tokens.</summary>
internal sealed class Lexer(SourceText source)
{
    // A symbol stands before any that begins it.
    private static readonly string[] Symbols =
    [
        "%in%",
        "%%",
        ":::",
        "::",
        "**",
        "==",
        "!=",
        "<=",
        ">=",
        "&&",
        "||",
        "+",
        "-",
        "*",
        "/",
        "^",
        ":",
        "~",
        "(",
        ")",
        ",",
        "=",
        "<",
        ">",
        "&",
        "|",
        "!",
        ";",
    ];

    private readonly string text = source.Text;
    private int position;

    private char Current => At(position);

    public static bool IsNameStart(char character) => char.IsLetter(character) || character is '.' or '_';

    public static bool IsNamePart(char character) =>
        IsNameStart(character)
        || char.IsDigit(character)
        || char.GetUnicodeCategory(character) == System.Globalization.UnicodeCategory.NonSpacingMark;

    public Token Next()
    {
        bool startsLine = SkipBlanks();
        int start = position;
        (TokenKind kind, string value) = position == text.Length ? (TokenKind.End, "") : Read();
        return new Token(kind, value, new TextSpan(start, position), startsLine);
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private bool SkipBlanks()
    {
        bool newLine = false;
        while (char.IsWhiteSpace(Current) || Current == '#')
        {
            if (Current == '#')
            {
                SkipWhile(character => character != '\n');
                continue;
            }

            newLine |= text[position++] == '\n';
        }

        return newLine;
    }

    private void SkipWhile(Func<char, bool> test)
    {
        while (position < text.Length && test(Current))
        {
            position++;
        }
    }

    private (TokenKind, string) Read()
    {
        int start = position;
        if (char.IsAsciiDigit(Current) || (Current == '.' && char.IsAsciiDigit(At(position + 1))))
        {
            return (TokenKind.Number, ReadNumber());
        }

        if (IsNameStart(Current))
        {
            SkipWhile(IsNamePart);
            return (TokenKind.Name, text[start..position]);
        }

        if (Current is '"' or '\'' or '`')
        {
            return (Current == '`' ? TokenKind.QuotedName : TokenKind.Text, ReadQuoted());
        }

        string symbol = Array.Find(Symbols, candidate => text.AsSpan(start).StartsWith(candidate, StringComparison.Ordinal))
            ?? throw source.Error(
                new(start, start + 1),
                $"'{Current}' has no meaning here. Put a column name that has it in `backticks`."
            );
        position += symbol.Length;
        return (
            TokenKind.Symbol,
            symbol switch
            {
                "**" => "^",
                "&&" => "&",
                "||" => "|",
                _ => symbol,
            }
        );
    }

    private string ReadNumber()
    {
        int start = position;
        SkipWhile(character => char.IsAsciiDigit(character) || character == '.');
        int exponent = position + (At(position + 1) is '+' or '-' ? 2 : 1);
        if (Current is 'e' or 'E' && char.IsAsciiDigit(At(exponent)))
        {
            position = exponent;
            SkipWhile(char.IsAsciiDigit);
        }

        string digits = text[start..position];
        position += Current == 'L' ? 1 : 0;
        if (IsNamePart(Current))
        {
            SkipWhile(IsNamePart);
            throw source.Error(
                new(start, position),
                "This is not a number. Write a product with *, and put a name that starts with a digit in `backticks`."
            );
        }

        return Numerals.TryParse(digits, out _)
            ? digits
            : throw source.Error(new(start, position), "This is not a number that can be held.");
    }

    private string ReadQuoted()
    {
        int start = position;
        char quote = text[position++];
        var value = new StringBuilder();
        while (position < text.Length && Current != quote)
        {
            position += Current == '\\' && (At(position + 1) == quote || At(position + 1) == '\\') ? 1 : 0;
            value.Append(text[position++]);
        }

        return position++ < text.Length
            ? value.ToString()
            : throw source.Error(new(start, start + 1), $"This {quote} is never closed.");
    }
}
