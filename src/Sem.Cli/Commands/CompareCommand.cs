using System.CommandLine;

namespace SemFunctional.Cli;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var restrictedFile = ModelFlags.ModelArgument("RESTRICTED", "A file with the restricted model.");
        var fullFile = ModelFlags.ModelArgument("FULL", "A file with the full model.");
        var restriction = Values.Text("--restriction", "NAME", "How to estimate U_d: exact, delta or null. Default: delta where the models nest only in their moments; else null for ML on complete rows, and exact for other fits.");
        var alsoEqual = Values.Text("--restricted-group-equal", "LIST", "What the restricted model holds equal across groups, beside --group-equal.");
        var command = new Command("compare", "Test a restricted model against a full one.") { restrictedFile, fullFile, restriction, alsoEqual };
        var (model, tests, input, output) = (new ModelFlags(command), new BootstrapFlags(command), new InputFlags(command), new OutputFlags(command, withFiles: true));
        command.SetAction(parsed =>
        {
            var (options, plan) = (model.Read(parsed), tests.Read(parsed));
            Restriction? chosen = parsed.GetValue(restriction) is { } name
                ? Values.Choice(restriction, name, ("exact", Restriction.Exact), ("delta", Restriction.Delta), ("null", Restriction.Null))
                : null;
            var destination = output.Read(parsed, terminal, parsed.GetRequiredValue(restrictedFile), parsed.GetRequiredValue(fullFile), input.Path(parsed));
            var fitRestricted = Fitter(parsed.GetRequiredValue(restrictedFile), options with { GroupEqual = options.GroupEqual | ModelFlags.ReadGroupEqual(parsed, alsoEqual) }, terminal);
            var fitFull = Fitter(parsed.GetRequiredValue(fullFile), options, terminal);
            var data = input.Read(parsed, terminal);
            plan.EnsureSupported(options, data);

            // Where only one model states intercepts, the other gets its default means, as it would with --means.
            var restricted = fitRestricted(data, false);
            var full = fitFull(data, restricted.HasMeans);
            restricted = restricted.HasMeans == full.HasMeans ? restricted : fitRestricted(data, true);
            var report = plan.Run(Compare(restricted, full, chosen, terminal), terminal);
            destination.Write(report);
            return plan.ExitCodeOf(report);
        });
        return command;
    }

    /// <summary>Where there is no comparison, the fits that were made are still named.</summary>
    private static NestedComparison Compare(SemFit first, SemFit second, Restriction? restriction, Terminal terminal)
    {
        try
        {
            return first.CompareWith(second, restriction);
        }
        catch (Exception error) when (error is SemLimitException or SemComputationException or OutOfMemoryException)
        {
            terminal.Warn($"The models could not be compared. The first: {first}. The second: {second}. 'dotnet sem fit' reports each in full.");
            throw;
        }
    }

    private static Func<SemData, bool, SemFit> Fitter(string path, FitOptions options, Terminal terminal)
    {
        var model = ModelFlags.ReadModel(path);
        return (data, means) => ModelFlags.AboutFile(path, () => model.Fit(data, options with { Means = options.Means || means }, terminal.Cancellation));
    }
}
