using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dtr.Core.Tests;

/// <summary>Core has one namespace, so the compiler cannot keep its folders in order. This does, by the table in docs/architecture.md.</summary>
public sealed partial class LayerTests
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    private static readonly string Source = Repository.File("src/Dtr.Core");

    // The lowest first.
    private static readonly List<string> Layers =
    [
        .. LayerRow()
            .Matches(File.ReadAllText(Repository.File("docs/architecture.md")))
            .Select(row => row.Groups[1].Value)
            .Reverse(),
    ];

    private static readonly CSharpCompilation Core = CSharpCompilation.Create(
        "Layers",
        Directory
            .EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories)
            .Select(path => Parse(Path.GetRelativePath(Source, path), File.ReadAllText(path)))
            .Append(CSharpSyntaxTree.ParseText(ImplicitUsings)),
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("Dtr.", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path))
    );

    // A file can reach a higher layer only by naming one of its types or extension methods. Binding just those names is far quicker.
    private static readonly ILookup<string, string> Declared = (
        from file in Files(Core)
        from node in file.GetRoot().DescendantNodes()
        let name = node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            DelegateDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method
                when first.Modifiers.Any(SyntaxKind.ThisKeyword) => method.Identifier.Text,
            _ => null,
        }
        where name is not null
        select (Layer: Folder(file), Name: name)
    ).ToLookup(each => each.Layer, each => each.Name);

    [Fact]
    public void Every_file_is_in_a_layer_that_the_docs_draw() =>
        Assert.Equal(Layers.Order(), Files(Core).Select(Folder).Distinct().Order());

    [Fact]
    public void No_file_uses_a_layer_above_its_own()
    {
        string[] upward = [.. Files(Core).SelectMany(file => UpwardUses(Core, file))];

        Assert.True(upward.Length == 0, string.Join('\n', upward));
    }

    [Theory]
    [InlineData("Fit Planted(Fit fit) => fit;", "Fits/Fit.cs")]
    [InlineData("string Planted() => Method.Dwols.Title();", "Methods/Methods.cs")]
    [InlineData("object Planted(Cohort cohort) => Nuisance.Weigh(cohort);", "Estimation/Nuisance.cs")]
    public void A_planted_circle_is_found(string member, string used)
    {
        SyntaxTree planted = Parse("Binding/Planted.cs", $"namespace Dtr.Core; internal class Circle {{ {member} }}");

        Assert.Equal([$"Binding/Planted.cs uses {used}"], UpwardUses(Core.AddSyntaxTrees(planted), planted));
    }

    private static IEnumerable<string> UpwardUses(CSharpCompilation compilation, SyntaxTree file)
    {
        SemanticModel meanings = compilation.GetSemanticModel(file);
        HashSet<string> higher = [.. Layers.Skip(Layers.IndexOf(Folder(file)) + 1).SelectMany(layer => Declared[layer])];
        return file.GetRoot()
            .DescendantNodes()
            .Where(node => node is SimpleNameSyntax name && higher.Contains(name.Identifier.Text))
            .Select(node => meanings.GetSymbolInfo(node).Symbol)
            .Where(symbol => symbol is not (null or INamespaceSymbol))
            .SelectMany(symbol => symbol.Locations.Where(location => location.IsInSource))
            .Where(location => Layers.IndexOf(Folder(location.SourceTree)) > Layers.IndexOf(Folder(file)))
            .Select(location => $"{file.FilePath} uses {location.SourceTree.FilePath}")
            .Distinct();
    }

    private static IEnumerable<SyntaxTree> Files(CSharpCompilation compilation) =>
        compilation.SyntaxTrees.Where(file => file.FilePath != "");

    private static SyntaxTree Parse(string path, string text) => CSharpSyntaxTree.ParseText(text, path: path.Replace('\\', '/'));

    private static string Folder(SyntaxTree file) => file.FilePath.Split('/')[0];

    [GeneratedRegex(@"^\| `(\w+)/` \|", RegexOptions.Multiline)]
    private static partial Regex LayerRow();
}
