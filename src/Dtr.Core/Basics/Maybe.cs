namespace Dtr.Core;

/// <summary>A value that may be absent. The default is absent.</summary>
/// <typeparam name="T">The type of the value.</typeparam>
public readonly record struct Maybe<T>
    where T : notnull
{
    private readonly T? value;

    internal Maybe(T? value)
    {
        this.value = value;
        HasValue = value is not null;
    }

    /// <summary>Whether there is a value.</summary>
    public bool HasValue { get; }

    /// <summary>The value.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Value => HasValue ? value! : throw new InvalidOperationException("There is no value.");

    /// <summary>Wraps a value.</summary>
    public static implicit operator Maybe<T>(T value) => new(value);

    /// <summary>The value, or <paramref name="fallback"/> when there is none.</summary>
    public T Or(T fallback) => HasValue ? value! : fallback;

    /// <summary>A sequence of the value, or an empty one. In F#, <c>Seq.tryHead</c> of it is an option.</summary>
    public IEnumerable<T> AsEnumerable() => HasValue ? [value!] : [];

    /// <inheritdoc />
    public override string ToString() => HasValue ? $"Some({value})" : "None";

    internal Maybe<TResult> Select<TResult>(Func<T, TResult> map)
        where TResult : notnull => HasValue ? new(map(value!)) : default;
}

/// <summary>Makes a <see cref="Maybe{T}"/>.</summary>
public static class Maybe
{
    /// <summary>A value that is present.</summary>
    public static Maybe<T> Some<T>(T value)
        where T : notnull => new(value);

    /// <summary>No value.</summary>
    public static Maybe<T> None<T>()
        where T : notnull => default;
}
