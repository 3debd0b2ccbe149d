using System.Globalization;

namespace Dtr.Core;

/// <summary>Parses R's expression syntax, which formulas share, by precedence climbing.</summary>
internal sealed class Parser
{
    private const int Loosest = 1;
    private const int NotLevel = 3;
    private const int ComparisonLevel = 4;
    private const int SignLevel = 9;

    private readonly SourceText source;
    private readonly Lexer lexer;
    private readonly bool linesEndStatements;
    private Token token;
    private int nesting;
    private int openBrackets;

    private Parser(SourceText source, bool linesEndStatements)
    {
        if (source.Text.Length > Limits.ExpressionLength)
        {
            throw ProblemException.Model(
                $"The text is longer than the limit of {Numerals.Count(Limits.ExpressionLength, "character")}."
            );
        }

        (this.source, this.linesEndStatements, lexer) = (source, linesEndStatements, new Lexer(source));
        token = lexer.Next();
    }

    public static Syntax Expression(SourceText source) => new Parser(source, linesEndStatements: false).Whole();

    /// <summary>The right-hand side of a formula. The tilde may be left out.</summary>
    public static Syntax Formula(SourceText source)
    {
        var parser = new Parser(source, linesEndStatements: false);
        parser.Accept("~");
        return parser.Whole();
    }

    public static bool StartsWithTilde(string text) => text.AsSpan().TrimStart().StartsWith('~');

    public static List<StatementSyntax> Statements(SourceText source)
    {
        var parser = new Parser(source, linesEndStatements: true);
        var statements = new List<StatementSyntax>();
        while (parser.token.Kind != TokenKind.End)
        {
            if (!parser.Accept(";"))
            {
                statements.Add(parser.Statement());
            }
        }

        return statements;
    }

    private static int Precedence(Token token) =>
        token.Kind != TokenKind.Symbol
            ? 0
            : token.Text switch
            {
                "|" => Loosest,
                "&" => 2,
                "==" or "!=" or "<" or "<=" or ">" or ">=" => ComparisonLevel,
                "+" or "-" => 5,
                "*" or "/" => 6,
                "%in%" or "%%" => 7,
                ":" => 8,
                "^" => 10,
                _ => 0,
            };

    private Syntax Whole()
    {
        Syntax whole = Climb(Loosest);
        return token.Kind == TokenKind.End ? whole : throw Unexpected();
    }

    private StatementSyntax Statement()
    {
        const string Shape = "A statement is 'name ~ distribution(...)' or 'name = expression'.";
        NameSyntax target = token.Kind is TokenKind.Name or TokenKind.QuotedName
            ? Name(Take())
            : throw source.Error(token.Span, Shape);
        bool isDraw = Accept("~");
        if (!isDraw && !Accept("=") && !(Accept("<") && Accept("-")))
        {
            throw source.Error(token.Span, Shape);
        }

        Syntax value = Climb(Loosest);
        return token.Kind == TokenKind.End || token.StartsLine || token.Is(";") ? new(target, isDraw, value) : throw Unexpected();
    }

    private Syntax Climb(int least)
    {
        if (++nesting > Limits.ExpressionNesting)
        {
            throw source.Error(token.Span, $"This is nested deeper than the limit of {Limits.ExpressionNesting}.");
        }

        Syntax left = Operand();
        while (!AtStatementEnd() && Precedence(token) is int level && level >= least)
        {
            string symbol = Take().Text;
            left = new BinarySyntax(symbol, left, Climb(symbol == "^" ? SignLevel : level + 1));
            if (level == ComparisonLevel && Precedence(token) == ComparisonLevel)
            {
                throw source.Error(token.Span, "Comparisons cannot be chained. Write a < x & x < b.");
            }

            if (left.Depth > Limits.ExpressionDepth)
            {
                throw source.Error(
                    token.Span,
                    $"This chain is longer than the limit of {Numerals.Count(Limits.ExpressionDepth, "operation")}."
                );
            }
        }

        nesting--;
        return left;
    }

    private bool AtStatementEnd() => linesEndStatements && openBrackets == 0 && token.StartsLine;

    private Syntax Operand()
    {
        Token first =
            token.Kind == TokenKind.End ? throw source.Error(token.Span, "A name or a number is missing here.") : Take();
        switch (first.Kind)
        {
            case TokenKind.Number:
                return new NumberSyntax(double.Parse(first.Text, CultureInfo.InvariantCulture), first.Span);
            case TokenKind.Text:
                return new TextSyntax(first.Text, first.Span);
            case TokenKind.Name when token.Is("::") || token.Is(":::"):
                return Qualified(first);
            case TokenKind.Name or TokenKind.QuotedName:
                return token.Is("(") && !AtStatementEnd() ? Call(Name(first)) : Name(first);
            case TokenKind.Symbol when first.Text is "-" or "+" or "!":
                Syntax operand = Climb(first.Text == "!" ? NotLevel : SignLevel);
                return new UnarySyntax(first.Text, operand, first.Span.To(operand.Span));
            case TokenKind.Symbol when first.Text == "(":
                openBrackets++;
                return new GroupSyntax(Climb(Loosest), first.Span.To(Close(first)));
            default:
                throw source.Error(first.Span, $"A name or a number is missing before this '{first.Text}'.");
        }
    }

    private static NameSyntax Name(Token name) => new(name.Text, name.Kind == TokenKind.QuotedName, name.Span);

    /// <summary>A call such as splines::ns(x, 3). A function from a package that R does not ship keeps its prefix, and so is unknown.</summary>
    private CallSyntax Qualified(Token package)
    {
        string prefix = package.Text + Take().Text;
        Token name = Take();
        TextSpan span = package.Span.To(name.Span);
        if (name.Kind != TokenKind.Name || !token.Is("("))
        {
            throw source.Error(span, ":: belongs before a function, as in splines::ns(x, 3). One colon crosses terms.");
        }

        return package.Text is "base" or "stats" or "splines" && name.Text != "offset"
            ? Call(new NameSyntax(name.Text, false, span)) with { Prefix = prefix }
            : Call(new NameSyntax(prefix + name.Text, false, span));
    }

    private CallSyntax Call(NameSyntax function)
    {
        Token open = Take();
        openBrackets++;
        var arguments = new List<ArgumentSyntax>();
        while (arguments.Count == 0 ? !token.Is(")") : Accept(","))
        {
            Syntax value = Climb(Loosest);
            NameSyntax? name = value is TextSyntax text ? new NameSyntax(text.Value, true, text.Span) : value as NameSyntax;
            arguments.Add(name is not null && Accept("=") ? new(name, Climb(Loosest)) : new(null, value));
        }

        return new CallSyntax(function, arguments, function.Span.To(Close(open)));
    }

    private TextSpan Close(Token open)
    {
        openBrackets--;
        return token.Is(")")
            ? Take().Span
            : throw (token.Kind == TokenKind.End ? source.Error(open.Span, "This bracket is never closed.") : Unexpected());
    }

    private ProblemException Unexpected() =>
        source.Error(
            token.Span,
            token switch
            {
                _ when token.Is("=") => "Use == to compare.",
                _ when token.Is("~") => "A formula has nothing before its ~, and an expression has no ~.",
                _ when token.Is(")") => "This bracket was never opened.",
                { Kind: TokenKind.Name, Text: "and" or "or" or "AND" or "OR" or "in" } =>
                    "Write & for and, | for or, and %in% for in.",
                _ when token.Is(",") => "A comma belongs between a function's arguments. Decimals take a point.",
                _ => "An operator is missing before this. Put a column name that has spaces in `backticks`.",
            }
        );

    private Token Take()
    {
        Token taken = token;
        token = lexer.Next();
        return taken;
    }

    private bool Accept(string symbol) => token.Is(symbol) && Take().Is(symbol);
}
