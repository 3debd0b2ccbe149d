using System.Globalization;
using System.Text;
using Dtr.Reports;

namespace Dtr.Cli;

/// <summary>Spells out the characters that a terminal would obey, in text that is written piece by piece.</summary>
internal sealed class PrintableWriter(TextWriter inner) : TextWriter(CultureInfo.InvariantCulture)
{
    public override Encoding Encoding => inner.Encoding;

    // Half of a surrogate pair is harmless, and cannot be judged without the other.
    public override void Write(char value) =>
        inner.Write(char.IsSurrogate(value) ? value.ToString() : TerminalText.SafeLines(value.ToString()));

    public override void Flush() => inner.Flush();
}
