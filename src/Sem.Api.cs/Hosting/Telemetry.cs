using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace SemFunctional;

/// <summary>The activities and metrics of docs/hosting.md. They hold sizes and times, and nothing from the data or a message.</summary>
internal static class Telemetry
{
    private const string Name = "SemFunctional";

    private static readonly ActivitySource Source = new(Name);

    private static readonly Meter Meter = CreateMeter();

    private static readonly Histogram<double> Duration = Meter.CreateHistogram(
        "semfunctional.operation.duration",
        "s",
        "The time that an operation took.",
        advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000] });

    private static readonly Counter<long> DrawCount = Meter.CreateCounter<long>("semfunctional.bootstrap.draws", "{draw}", "The draws of finished bootstraps.");

    /// <summary>Makes the instruments known to listeners, if nothing has yet.</summary>
    public static void Publish() => RuntimeHelpers.RunClassConstructor(typeof(Telemetry).TypeHandle);

    public static SemFit Fit(Func<SemFit> fit) => Measure("fit", fit, (span, result) =>
    {
        span.Tag("rows", result.SampleSize);
        span.Tag("parameters", result.FreeParameters);
        span.Tag("degrees_of_freedom", result.DegreesOfFreedom);
        span.Tag("converged", result.Converged);
    });

    public static T Measure<T>(string operation, Func<T> work, Action<Operation, T>? describe = null)
    {
        using var activity = Source.StartActivity($"semfunctional.{operation}");
        var (start, tags) = (Stopwatch.GetTimestamp(), new TagList { { "semfunctional.operation", operation } });
        try
        {
            var result = work();
            describe?.Invoke(new(operation, activity), result);
            return result;
        }
        catch (Exception error)
        {
            tags.Add("error.type", error.GetType().FullName);
            activity?.SetTag("error.type", error.GetType().FullName).SetStatus(ActivityStatusCode.Error);
            throw;
        }
        finally
        {
            Duration.Record(Stopwatch.GetElapsedTime(start).TotalSeconds, tags);
        }
    }

    private static Meter CreateMeter()
    {
        var meter = new Meter(Name);
        meter.CreateObservableUpDownCounter("semfunctional.workers.limit", Core.Workers.count, "{worker}", "The most threads that compute at once.");
        meter.CreateObservableUpDownCounter("semfunctional.workers.busy", Core.Workers.busy, "{worker}", "The threads that compute now.");
        meter.CreateObservableUpDownCounter("semfunctional.workers.waiting", Core.Workers.waiting, "{job}", "The jobs that wait for a worker.");
        return meter;
    }

    /// <summary>Takes what a finished operation has to tell.</summary>
    public readonly struct Operation(string name, Activity? activity)
    {
        public void Tag(string key, object value) => activity?.SetTag($"semfunctional.{key}", value);

        public void Draws(int used, int failed)
        {
            Tag("draws.used", used);
            Tag("draws.failed", failed);
            DrawCount.Add(used, new("semfunctional.operation", name), new("semfunctional.outcome", "used"));
            DrawCount.Add(failed, new("semfunctional.operation", name), new("semfunctional.outcome", "failed"));
        }
    }
}
