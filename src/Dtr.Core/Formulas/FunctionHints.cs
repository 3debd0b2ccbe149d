namespace Dtr.Core;

/// <summary>What to write in place of the functions that R users know, and that an expression cannot call.</summary>
internal static class FunctionHints
{
    /// <summary>The hint for a name, which may start with its package; null if there is none.</summary>
    public static string? For(string written)
    {
        string name = written[(written.LastIndexOf(':') + 1)..];
        return name switch
        {
            "Surv" =>
                "Surv() is not available. For a censored time, write survival = { event = \"COLUMN\", time = \"COLUMN\", horizon = NUMBER } in place of outcome.",
            "rcs" => "rcs() is not available. ns(x, knots = c(..), Boundary.knots = c(..)) fits the same curve, "
                + "with rcs()'s first and last knots as the boundary; ns(x, k - 1) is as flexible as rcs(x, k).",
            "s" or "te" or "pspline" or "lo" =>
                $"{name}() is a penalised or local smoother, which is not available. Use ns(x, 4), or a flexible part.",
            "pol" => "pol() is not available. poly(x, 2, raw = TRUE) gives the same columns as pol(x, 2).",
            "ordered" or "as.ordered" =>
                $"{name}() is not available. factor(x, levels = c(..)) gives the same fit, with each level against the first.",
            "interaction" => "interaction() is not available. Write a:b for a term in each cell, or a*b.",
            "if_else" or "case_when" => $"{name}() is not available. Write ifelse(test, yes, no), one inside another if need be.",
            "offset" when name != written => "R itself takes this for an ordinary term. Write offset(x), without a package.",
            _ when name != written => null,
            "factor" or "as.factor" or "as.character" or "droplevels" or "relevel" or "offset" or "ns" or "bs" or "poly" =>
                $"{name}() stands as a term of a formula, not inside an expression.",
            "c" => "c() lists the values after %in%, as in x %in% c(1, 2).",
            "seq" => "seq() lists the breaks of cut(), or a spline's knots.",
            "min" or "max" => $"Use p{name}(), which works patient by patient.",
            "sum" => "An expression sees one patient at a time, so it has no sum(). Write the number itself.",
            _ when name == "scale" || Summaries.IsSummary(name) =>
                $"This expression sees one patient at a time; only a formula's terms can use {name}(). Write the number itself.",
            _ => null,
        };
    }
}
