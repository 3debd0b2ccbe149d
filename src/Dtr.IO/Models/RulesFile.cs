using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads the rules that an analyst writes for evaluation: a <c>[rules]</c> table of treatment = expression.</summary>
internal static class RulesFile
{
    private const string Example = "[rules] and below it, for each stage, TREATMENT = \"expression\"";

    public static ValueList<WrittenRule> Read(string path) => Parse(InputFile.ReadText(path), path);

    public static ValueList<WrittenRule> Parse(string text, string name = "rules")
    {
        TomlValue root = TomlDocument.Parse(text, name);
        bool isModel = root.Find("stage") is not null;
        root.AllowOnly(["rules", "format"], _ =>
            isModel
                ? " This is a model. Give a regime saved by `dtr fit --save`, or a rules file."
                : $" A rules file has {Example}."
        );
        ValueList<WrittenRule> rules = root.Find("rules") is { } table
            ? [.. StageTable.Labelled(table, Example).Select(entry => new WrittenRule(entry.Label, entry.Value.Scalar()))]
            : [];
        return rules.Count > 0 ? rules : throw root.Error($"there are no rules. Write {Example}.");
    }
}
