namespace Dtr.Gpu.Tests;

/// <summary>Counts what a back end does with a device, and lets a test shrink its memory or make a step fail.</summary>
internal sealed class WatchedDevice(Func<IDeviceSession> open)
{
    public DeviceLimits Limits { get; set; } = new(1 << 24, 1 << 24, 1);

    /// <summary>The bytes that can really be allocated, whatever <see cref="Limits"/> claims.</summary>
    public long FreeBytes { get; set; } = long.MaxValue;

    /// <summary>Called before each "allocate", "compile", "launch", "read" and "write".</summary>
    public Action<string> Before { get; set; } = _ => { };

    public List<Launch> Launches { get; } = [];

    public int Opened { get; private set; }

    public int Closed { get; private set; }

    public int Compiled { get; private set; }

    public long BytesHeld { get; private set; }

    public long MostBytesHeld { get; private set; }

    public long ValuesRead { get; private set; }

    public DeviceBackend Open() => new("watched", () =>
        {
            Opened++;
            return new Session(this, open());
        });

    private sealed class Session(WatchedDevice watch, IDeviceSession inner) : IDeviceSession
    {
        public DeviceLimits MeasureLimits() => watch.Limits;

        public IDeviceBuffer TryAllocate(long length)
        {
            watch.Before("allocate");
            long bytes = length * sizeof(double);
            if (watch.BytesHeld + bytes > watch.FreeBytes)
            {
                return null;
            }

            watch.MostBytesHeld = Math.Max(watch.MostBytesHeld, watch.BytesHeld += bytes);
            return new Buffer(watch, inner.TryAllocate(length), bytes);
        }

        public DeviceKernel Compile(Kernel kernel)
        {
            watch.Before("compile");
            watch.Compiled++;
            DeviceKernel run = inner.Compile(kernel);
            return (buffers, launch) =>
            {
                watch.Before("launch");
                watch.Launches.Add(launch);
                run([.. buffers.Select(buffer => ((Buffer)buffer).Inner)], launch);
            };
        }

        public void Dispose()
        {
            watch.Closed++;
            inner.Dispose();
        }
    }

    private sealed record Buffer(WatchedDevice Watch, IDeviceBuffer Inner, long Bytes) : IDeviceBuffer
    {
        public void Write(ReadOnlySpan<double> values)
        {
            Watch.Before("write");
            Inner.Write(values);
        }

        public void Read(Span<double> values)
        {
            Watch.Before("read");
            Watch.ValuesRead += values.Length;
            Inner.Read(values);
        }

        public void Dispose()
        {
            Watch.BytesHeld -= Bytes;
            Inner.Dispose();
        }
    }
}
