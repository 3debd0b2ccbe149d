using System.Text.Json;
using Dtr.Core;
using static Dtr.IO.JsonLines;

namespace Dtr.IO;

/// <summary>A policy tree's nodes in a saved regime.</summary>
internal static class StoredTree
{
    public static void Write(Utf8JsonWriter json, string name, RuleNode node) => json.WriteObject(name, () =>
        {
            if (node is RuleLeaf leaf)
            {
                Texts(json, "give", leaf.Options);
                json.WriteNumber("n", leaf.Patients);
                return;
            }

            var split = (RuleSplit)node;
            json.WriteString("value", split.Value);
            if (split is LevelSplit factor)
            {
                Levels(json, "among", factor.Levels);
                Levels(json, "others", factor.Others);
            }
            else
            {
                json.WriteNumber("below", Finite(((ThresholdSplit)split).Threshold));
            }

            Write(json, "yes", split.Yes);
            Write(json, "no", split.No);
        });

    public static RuleNode Read(JsonField node)
    {
        if (node.Optional("give") is { } options)
        {
            return new RuleLeaf(options.Texts(), node["n"].Whole());
        }

        (string value, RuleNode yes, RuleNode no) = (node["value"].Text(), Read(node["yes"]), Read(node["no"]));
        return node.Optional("among") is { } levels
            ? new LevelSplit(value, levels.List(RegimeReader.Level), node["others"].List(RegimeReader.Level), yes, no)
            : new ThresholdSplit(value, node["below"].Number(), yes, no);
    }

    /// <summary>A factor's levels, which are all numbers or all texts.</summary>
    public static void Levels(Utf8JsonWriter json, string name, ValueList<Cell> levels)
    {
        if (levels.All(level => level.Text is null))
        {
            Numbers(json, name, levels.Select(level => level.Number));
        }
        else
        {
            Texts(json, name, levels.Select(level => level.Label(ColumnKind.Text)));
        }
    }
}
