using SemFunctional;
using SemFunctional.Files;

namespace Benchmarks.Grid;

/// <summary>One cell of a study in studies/grid, with its tests by the part that they play.</summary>
internal sealed record GridCell(string Part, string Study, StudyResult Result, StudyCell Cell)
{
    /// <summary>Ours; the usual test; that of MLM or WLSMV; the best of the penalized eigenvalue tests; Hayakawa's two; FIML's score test.</summary>
    public static readonly string[] Roles = ["recommended", "usual", "lavaan", "penalized", "mvc", "ssc", "score"];

    public string Label => $"{Study}, {Cell.Distribution}, n = {Cell.GroupSizes[0]}";

    /// <summary>Runs the studies of one folder, or resumes them, in artifacts/grid.</summary>
    public static GridCell[] Run(string part) => [.. Files(part).SelectMany(path => Of(part, path, StudyFile.Read(path), part))];

    /// <summary>The selector costs a hundred times as much, so it runs on fewer samples, and on the smaller designs of ML on complete rows.</summary>
    public static GridCell[] RunSelector(string part) =>
    [
        .. from path in Files(part)
           let file = StudyFile.Read(path)
           let design = file.Design
           where design.Options is { Missing: MissingData.Listwise, AllOrdered: false, Estimator: null } && design.Population.Variables.Count <= 9
               && design.Population.GroupCount <= 4 && design.SampleSizes.All(sizes => sizes[0] <= 300)
           from cell in Of(part, path, file.With(replications: 200, draws: 100), $"selector/{part}")
           select cell,
    ];

    /// <summary>The name of the test in a role; null where the study has none.</summary>
    public string? Test(string role)
    {
        string? Find(Func<string, bool> wanted) => Result.Tests.FirstOrDefault(wanted);
        return role switch
        {
            "usual" => "std",
            "lavaan" => Find(name => name is "sb" or "ss"),
            "penalized" => Find(name => name[0] == 'p' && !name.EndsWith("_score", StringComparison.Ordinal)),
            "score" => Find(name => name[0] == 'p' && name.EndsWith("_score", StringComparison.Ordinal)),
            _ => Find(name => name.Split('_')[0] == role),
        };
    }

    public double? Rate(string role) => Test(role) is { } test ? Cell.Rejection(test).Value : null;

    private static IEnumerable<string> Files(string part) => Directory.GetFiles(Bench.InRepository($"studies/grid/{part}"), "*.json").Order(StringComparer.Ordinal);

    private static IEnumerable<GridCell> Of(string part, string path, StudyFile file, string folder)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        var result = StudyFolder.Run(Bench.InRepository($"artifacts/grid/{folder}/{name}"), file);
        return result.Cells.Select(cell => new GridCell(part, name, result, cell));
    }
}
