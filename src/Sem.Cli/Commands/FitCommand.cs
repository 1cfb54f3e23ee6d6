using System.CommandLine;

namespace SemFunctional.Cli;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var modelFile = ModelFlags.ModelArgument("MODEL", "A file with the model in lavaan's syntax.");
        var modifications = Values.Flag("--modification-indices", "List what freeing each fixed or absent parameter would do.");
        var errorDraws = Values.Text("--bootstrap-se", "B", "Add bootstrap standard errors and percentile intervals, from B draws.");
        var command = new Command("fit", "Fit a model and test it.") { modelFile, modifications, errorDraws };
        var (model, tests, input, output) = (new ModelFlags(command), new BootstrapFlags(command), new InputFlags(command), new OutputFlags(command, withFiles: true));
        command.SetAction(parsed =>
        {
            var (path, options, plan) = (parsed.GetRequiredValue(modelFile), model.Read(parsed), tests.Read(parsed));
            var draws = parsed.Count(errorDraws, least: 2);
            var destination = output.Read(parsed, terminal, path, input.Path(parsed));
            var (stated, data) = (ModelFlags.ReadModel(path), input.Read(parsed, terminal));
            plan.EnsureSupported(options, data);
            var fit = ModelFlags.AboutFile(path, () => stated.Fit(data, options, terminal.Cancellation));
            var errors = draws is { } count && fit.Converged
                ? (plan with { Options = plan.Options with { Draws = count } }).Draw(terminal, "Standard errors", fit.BootstrapErrors)
                : null;
            destination.Write(plan.Run(fit, terminal, parsed.GetValue(modifications), errors));
            return fit.Converged ? ExitCode.Result : ExitCode.Failed;
        });
        return command;
    }
}
