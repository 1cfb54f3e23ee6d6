// Tests the democracy model on the rows that a request brings:
//   curl --data-binary @examples/democracy.csv 'http://127.0.0.1:5080/democracy?draws=1000'
using System.Net;
using Democracy;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using SemFunctional;
using SemFunctional.Files;

const int MaxDraws = 1_000_000;

var builder = WebApplication.CreateSlimBuilder(args);
builder.Services.Configure<KestrelServerOptions>(server =>
{
    server.Listen(IPAddress.Loopback, builder.Configuration.GetValue("port", 5080));
    server.Limits.MaxRequestBodySize = 1_000_000;
});
var app = builder.Build();

// All requests share these workers, so any number of bootstraps leaves the thread pool free to answer.
SemWorkers.Count = app.Configuration.GetValue("workers", Environment.ProcessorCount);

app.MapGet("/health", () => "ok");

// ASP.NET cancels the token when the client goes away, and the bootstrap then stops within a draw.
app.MapPost("/democracy", async (HttpRequest request, CancellationToken cancellationToken, int draws = 1000) =>
{
    if (draws is < 1 or > MaxDraws)
    {
        return Results.Problem($"draws must be between 1 and {MaxDraws}.", statusCode: StatusCodes.Status400BadRequest);
    }

    using var body = new MemoryStream();
    await request.Body.CopyToAsync(body, cancellationToken);
    body.Position = 0;

    try
    {
        var fit = await SemWorkers.RunAsync(() => PoliticalDemocracy.Fit(DataFile.Read(body), cancellationToken: cancellationToken), cancellationToken);
        var chosen = await fit.SelectAsync(new() { Draws = draws }, cancellationToken: cancellationToken);
        return Results.Ok(new { fit.Statistic, fit.DegreesOfFreedom, Method = chosen.Selected.Test.Method.Name, chosen.PValue, fit.Warnings });
    }
    catch (SemException error)
    {
        return Results.Problem(error.Message, statusCode: StatusCodes.Status422UnprocessableEntity);
    }
    catch (OperationCanceledException)
    {
        Console.WriteLine("The client left, and its work was cancelled.");
        return Results.StatusCode(StatusCodes.Status499ClientClosedRequest);
    }
});

app.Run();
