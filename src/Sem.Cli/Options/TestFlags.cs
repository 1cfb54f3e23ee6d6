using System.CommandLine;

namespace SemFunctional.Cli;

/// <summary>The options that name p-value methods.</summary>
internal sealed class TestFlags
{
    private readonly Option<string> _tests = Values.Text("--tests", "LIST", "recommended, loo, std, sb, ss, ssc, mv, mvc, sf, all, pall, ebaK, pebaK, jenksK, polsG, cuts:3:10, oracle, browne; then _ug and _rls, or _score.");
    private readonly Option<string> _oracle = Values.Text("--oracle", "LIST", "The weights of the test 'oracle'.");

    public TestFlags(Command command) => command.AddAll(_tests, _oracle);

    public PValueMethod[]? Read(ParseResult parsed) => Methods(parsed, _tests);

    public PValueMethod[]? Methods(ParseResult parsed, Option<string> option) =>
        parsed.List(option)?.Select(name => PValueMethod.Parse(name, parsed.Numbers(_oracle))).ToArray();
}
