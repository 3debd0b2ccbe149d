namespace Dtr.Core;

/// <summary>Gives names their meaning.</summary>
internal interface IScope
{
    /// <summary>The names worth suggesting for one that is unknown.</summary>
    IEnumerable<string> Names { get; }

    /// <summary>The names of the data's columns, in order.</summary>
    IEnumerable<string> Columns => [];

    /// <summary>What a name stands for, or null. <paramref name="asLabels"/> says that its use calls for labels rather than numbers.</summary>
    Expression? Resolve(string name, bool asLabels);

    /// <summary>Why a name may not be used here, or null.</summary>
    string? Refusal(Expression meaning) => null;

    /// <summary>The label that <paramref name="typed"/> means when it is compared with a column of labels.</summary>
    string Label(string column, string typed) => typed;
}

/// <summary>Names that hide those of an outer scope, if there is one.</summary>
internal sealed class NamedScope(IReadOnlyDictionary<string, Expression> meanings, IScope? outer = null) : IScope
{
    public IEnumerable<string> Names => meanings.Keys.Concat(outer?.Names ?? []);

    public Expression? Resolve(string name, bool asLabels) => meanings.GetValueOrDefault(name) ?? outer?.Resolve(name, asLabels);

    public string? Refusal(Expression meaning) => outer?.Refusal(meaning);

    public string Label(string column, string typed) => outer?.Label(column, typed) ?? typed;
}
