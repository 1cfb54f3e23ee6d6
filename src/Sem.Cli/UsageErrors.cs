using System.CommandLine;
using System.CommandLine.Parsing;

namespace SemFunctional.Cli;

/// <summary>What is wrong with a command line, and what was probably meant.</summary>
internal static class UsageErrors
{
    public static IEnumerable<string> Of(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;

        if (command is RootCommand && parsed.UnmatchedTokens is [[not '-', ..] name, ..])
        {
            return [$"There is no command '{name}'.{Core.Spelling.suggest(command.Subcommands.Select(known => known.Name), name)}"];
        }

        // An unknown option's value is unmatched too, or displaces an argument, so other errors would only mislead.
        var unknown = parsed.Tokens.Where(token => token.Type == TokenType.Argument && token.Value is ['-', '-', _, ..])
            .Select(token => token.Value).Where(parsed.UnmatchedTokens.Concat(command.Arguments.SelectMany(TokensOf)).Contains).ToArray();
        return unknown.Length > 0 ? unknown.Select(option => Unknown(command, option.Split('=')[0])) : parsed.Errors.Select(Describe);

        IEnumerable<string> TokensOf(Argument argument) => parsed.GetResult(argument)?.Tokens.Select(token => token.Value) ?? [];
    }

    private static string Describe(ParseError error) =>
        error.SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult, Argument.Name: var name } ? $"The argument {name} is missing." : error.Message;

    private static string Unknown(Command command, string option) =>
        $"There is no option '{option}'.{Core.Spelling.suggest(command.Options.Select(known => known.Name), option.Replace('.', '-').Replace('_', '-'))}";
}
