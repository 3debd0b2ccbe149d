using Dtr.Core;

namespace Dtr.IO;

/// <summary>Matches the columns that options name with those of a file.</summary>
internal static class NamedColumns
{
    public static bool IsSame(string name, string asked) => name.Equals(asked.Trim(), StringComparison.OrdinalIgnoreCase);

    public static bool KeepsAsText(this DataFileOptions options, string name) => options.TextColumns.Any(asked => IsSame(name, asked));

    public static bool IsLongId(this DataFileOptions options, string name) =>
        options.LongLayout.HasValue && IsSame(name, options.LongLayout.Value.PatientColumn);

    /// <summary>A misspelt name would leave its option without effect.</summary>
    public static void Check(DataFileOptions options, IReadOnlyList<string> names)
    {
        Require(options.TextColumns, "to keep as text");
        Require(options.MissingCodes.SelectMany(code => code.Column.AsEnumerable()), "for --also-na");

        void Require(IEnumerable<string> asked, string purpose)
        {
            if (asked.FirstOrDefault(each => !names.Any(name => IsSame(name, each))) is { } unknown)
            {
                throw ProblemException.Data($"there is no column '{unknown}' {purpose}.{Spelling.Suggest(unknown, names)}");
            }
        }
    }
}
