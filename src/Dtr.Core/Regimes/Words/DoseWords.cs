namespace Dtr.Core;

/// <summary>Puts a dose rule in words, with enough digits that a reader who computes it gets the rule's own dose for every witness.</summary>
internal sealed class DoseWords(Decider decider, DoseFunction doses, Witnesses witnesses)
{
    /// <summary>How far the printed formula's dose may be from the rule's, as a share of the range or of the dose, whichever is less.</summary>
    private const double Tolerance = 1e-3;

    private readonly DoseContrast contrast = doses.Definition;

    private string Treatment => decider.Rule.Treatment;

    private string Range => $"{contrast.Range.Least} to {contrast.Range.Greatest}";

    public List<string> Lines()
    {
        int slopes = contrast.Slope.Terms.Count;
        List<Monomial>? slope = Expand(contrast.Slope, doses.Inputs, contrast.Coefficients.Take(slopes));
        List<Monomial>? curvature = Expand(
            contrast.Curvature,
            doses.Inputs.Skip(contrast.Slope.Variables.Count),
            contrast.Coefficients.Skip(slopes)
        );
        for (
            int digits = RuleWords.FewestDigits;
            digits <= RuleWords.MostDigits && slope is not null && curvature is not null;
            digits++
        )
        {
            List<string>? lines = curvature is [{ Factors.Count: 0, Coefficient: var constant }]
                ? WithConstantCurvature(slope, constant, digits)
                : WithVaryingCurvature(Monomials.Sum(slope, digits), Monomials.Sum(curvature, digits));
            if (lines is not null)
            {
                return lines;
            }
        }

        IEnumerable<string> columns = doses.Inputs.SelectMany(input => input.Tree.ColumnNames()).Distinct();
        return
        [
            $"the best {Treatment} within {Range} depends on {Listing.Of(columns)} in a way that no short formula gives exactly: "
                + "use 'dtr recommend' for a patient's dose",
        ];
    }

    private static List<Monomial>? Expand(Coding coding, IEnumerable<BoundExpression> inputs, IEnumerable<double> coefficients) =>
        Monomials.Expand(coding, [.. inputs], coefficients)?[0];

    private List<string>? WithConstantCurvature(List<Monomial> slope, double curvature, int digits)
    {
        if (decider.Goal.Direction() * curvature >= 0)
        {
            return BetterEnd(Monomials.Sum(slope, digits), Numerals.Rounded(curvature, digits));
        }

        string peak = Monomials.Sum(
            slope.ConvertAll(term => term with { Coefficient = term.Coefficient / (-2 * curvature) }),
            digits
        );
        return Gives($"pmin(pmax({peak}, {contrast.Range.Least}), {contrast.Range.Greatest})")
            ? [$"give {Treatment} = {peak}, held within {Range}"]
            : null;
    }

    private List<string>? BetterEnd(string slope, string curvature)
    {
        const string NoPeak = "(the curve has no peak)";
        (string least, string greatest) = contrast.Range;
        string? always =
            Gives(least) ? least
            : Gives(greatest) ? greatest
            : null;
        if (always is not null && contrast.Slope.Variables.Count == 0)
        {
            return [$"give {Treatment} = {always} {NoPeak}"];
        }

        string upper = UpperIsBetter(slope, $"({curvature})");
        return Gives($"ifelse({upper}, {greatest}, {least})")
            ? [$"give {Treatment} = {greatest} if {upper}, otherwise {least} {NoPeak}"]
            : null;
    }

    private List<string>? WithVaryingCurvature(string slope, string curvature)
    {
        (string least, string greatest) = contrast.Range;
        string sign = decider.Goal == Goal.Maximize ? "<" : ">";
        string peak = $"pmin(pmax(-({slope})/(2*({curvature})), {least}), {greatest})";
        string end = $"ifelse({UpperIsBetter(slope, $"({curvature})")}, {greatest}, {least})";
        return Gives($"ifelse({curvature} {sign} 0, {peak}, {end})")
            ?
            [
                $"with slope = {slope}",
                $"and curvature = {curvature}:",
                $"  if curvature {sign} 0, give {Treatment} = -slope/(2*curvature), held within {Range}",
                $"  if not, give {Treatment} = {greatest} if {UpperIsBetter("slope", "curvature")}, otherwise {least}",
            ]
            : null;
    }

    private string UpperIsBetter(string slope, string curvature) =>
        $"{slope} + {curvature}*({contrast.Range.Least} + {contrast.Range.Greatest}) {(decider.Goal == Goal.Maximize ? ">" : "<")} 0";

    /// <summary>The printed text is parsed again, so what is checked is what is read.</summary>
    private bool Gives(string expression)
    {
        if (
            Results.Catch(() => decider.Layout.Compile(ExpressionBinder.Numeric(expression, decider.Layout).Tree))
            is not Success<Func<Cell[], Cell>> printed
        )
        {
            return false;
        }

        return witnesses.All(witness =>
        {
            Cell[] history = witnesses.History(witness);
            DoseCurve curve = doses.Curve(history)!.Curve;
            if (curve.Least > curve.Greatest)
            {
                return true;
            }

            // A dose near 0 is allowed the error of one at a hundredth of the range.
            (double dose, double width) = (curve.Best(decider.Rule.Tie), curve.Greatest - curve.Least);
            return Math.Abs(printed.Value(history).Number - dose) <= Tolerance * Math.Clamp(Math.Abs(dose), width / 100, width);
        });
    }
}
