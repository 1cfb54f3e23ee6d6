using System.Text;

namespace SemFunctional.Cli;

/// <summary>A standard stream whose failure, such as a full disk, stops no work. It keeps the failure, and drops what follows.</summary>
internal sealed class GuardedWriter(TextWriter inner) : TextWriter
{
    private readonly Lock _lock = new();

    public Exception? Failure { get; private set; }

    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value) => Guard(() => inner.Write(value));

    public override void WriteLine(string? value) => Guard(() => inner.WriteLine(value));

    public override void Flush() => Guard(inner.Flush);

    private void Guard(Action write)
    {
        lock (_lock)
        {
            try
            {
                if (Failure is null)
                {
                    write();
                }
            }

            // .NET reports a closed stream as denied access, and a file past its size limit as an argument out of range.
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
            {
                Failure = error;
            }
        }
    }
}
