using System;
using Democracy;
using SemFunctional;
using SemFunctional.Files;
using SemFunctional.Reports;

if (args is not [var path])
{
    Console.Error.WriteLine("Usage: Democracy DATA.csv, with the columns x1 to x3 and y1 to y8.");
    return 1;
}

try
{
    var fit = PoliticalDemocracy.Fit(DataFile.Read(path));
    var chosen = fit.Select(new() { Draws = 1000, Seed = 1 });

    Console.WriteLine(new Report(fit) { Bootstrap = chosen }.ToText());
    Console.WriteLine(FormattableString.Invariant($"T = {fit.Statistic:F3} on {fit.DegreesOfFreedom} degrees of freedom, p = {chosen.PValue:F3}"));
    Console.WriteLine(FormattableString.Invariant($"Democracy in 1965 on democracy in 1960: {fit.Estimates.Dem65.OnDem60.Value:F3}"));
    return 0;
}
catch (SemException error)
{
    Console.Error.WriteLine(error.Message);
    return error is SemComputationException ? 2 : 1;
}
