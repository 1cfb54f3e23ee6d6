using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using SemFunctional;

namespace ApiTests;

/// <summary>These change and observe the whole process, so they run alone.</summary>
[CollectionDefinition(nameof(HostingTests), DisableParallelization = true)]
[Collection(nameof(HostingTests))]
public sealed class HostingTests : IDisposable
{
    private static readonly SemModel Model = SemModel.Parse("f =~ x1 + x2 + x3 + x4 + x5");
    private static readonly SemData Data = Population.Parse("f =~ 1*x1 + 0.8*x2 + 0.7*x3 + 0.9*x4 + 1*x5").Simulate(200, Distribution.Moderate);

    private readonly int _workers = SemWorkers.Count;

    public void Dispose() => SemWorkers.Count = _workers;

    [Fact]
    public async Task One_seed_gives_the_same_bits_on_any_number_of_workers_and_beside_other_jobs()
    {
        var fit = Model.Fit(Data);
        SemWorkers.Count = 1;
        var expected = fit.Select(new() { Draws = 400 }).Statistics;
        SemWorkers.Count = 5;
        Assert.Equal(expected, fit.Select(new() { Draws = 400 }).Statistics);

        var together = Task.WhenAll(Enumerable.Range(0, 8).Select(_ => fit.SelectAsync(new() { Draws = 400 })));
        SemWorkers.Count = 2;
        Assert.All(await together, result => Assert.Equal(expected, result.Statistics));
    }

    [Fact]
    public async Task Long_jobs_leave_the_thread_pool_alone_let_a_fit_pass_and_stop_when_cancelled()
    {
        SemWorkers.Count = 1;
        var (fit, onPool) = (Model.Fit(Data), new ConcurrentDictionary<int, bool>());
        using var source = new CancellationTokenSource();
        var jobs = Enumerable.Range(0, 4).Select(job => fit.SelectAsync(
            new()
            {
                Draws = 1_000_000,
                Candidates = [PValueMethod.Custom("watcher", (_, _) => onPool.AddOrUpdate(job, Thread.CurrentThread.IsThreadPoolThread, (_, was) => was || Thread.CurrentThread.IsThreadPoolThread) ? 0 : 1)],
            },
            cancellationToken: source.Token)).ToArray();

        Assert.Equal(fit.Statistic, (await Model.FitAsync(Data)).Statistic);
        Assert.DoesNotContain(jobs, job => job.IsCompleted);
        Assert.True(SpinWait.SpinUntil(() => onPool.Count == jobs.Length, TimeSpan.FromMinutes(2)));
        await source.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(jobs));
        Assert.All(jobs, job => Assert.True(job.IsCanceled));
        Assert.DoesNotContain(true, onPool.Values);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4097)]
    public void A_number_of_workers_out_of_range_is_refused(int count)
    {
        Assert.Contains("from 1 to 4,096 workers", Assert.Throws<SemOptionException>(() => SemWorkers.Count = count).Message);
        Assert.Equal(_workers, SemWorkers.Count);
    }

    [Fact]
    public async Task Operations_are_activities_under_the_callers_own()
    {
        var stopped = new ConcurrentQueue<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "SemFunctional",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = stopped.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        using var request = new Activity("request").Start();

        var fit = await Model.FitAsync(Data);
        var chosen = await fit.SelectAsync(new() { Draws = 20 });
        await Assert.ThrowsAsync<SemOptionException>(() => fit.BootstrapErrorsAsync(new() { Draws = 0 }));

        var spans = stopped.ToArray();
        Assert.Equal(["semfunctional.fit", "semfunctional.select", "semfunctional.bootstrap_errors"], spans.Select(span => span.OperationName));
        Assert.All(spans, span => Assert.Equal(request.Id, span.ParentId));
        Assert.Equal(200, spans[0].GetTagItem("semfunctional.rows"));
        Assert.Equal(chosen.Used, spans[1].GetTagItem("semfunctional.draws.used"));
        Assert.Equal((ActivityStatusCode.Error, "SemFunctional.SemOptionException"), (spans[2].Status, spans[2].GetTagItem("error.type")));
    }

    [Fact]
    public async Task The_meter_counts_draws_operations_and_workers()
    {
        var measured = new ConcurrentQueue<(string Name, double Value)>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, own) =>
        {
            if (instrument.Meter.Name == "SemFunctional")
            {
                own.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<int>((instrument, value, _, _) => measured.Enqueue((instrument.Name, value)));
        listener.SetMeasurementEventCallback<long>((instrument, value, _, _) => measured.Enqueue((instrument.Name, value)));
        listener.SetMeasurementEventCallback<double>((instrument, value, _, _) => measured.Enqueue((instrument.Name, value)));
        listener.Start();

        SemWorkers.Count = 3;
        await SemWorkers.RunAsync(() =>
        {
            listener.RecordObservableInstruments();
            return Model.Fit(Data).Select(new() { Draws = 30 });
        });

        var values = measured.ToLookup(item => item.Name["semfunctional.".Length..], item => item.Value);
        Assert.Equal(30, values["bootstrap.draws"].Sum());
        Assert.Equal(2, values["operation.duration"].Count(seconds => seconds > 0));
        Assert.Equal((3, 0), (values["workers.limit"].Single(), values["workers.waiting"].Single()));
        Assert.InRange(values["workers.busy"].Single(), 1, 3);
    }
}
