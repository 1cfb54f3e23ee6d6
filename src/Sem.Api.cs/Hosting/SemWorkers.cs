using Microsoft.FSharp.Core;

namespace SemFunctional;

/// <summary>
/// The workers that all bootstraps, studies and <c>Async</c> methods of the process share. They are not the thread pool's,
/// long jobs take turns on them, and no result depends on their number.
/// </summary>
public static class SemWorkers
{
    /// <summary>
    /// The most threads that compute at once, from 1 to 4,096. It starts as the number of processors.
    /// Work in progress follows a change after its present fit or batch of draws.
    /// </summary>
    /// <exception cref="SemOptionException">The number is out of range.</exception>
    public static int Count
    {
        get => Core.Workers.count();
        set => Core.Workers.resize(value).OrThrow();
    }

    /// <summary>Runs long work that has no <c>Async</c> method, such as a report or a study, on a worker.</summary>
    /// <param name="work">The work. It should compute, and not wait.</param>
    /// <param name="cancellationToken">Withdraws work that has not begun. Pass it on to the work too.</param>
    public static Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        Telemetry.Publish();
        return Core.Workers.start(cancellationToken, FuncConvert.FromFunc(work));
    }
}
