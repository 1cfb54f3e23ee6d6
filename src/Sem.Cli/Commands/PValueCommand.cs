using System.CommandLine;
using SemFunctional.Files;

namespace SemFunctional.Cli;

internal static class PValueCommand
{
    public static Command Create(Terminal terminal)
    {
        var statistic = Values.Text("--statistic", "T", "The test statistic.");
        var eigenvalues = Values.Text("--eigenvalues", "LIST", "The eigenvalues of UΓ.");
        var u = Values.Text("--u", "FILE", "In place of eigenvalues: U, as a table with a header.");
        var gamma = Values.Text("--gamma", "FILE", "With --u: Γ, as a table with a header.");
        var df = Values.Text("--df", "N", "With --u: the degrees of freedom. Default: the rank of U.");
        statistic.Required = true;
        var command = new Command("pvalue", "Compute p-values from a statistic of your own.") { statistic, eigenvalues, u, gamma, df };
        var (tests, output) = (new TestFlags(command), new OutputFlags(command));
        command.SetAction(parsed =>
        {
            var observed = parsed.Number(statistic)!.Value;
            var hypothesis = (parsed.Numbers(eigenvalues), parsed.GetValue(u), parsed.GetValue(gamma), parsed.Count(df, least: 1)) switch
            {
                ({ } values, null, null, null) => SemHypothesis.FromEigenvalues(observed, values),
                (null, { } first, { } second, var rank) => SemHypothesis.FromMatrices(observed, ReadMatrix(first), ReadMatrix(second), rank),
                (not null, null, null, not null) => throw new UsageException("--df goes with --u. With --eigenvalues, give one for each degree of freedom."),
                _ => throw new UsageException("Give either --eigenvalues, or --u and --gamma."),
            };
            var plan = new TestPlan(tests.Read(parsed), new(), Select: false, Robustness: false);
            var report = plan.Run(hypothesis, terminal);
            output.Read(parsed, terminal).Write(report);
            return plan.ExitCodeOf(report);
        });
        return command;
    }

    /// <summary>The last columns of a table, as many as it has rows, so that row names may lead.</summary>
    private static double[,] ReadMatrix(string path)
    {
        var table = DataFile.Read(path);
        var (size, extra) = (table.RowCount, table.ColumnNames.Count - table.RowCount);
        if (extra is not (0 or 1))
        {
            throw new UsageException($"{Path.GetFileName(path)} has {size} rows and {table.ColumnNames.Count} columns. It must be a square matrix under a header.");
        }

        var matrix = new double[size, size];
        for (var j = 0; j < size; j++)
        {
            foreach (var (i, value) in table.GetNumbers(table.ColumnNames[extra + j]).Index())
            {
                matrix[i, j] = value;
            }
        }

        return matrix;
    }
}
