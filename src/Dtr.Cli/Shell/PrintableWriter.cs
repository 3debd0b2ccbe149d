using System.Globalization;
using System.Text;

namespace Dtr.Cli;

/// <summary>Spells out the characters that a terminal would obey. JSON stays valid, since the spelling is JSON's own.</summary>
internal sealed class PrintableWriter(TextWriter inner) : TextWriter(CultureInfo.InvariantCulture)
{
    public override Encoding Encoding => inner.Encoding;

    public static string Escape(string text)
    {
        using var plain = new StringWriter(CultureInfo.InvariantCulture);
        using var printable = new PrintableWriter(plain);
        printable.Write(text.Replace("\r\n", "\n", StringComparison.Ordinal));
        return plain.ToString();
    }

    public override void Write(char value)
    {
        if (IsObeyed(value))
        {
            inner.Write("\\u" + ((int)value).ToString("x4", CultureInfo.InvariantCulture));
        }
        else
        {
            inner.Write(value);
        }
    }

    public override void Flush() => inner.Flush();

    // Controls, and the marks that reorder the text after them.
    private static bool IsObeyed(char value) =>
        (char.IsControl(value) && value is not ('\n' or '\t')) || value is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
