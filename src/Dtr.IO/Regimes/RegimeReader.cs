using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads any format of a saved regime. A rule's words are kept only if they were checked against its patients.</summary>
internal static class RegimeReader
{
    public static RegimeDefinition Read(JsonField root) =>
        new(
            root["outcome"].Text(),
            root["goal"].Choice<Goal>(JsonNames.Of),
            root["method"].Choice<Method>(Methods.Key),
            root["level"].Number(),
            root["inputs"].List(Input),
            root["parameters"].List(parameter => new Parameter(parameter["name"].Text(), parameter["value"].Number())),
            root["stages"]
                .List(rule => Rule(rule) with { Words = root.Optional("fitted_to") is null ? [] : rule["rule"].Texts() })
        )
        {
            Survival = root.Optional("survival") is { } survival ? Survival(survival) : null,
            Codebook = new(root.Optional("value_labels")?.List(CodeLabel) ?? []),
            DegreesOfFreedom = root.Optional("degrees_of_freedom")?.Number() ?? double.PositiveInfinity,
            FittedTo = root.Optional("fitted_to") is { } origin
                ? new(origin["columns"].Texts(), origin["digests"].Texts())
                : null,
        };

    private static Survival Survival(JsonField survival) =>
        new(survival["event"].Text())
        {
            Time = new(survival["time"].IsNull ? null : survival["time"].Text()),
            Horizon = survival["horizon"].IsNull ? Maybe.None<double>() : survival["horizon"].Number(),
            Censoring = new(survival["censoring"].IsNull ? null : survival["censoring"].Text()),
            CoxToHorizon = survival["cox_to_horizon"].Flag(),
        };

    private static CodeLabel CodeLabel(JsonField entry) =>
        new(entry["column"].Text(), entry["code"].Text(), entry["label"].Text());

    private static RegimeInput Input(JsonField input)
    {
        (string name, JsonField kind) = (input["name"].Text(), input["kind"]);
        TimeKind time = Array.Find(Enum.GetValues<TimeKind>(), each => JsonNames.Of(ColumnKind.Number, each) == kind.Text());
        return new RegimeInput(name, time == TimeKind.None ? kind.Choice<ColumnKind>(JsonNames.Of) : ColumnKind.Number, time);
    }

    private static RuleDefinition Rule(JsonField rule) =>
        new(
            rule["treatment"].Text(),
            rule["options"].Texts(),
            rule["eligible"].IsNull ? null : rule["eligible"].Text(),
            rule["feasible"].List(open => new OptionExpression(open["option"].Text(), open["when"].Text())),
            rule["compared"].Texts(),
            rule["tie"].Number(),
            rule["ranges"].List(Range),
            rule["contrast"].IsNull ? null : Contrast(rule["contrast"])
        )
        {
            Support = rule.Optional("support")?.List(StoredSupport.Read) ?? [],
        };

    private static ObservedRange Range(JsonField range) =>
        range["levels"].Texts() is { Count: > 0 } levels
            ? new(range["column"].Text(), 0, 0, levels)
            : new(range["column"].Text(), range["least"].Number(), range["greatest"].Number(), []);

    private static ContrastDefinition Contrast(JsonField contrast) =>
        contrast["type"].Text() switch
        {
            "linear" => new LinearContrast(
                Coding(contrast),
                contrast["coefficients"].Numbers(),
                CovarianceRoot(contrast),
                LinkOf(contrast)
            ),
            "score" => new LinearContrast(Coding(contrast), contrast["coefficients"].Numbers(), [], Link.Identity)
            {
                IsScore = true,
            },
            "policy-tree" => new TreeRule(
                contrast["variables"].List(Variable),
                StoredTree.Read(contrast["root"]),
                contrast["shortcuts"].Texts()
            ),
            "dose" => Dose(contrast),
            "nonlinear" => new NonlinearContrast(
                Form(contrast),
                contrast["coefficients"].Numbers(),
                CovarianceRoot(contrast),
                LinkOf(contrast)
            ),
            "trees" => new FlexibleContrast(Coding(contrast), contrast["q_functions"].List<IRegressionFunction>(Ensemble)),
            _ => throw contrast["type"].Expected("one of linear, dose, nonlinear, trees, score, policy-tree"),
        };

    private static DoseContrast Dose(JsonField contrast) =>
        new(
            Coding(contrast["slope"]),
            Coding(contrast["curvature"]),
            contrast["range"].Texts() is [var least, var greatest]
                ? new(least, greatest)
                : throw contrast["range"].Expected("two ends"),
            contrast["received"].Numbers() is [var lower, var upper]
                ? new(lower, upper)
                : throw contrast["received"].Expected("two ends"),
            contrast["coefficients"].Numbers(),
            CovarianceRoot(contrast)
        );

    private static ValueList<ValueList<double>> CovarianceRoot(JsonField contrast) =>
        contrast["covariance_root"].List(row => row.Numbers());

    private static Link LinkOf(JsonField contrast) => contrast["link"].Choice<Link>(JsonNames.Of);

    private static NonlinearForm Form(JsonField contrast) =>
        new(
            contrast["expression"].Text(),
            contrast["is_q_function"].Flag(),
            contrast["common"].Texts(),
            contrast["per_option"].Texts()
        );

    private static Coding Coding(JsonField contrast) =>
        new(contrast["variables"].List(Variable), contrast["terms"].List(Term))
        {
            Aliases = contrast.Optional("aliased")?.List(alias => new Alias(Term(alias), alias["weights"].Numbers())) ?? [],
        };

    private static Term Term(JsonField term) =>
        new(term["name"].Text(), term["parts"].List(part => new TermPart(part["variable"].Whole(), part["column"].Whole())));

    private static Variable Variable(JsonField variable)
    {
        string source = variable["source"].Text();
        return variable["type"].Text() switch
        {
            "number" => new NumericVariable(source),
            "factor" => new FactorVariable(source, variable["levels"].List(Level)),
            "polynomial" => new PolynomialVariable(source, variable["centres"].Numbers(), variable["norms"].Numbers()),
            "spline" => new SplineVariable(source, Knots(variable["knots"])),
            "powers" => new PowersVariable(source, Degree(variable["degree"])),
            "b-spline" => new BSplineVariable(source, Degree(variable["degree"]), RepeatableKnots(variable["knots"])),
            _ => throw variable["type"].Expected("one of number, factor, polynomial, powers, spline, b-spline"),
        };
    }

    private static int Degree(JsonField field) =>
        field.Whole(least: 1) is <= Limits.Terms and int degree ? degree : throw field.Expected($"at most {Limits.Terms}");

    private static ValueList<double> RepeatableKnots(JsonField field) =>
        field.Numbers() is { Count: <= Limits.Terms } knots && BSplineVariable.AreInOrder(knots)
            ? knots
            : throw field.Expected($"from 2 to {Limits.Terms} numbers in order");

    public static Cell Level(JsonField level) =>
        level.Element.ValueKind == JsonValueKind.String ? Cell.Of(level.Text()) : level.Number();

    private static ValueList<double> Knots(JsonField field)
    {
        ValueList<double> knots = field.Numbers();
        return knots.Count is >= 2 and <= Limits.Terms && knots.Zip(knots.Skip(1)).All(pair => pair.First < pair.Second)
            ? knots
            : throw field.Expected($"from 2 to {Limits.Terms} increasing numbers");
    }

    private static TreeEnsemble Ensemble(JsonField function) => new(function["baseline"].Number(), function["trees"].List(Tree));

    // Nodes take their tree's path, which is enough to find them and saves a string for each.
    private static RegressionTree Tree(JsonField node)
    {
        if (node.Element.ValueKind != JsonValueKind.Array)
        {
            return new RegressionLeaf(node.Number());
        }

        JsonField Part(int index) => node with { Element = node.Element[index] };
        return node.Element.GetArrayLength() == 4
            ? new RegressionSplit(Part(0).Whole(), Part(1).Number(), Tree(Part(2)), Tree(Part(3)))
            : throw node.Expected("a tree, each split of which is [term, threshold, at most, above]");
    }
}
