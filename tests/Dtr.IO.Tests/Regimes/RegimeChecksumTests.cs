using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dtr.Tests;

public class RegimeChecksumTests
{
    private static readonly string Saved = RegimeFile.ToJson(Examples.Fit("linear").Regime);

    [Fact]
    public void Any_edited_digit_is_refused_unless_the_number_stays_the_same()
    {
        RegimeDefinition fitted = RegimeFile.ParseDefinition(Saved);
        int[] digits = [.. Enumerable.Range(0, Saved.Length).Where(place => char.IsAsciiDigit(Saved[place]))];
        int refused = 0;
        foreach (int place in digits)
        {
            string edited = Saved[..place] + (Saved[place] == '7' ? '3' : '7') + Saved[(place + 1)..];
            if (Results.Catch(() => RegimeFile.ParseDefinition(edited)) is Success<RegimeDefinition> loaded)
            {
                Assert.Equal(fitted, loaded.Value);
            }
            else
            {
                refused++;
            }
        }

        Assert.InRange(refused, 0.95 * digits.Length, digits.Length);
    }

    [Theory]
    [InlineData("\"minimize\"", "\"maximize\"")]
    [InlineData("egfr >= 60", "egfr >= 50")]
    [InlineData("give ", "never give ")]
    [InlineData("\"level\"", "\"added\": 1, \"level\"")]
    public void An_edit_is_refused_by_name(string old, string edit) =>
        Refuses(() => RegimeFile.Parse(Saved.Replace(old, edit), "r.json"), "r.json", "checksum", "changed after it was saved");

    [Fact]
    public void Deleting_the_checksum_is_noticed()
    {
        JsonObject root = JsonNode.Parse(Saved).AsObject();
        root.Remove("sha256");

        Refuses(() => RegimeFile.Parse(root.ToJsonString()), "'sha256' is missing");
    }

    [Fact]
    public void Spacing_line_ends_order_and_spelling_may_change()
    {
        JsonObject root = JsonNode.Parse(Saved).AsObject();
        var reversed = new JsonObject(root.Reverse().Select(field => KeyValuePair.Create(field.Key, field.Value.DeepClone())));
        string[] copies =
        [
            "\uFEFF" + Saved.Replace("\n", "\r\n"),
            root.ToJsonString(),
            reversed.ToJsonString(new JsonSerializerOptions { WriteIndented = true, IndentCharacter = '\t' }),
            Saved.Replace("\"format\": 1", "\"format\": 1.0").Replace("\"level\": 0.95", "\"level\": 9.5e-1"),
        ];

        Assert.All(copies, copy => Assert.Equal(RegimeFile.ParseDefinition(Saved), RegimeFile.ParseDefinition(copy)));
    }

    [Theory]
    [InlineData("curves", 1)]
    [InlineData("spellings", 2)]
    public void A_regime_is_saved_in_the_oldest_format_that_holds_it(string kind, int format) =>
        Assert.Equal(format, (int)JsonNode.Parse(RegimeFile.ToJson(Examples.Fit(kind).Regime))["format"]);
}
