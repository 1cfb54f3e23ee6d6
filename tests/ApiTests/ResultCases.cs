using SemFunctional;
using SemFunctional.Files;

namespace ApiTests;

/// <summary>The models and data that the tests of results share.</summary>
internal static class ResultCases
{
    public static SemData Pupils { get; } = Data("holzinger-swineford");

    public static FitOptions BySchool { get; } = new() { Group = "school" };

    public static SemData Data(string name) => DataFile.Read(Path.Combine(AppContext.BaseDirectory, "reference", "data", name + ".csv"));

    public static string Text(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "models", name + ".lav"));

    public static SemModel Model(string name) => SemModel.Parse(Text(name));

    /// <summary>The default tolerance is that of lavaan's optimizer.</summary>
    public static void Near(double expected, double? actual, double relative = 2e-5) =>
        Assert.Equal(expected, Assert.NotNull(actual), relative * Math.Abs(expected));
}
