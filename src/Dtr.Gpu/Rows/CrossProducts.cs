namespace Dtr.Gpu;

/// <summary>
/// The sums over patients that some matrices need. Small matrices are unrolled, with each distinct product summed once, in a register.
/// Large ones go through <see cref="Panels"/>. Either way a sum takes the patients in order, so it rounds alike everywhere.
/// </summary>
internal sealed class CrossProducts(Workspace space, Panels panels, string name)
{
    /// <summary>Beyond this many elements, unrolling a matrix costs more compilation than it saves.</summary>
    private const int LargestUnrolled = 150;

    /// <summary>Registers left for a patient's factors and their products.</summary>
    private const int WorkingRegisters = 5;

    private readonly Dictionary<Product, int> positions = [];
    private readonly List<Product> products = [];
    private readonly List<Panels.Sum> looped = [];
    private Scratch sums = new(0);

    /// <summary>Asks for the sums of weight * left[i] * right[j]. The same array on both sides saves half the work.</summary>
    public Request Add(Product weight, Product[] left, Product[] right)
    {
        var request = new Request(this, weight.Times(left), right);
        if (left.Length * right.Length > LargestUnrolled)
        {
            looped.Add(request.Looped = panels.Add(name, request.Left, right, ReferenceEquals(left, right)));
            return request;
        }

        foreach (Product a in request.Left)
        {
            foreach (Product b in right)
            {
                if (a * b is { IsZero: false } product && positions.TryAdd(product, 0))
                {
                    products.Add(product);
                }
            }
        }

        return request;
    }

    public Request Add(Product weight, Product[] terms) => Add(weight, terms, [Product.One]);

    /// <summary>The steps that add a tile to the sums. No request may follow.</summary>
    public List<Routine> Steps()
    {
        products.Sort(Product.Compare);
        sums = space.Reserve(products.Count);
        for (int i = 0; i < products.Count; i++)
        {
            positions[products[i]] = i;
        }

        List<Routine> steps = looped.ConvertAll(sum => sum.Step);
        int most = space.Tuning.Registers - WorkingRegisters;
        int groups = (products.Count + most - 1) / most;
        for (int group = 0; group < groups; group++)
        {
            steps.Add(Group(group * products.Count / groups, (group + 1) * products.Count / groups));
        }

        return steps;
    }

    public void Clear()
    {
        Flow.For(products.Count, slot => sums[slot] = 0);
        looped.ForEach(sum => sum.Clear());
    }

    /// <summary>Sums over all patients, with <paramref name="before"/> preparing each tile.</summary>
    public void Sweep(params List<Routine> before)
    {
        List<Routine> steps = [.. before, .. Steps()];
        Clear();
        space.Sweep(steps);
    }

    private Routine Group(int first, int end) => Routine.Define(name, 2, tile =>
        {
            var totals = new Variable[end - first];
            for (int i = first; i < end; i++)
            {
                totals[i - first] = new Variable(sums[i]);
            }

            Workspace.EachRow(tile, 1, row =>
            {
                for (int i = first; i < end; i++)
                {
                    Factor[] factors = products[i].Factors;
                    totals[i - first]
                        .Add(row.Leading(products[i], factors.Length - 1), factors.Length == 0 ? 1 : row[factors[^1]]);
                }
            });

            for (int i = first; i < end; i++)
            {
                sums[i] = totals[i - first].Value;
            }
        });

    /// <summary>One matrix of sums, which can be read once the patients have been swept.</summary>
    internal sealed class Request(CrossProducts owner, Product[] left, Product[] right)
    {
        public Product[] Left { get; } = left;

        public Panels.Sum? Looped { get; set; }

        public Real this[int row, int column = 0] =>
            Looped?.Result[row, column]
            ?? (Left[row] * right[column] is { IsZero: false } product ? owner.sums[owner.positions[product]] : 0);

        public void CopyTo(LaneMatrix target)
        {
            if (Looped is { } sum)
            {
                sum.CopyTo(target);
                return;
            }

            for (int row = 0; row < Left.Length; row++)
            {
                for (int column = 0; column < right.Length; column++)
                {
                    target[row, column] = this[row, column];
                }
            }
        }
    }
}
