using System.CommandLine;

namespace SemFunctional.Cli;

internal static class ExitCode
{
    public const int Result = 0;
    public const int BadInput = 1;
    public const int Failed = 2;
    public const int Interrupted = 130;
}

/// <summary>The commands, and the one place where errors become messages and exit codes.</summary>
internal static class SemTool
{
    public static int Run(string[] args, Terminal terminal)
    {
        var code = Invoke(args, terminal);
        if (terminal.Output.Failure is not { } failure)
        {
            return code;
        }

        var cause = failure is ArgumentOutOfRangeException ? "File too large" : failure.GetBaseException().Message.TrimEnd('.');
        terminal.Fail($"Standard output could not be written: {cause}.");
        return Math.Max(code, ExitCode.BadInput);
    }

    public static string Describe(Exception error) => error switch
    {
        OutOfMemoryException => "The job does not fit in the memory that is available.",
        SemException ours => FlagTerms.Table.Say(ours.Wording),
        _ => error.Message,
    };

    private static int Invoke(string[] args, Terminal terminal)
    {
        var root = new RootCommand("Structural equation models, with fit tests that hold on non-normal data.")
        {
            FitCommand.Create(terminal),
            CompareCommand.Create(terminal),
            InvarianceCommand.Create(terminal),
            PredictCommand.Create(terminal),
            ReportCommand.Create(terminal),
            PValueCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            StudyCommand.Create(terminal),
            MergeCommand.Create(terminal),
        };

        try
        {
            var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (args.Length > 0 && parsed.Errors.Count > 0)
            {
                foreach (var message in UsageErrors.Of(parsed))
                {
                    terminal.Fail(message);
                }

                var command = parsed.CommandResult.Command;
                terminal.Error.WriteLine($"See 'dotnet sem {(command == root ? "" : command.Name + " ")}--help'.");
                return ExitCode.BadInput;
            }

            return parsed.Invoke(new() { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }
        catch (Exception error) when (error is SemException or UsageException or IOException or UnauthorizedAccessException)
        {
            terminal.Fail(Describe(error));
            return error is SemComputationException ? ExitCode.Failed : ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            terminal.Fail("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (OutOfMemoryException error)
        {
            terminal.Fail(Describe(error));
            return ExitCode.Failed;
        }
    }
}

/// <summary>The command line asks for something that makes no sense.</summary>
internal sealed class UsageException(string message) : Exception(message);
