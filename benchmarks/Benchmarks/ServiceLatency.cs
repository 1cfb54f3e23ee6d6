using System.Diagnostics;

namespace Benchmarks;

/// <summary>How long the example service takes over a trivial request, idle and with 20 bootstraps running.</summary>
internal static class ServiceLatency
{
    private const int Bootstraps = 20;
    private const int Probes = 500;
    private const int SmallJobs = 10;
    private const string Listening = "Now listening on: ";

    public static void Run() => RunAsync().GetAwaiter().GetResult();

    private static async Task RunAsync()
    {
        var program = Bench.InRepository("examples/Service/bin/Release/net10.0/Service.dll");
        var start = new ProcessStartInfo("dotnet", [program, "--port", "0", "--Logging:LogLevel:Microsoft.AspNetCore", "Warning"]) { RedirectStandardOutput = true };
        using var service = Process.Start(start)!;
        try
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(5));
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = Timeout.InfiniteTimeSpan };
            client.BaseAddress = await AddressOf(service, limit.Token);
            _ = service.StandardOutput.ReadToEndAsync(CancellationToken.None);
            await Measure(service, client, limit.Token);
        }
        finally
        {
            service.Kill();
        }
    }

    private static async Task<Uri> AddressOf(Process service, CancellationToken limit)
    {
        while (await service.StandardOutput.ReadLineAsync(limit) is { } line)
        {
            if (line.Split(Listening) is [_, var text] && new Uri(text) is { IsLoopback: true } address)
            {
                return address;
            }
        }

        throw new InvalidOperationException("The service did not start. Build it in Release.");
    }

    private static async Task Measure(Process service, HttpClient client, CancellationToken limit)
    {
        var data = await File.ReadAllBytesAsync(Bench.InRepository("examples/democracy.csv"), limit);
        Task<HttpResponseMessage> Trivial() => client.GetAsync("health", limit);
        Task<HttpResponseMessage> Select(int draws, CancellationToken token) => client.PostAsync($"democracy?draws={draws}", new ByteArrayContent(data), token);

        await Times(1, () => Select(10_000, limit));
        await Times(Probes / 5, Trivial);
        var (idle, smallIdle) = (await Times(Probes, Trivial), await Times(SmallJobs, () => Select(10, limit)));

        // The probes begin as the bootstraps arrive, which is when a starved pool is slowest.
        using var leave = CancellationTokenSource.CreateLinkedTokenSource(limit);
        var (began, used) = (Stopwatch.GetTimestamp(), service.TotalProcessorTime);
        var running = Enumerable.Range(0, Bootstraps).Select(_ => Select(Math.Min(50_000 * Environment.ProcessorCount, 1_000_000), leave.Token)).ToArray();
        var (loaded, smallLoaded) = (await Times(Probes, Trivial), await Times(SmallJobs, () => Select(10, limit)));
        service.Refresh();
        var cores = (service.TotalProcessorTime - used) / Stopwatch.GetElapsedTime(began);
        if (running.Any(request => request.IsCompleted))
        {
            throw new InvalidOperationException("A bootstrap ended before the measurement did.");
        }

        await leave.CancelAsync();
        var allowed = Math.Max(10 * idle[Probes / 2], 50);
        Console.WriteLine($"service: {Probes} trivial requests, idle: {Summary(idle)}");
        Console.WriteLine($"service: with {Bootstraps} bootstraps on {cores:F2} of {Environment.ProcessorCount} cores: {Summary(loaded)}");
        Console.WriteLine($"service: a fit with 10 draws, median: idle {smallIdle[SmallJobs / 2]:F1} ms, beside the bootstraps {smallLoaded[SmallJobs / 2]:F1} ms");
        Console.WriteLine($"service: the slowest trivial request may take {allowed:F0} ms: {(loaded[^1] <= allowed ? "met" : "missed")}");
    }

    /// <summary>The milliseconds of each request, ascending. A pause after each lets the service's threads fall asleep.</summary>
    private static async Task<double[]> Times(int count, Func<Task<HttpResponseMessage>> request)
    {
        var times = new double[count];
        for (var index = 0; index < count; index++)
        {
            var start = Stopwatch.GetTimestamp();
            using var response = (await request()).EnsureSuccessStatusCode();
            times[index] = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            await Task.Delay(10);
        }

        return [.. times.Order()];
    }

    private static string Summary(double[] sorted) =>
        $"median {sorted[sorted.Length / 2]:F2} ms, 99th percentile {sorted[sorted.Length * 99 / 100]:F2} ms, slowest {sorted[^1]:F2} ms";
}
