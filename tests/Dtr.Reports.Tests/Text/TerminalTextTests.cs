namespace Dtr.Reports.Tests;

public class TerminalTextTests
{
    [Theory]
    [InlineData("\u001b[31mred", @"\u001B[31mred")]
    [InlineData("\u001b]0;title\a", @"\u001B]0;title\u0007")]
    [InlineData("\u009b2J\u007f", @"\u009B2J\u007F")]
    [InlineData("a\rb\nc\td\be", @"a\rb\nc\td\u0008e")]
    [InlineData("\u202egnp.exe\u2066\u200f\u061c", @"\u202Egnp.exe\u2066\u200F\u061C")]
    [InlineData("a\u2028b\u0085", @"a\u2028b\u0085")]
    public void Control_codes_and_direction_overrides_are_spelt_out(string text, string expected) =>
        Assert.Equal(expected, TerminalText.Safe(text));

    [Theory]
    [InlineData("[bold]dose[/] <5 & \"x\"")]
    [InlineData("Größe é 治療 שלום 👩‍⚕️")]
    public void Ordinary_text_in_any_script_is_left_alone(string text) => Assert.Equal(text, TerminalText.Safe(text));

    [Fact]
    public void Half_a_surrogate_pair_is_spelt_out() => Assert.Equal(@"a\uD83D", TerminalText.Safe("a\ud83d"));

    [Fact]
    public void A_message_keeps_its_lines_but_cannot_overwrite_one() =>
        Assert.Equal("a\nb\nc\\rd", TerminalText.SafeLines("a\r\nb\nc\rd"));

    [Theory]
    [InlineData("dose", 4)]
    [InlineData("治療a", 5)]
    [InlineData("e\u0301", 1)]
    [InlineData("한글", 4)]
    [InlineData("ｶﾅ", 2)]
    [InlineData("💊", 2)]
    [InlineData("👩‍⚕️", 2)]
    public void Width_is_counted_in_a_terminals_columns(string text, int expected) => Assert.Equal(expected, TextWidth.Of(text));

    [Fact]
    public void Wrapping_breaks_at_spaces_and_inside_a_word_only_when_it_must() =>
        Assert.Equal(["give", "low if", "治療治", "療 > 1"], TextWidth.Wrap("give low if 治療治療 > 1", 6));

    [Fact]
    public void Shortening_keeps_both_ends() => Assert.Equal("fact…on)5", TextWidth.Shorten("factor(education)5", 9));
}
