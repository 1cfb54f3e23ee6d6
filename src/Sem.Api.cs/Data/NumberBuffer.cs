using System.Runtime.InteropServices;

namespace SemFunctional;

/// <summary>A growing list of doubles, for a column whose length is unknown until its last row.</summary>
/// <remarks>
/// A long list lives outside the managed heap, so that disposing of it returns its memory at once. Managed chunks would wait for a
/// collection while the final arrays are made, and the process would peak at twice the data.
/// </remarks>
internal sealed class NumberBuffer : IDisposable
{
    private const int BatchLength = 1024;
    private const int MostRows = 2_000_000_000;

    private double[] batch = new double[16];
    private int batched;
    private NativeBlock? block;
    private int stored;

    public int Count => stored + batched;

    public void Add(double value)
    {
        if (batched == batch.Length)
        {
            MakeRoom();
        }

        batch[batched++] = value;
    }

    public double[] ToArray()
    {
        var values = GC.AllocateUninitializedArray<double>(Count);
        block?.Read(values, stored);
        Array.Copy(batch, 0, values, stored, batched);
        return values;
    }

    public void Dispose() => block?.Dispose();

    private void MakeRoom()
    {
        if (batch.Length < BatchLength)
        {
            Array.Resize(ref batch, 2 * batch.Length);
            return;
        }

        if (Count >= MostRows)
        {
            throw new SemLimitException("Too many rows: the limit is 2,000,000,000.");
        }

        (block ??= new NativeBlock()).Write(batch, stored);
        stored += batched;
        batched = 0;
    }

    private sealed class NativeBlock() : SafeHandle(0, ownsHandle: true)
    {
        private long capacity;

        public override bool IsInvalid => handle == 0;

        public void Write(double[] values, long start)
        {
            if (start + values.Length > capacity)
            {
                // Pages that are reserved but not yet written cost no memory.
                var grown = 2 * (start + values.Length);
                var bytes = checked((nint)(grown * sizeof(double)));
                SetHandle(IsInvalid ? Marshal.AllocHGlobal(bytes) : Marshal.ReAllocHGlobal(handle, bytes));
                capacity = grown;
            }

            Marshal.Copy(values, 0, handle + (nint)(start * sizeof(double)), values.Length);
            GC.KeepAlive(this);
        }

        public void Read(double[] values, int count)
        {
            ObjectDisposedException.ThrowIf(IsClosed, this);
            Marshal.Copy(handle, values, 0, count);
            GC.KeepAlive(this);
        }

        protected override bool ReleaseHandle()
        {
            Marshal.FreeHGlobal(handle);
            return true;
        }
    }
}
