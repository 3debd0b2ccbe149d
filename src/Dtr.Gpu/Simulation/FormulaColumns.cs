using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>A formula's terms in a replicate, with what makes them well conditioned.</summary>
internal sealed record FormulaTerms(Product[] Terms, Conditioning Conditioning);

/// <summary>The columns that generation leaves in scratch. Each expression or level has one, whichever formulas use it.</summary>
internal sealed class FormulaColumns(Workspace space, ExpressionCompiler expressions, PatientProgram program, Cohort pilot)
{
    private readonly Dictionary<(Expression, double), StoredFactor> columns = [];
    private readonly Dictionary<Expression, object> families = [];
    private readonly Dictionary<(Formula, double[]), FormulaTerms> formulas = [];
    private Routine? orthogonalise;

    /// <summary>What finishes a tile's columns once the program has written them.</summary>
    public List<Action<Integer[]>> Finishes { get; } = [];

    /// <summary>Each term of a formula, from the values of one patient. Where a variable is unusable, so are its terms.</summary>
    public static Real[] Evaluate(Formula formula, ExpressionCompiler expressions, Patient patient) =>
        [.. formula.Coding.Terms.Select(term => term.Parts.Aggregate((Real)1, (product, part) =>
                {
                    Real value = expressions.Compile(formula.Variables[part.Variable].Source.Tree, patient.Get);
                    return product
                        * (
                            formula.Coding.Variables[part.Variable] is FactorVariable factor
                                ? value.EqualTo(expressions.Code(factor.Levels[part.Column])).Indicator
                                : value
                        );
                }))];

    /// <summary>Whether some factor of a formula has a level that the pilot did not show.</summary>
    public static Mask HasNewLevel(Formula formula, ExpressionCompiler expressions, Patient patient)
    {
        Mask found = false;
        for (int i = 0; i < formula.Coding.Variables.Count; i++)
        {
            Expression source = formula.Variables[i].Source.Tree;
            if (formula.Coding.Variables[i] is FactorVariable factor && !expressions.IsAlwaysAmong(source, factor.Levels))
            {
                Real value = expressions.Compile(source, patient.Get);
                found |= !factor.Levels.Aggregate((Mask)false, (known, level) => known | value.EqualTo(expressions.Code(level)));
            }
        }

        return found;
    }

    public static int Length(Formula formula) =>
        formula.Coding.Terms.Count + formula.Expressions.Sum(source => Generator.Length(source.Tree));

    /// <summary>A column of its own.</summary>
    public StoredFactor Store(int length, Func<Patient, Real> value, bool isBinary = false)
    {
        StoredFactor column = space.Column(isBinary);
        program.Add(length, patient => column.Write(patient.Row, value(patient)));
        return column;
    }

    /// <summary>An expression's value, and 0 where it is not finite. Screening sees to it that no such patient counts.</summary>
    public StoredFactor Number(Expression expression) => Find(expression, double.NaN, patient =>
        {
            Operand operand = expressions.Read(expression, patient.Get);
            return Real.Select(operand.IsFinite, operand.Value, 0);
        });

    public StoredFactor Indicator(Expression expression, Cell level)
    {
        double code = expressions.Code(level);
        return code == 1 && expressions.TraitsOf(expression).IsBinary
            ? Number(expression)
            : Find(expression, code, patient => expressions.Compile(expression, patient.Get).EqualTo(code).Indicator);
    }

    /// <param name="formula">The formula, with the pilot's coding.</param>
    /// <param name="inPilot">The pilot's patients that it is for.</param>
    /// <param name="isIncluded">Whether it is for a generated patient.</param>
    public FormulaTerms Read(Formula formula, double[] inPilot, Func<Patient, Mask> isIncluded)
    {
        if (formulas.TryGetValue((formula, inPilot), out FormulaTerms? known))
        {
            return known;
        }

        program.Add(0, patient =>
            patient.Raise(Alarm.Surprise, HasNewLevel(formula, expressions, patient) & isIncluded(patient))
        );
        var conditioning = new Conditioning(new FormulaReader(pilot.Reader, inPilot).Terms(formula), inPilot);
        Product[] terms = conditioning.IsNeeded
            ? Conditioned(formula, conditioning)
            : [.. formula.Coding.Terms.Select(term => Plain(formula, term))];
        return formulas[(formula, inPilot)] = new FormulaTerms(terms, conditioning);
    }

    private Product Plain(Formula formula, Term term)
    {
        Product product = Product.One;
        foreach (TermPart part in term.Parts)
        {
            Expression source = formula.Variables[part.Variable].Source.Tree;
            product *= formula.Coding.Variables[part.Variable] is FactorVariable factor
                ? Indicator(source, factor.Levels[part.Column])
                : Number(source);
        }

        return product;
    }

    private Product[] Conditioned(Formula formula, Conditioning conditioning)
    {
        StoredFactor[] stored = [.. formula.Coding.Terms.Select(_ => space.Column())];
        program.Add(Length(formula), patient =>
        {
            Real[] values = Evaluate(formula, expressions, patient);
            for (int j = 0; j < stored.Length; j++)
            {
                stored[j].Write(patient.Row, Real.Select(values[j].IsFinite, values[j], 0));
            }
        });

        Routine routine = orthogonalise ??= Routine.Define("Orthogonalise", 5, Orthogonalise);
        int multiples = space.AddArguments(conditioning.Multiples);
        Finishes.Add(tile => routine.Call(tile[0], tile[1], stored[0].Slots.Start, stored.Length, multiples));
        return [.. stored.Select((column, j) => j == 0 && formula.Coding.HasIntercept ? Product.One : column)];
    }

    private void Orthogonalise(Integer[] arguments)
    {
        var matrix = new LaneMatrix(new Scratch(arguments[2]), space.Stride);
        Integer width = arguments[3];
        Flow.For(1, width, j => Flow.For(j, k =>
            {
                Real multiple = -Shared.Real(arguments[4] + (j * width) + k);
                Flow.For(arguments[0], arguments[1], row => matrix[j, row] = Real.Fma(multiple, matrix[k, row], matrix[j, row]));
            }));
    }

    private StoredFactor Find(Expression expression, double level, Func<Patient, Real> value)
    {
        if (!columns.TryGetValue((expression, level), out StoredFactor? column))
        {
            bool isBinary = !double.IsNaN(level) || expressions.TraitsOf(expression).IsBinary;
            families.TryAdd(expression, new object());
            columns[(expression, level)] = column = space.Column(isBinary, isBinary ? families[expression] : null);
            if (expression is ColumnValue variable && double.IsNaN(level) && expressions.TraitsOf(variable).IsRegular)
            {
                program.Keep(variable.Name, column);
            }
            else
            {
                program.Add(1 + Generator.Length(expression), patient => column.Write(patient.Row, value(patient)));
            }
        }

        return column;
    }
}
