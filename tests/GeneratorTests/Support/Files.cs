using System.Reflection;
using SemFunctional.Files;

namespace GeneratorTests.Support;

internal static class Files
{
    private static readonly string Folder = typeof(Files).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "SourceFolder").Value!;

    public static string Source(string path) => File.ReadAllText(Path.Combine(Folder, path));

    public static SemData Data(string name) => DataFile.Read(Path.Combine(AppContext.BaseDirectory, "reference", "data", name + ".csv"));

    public static SemModel TextModel(string name) => SemModel.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "models", name + ".lav")));

    /// <summary>Text that differs from its snapshot is left beside it. To accept it, rename it over the snapshot.</summary>
    public static void AssertSnapshot(string name, string actual)
    {
        var path = Path.Combine(Folder, "Snapshots", name + ".txt");
        var expected = File.Exists(path) ? File.ReadAllText(path) : "";
        if (expected != actual)
        {
            File.WriteAllText(Path.ChangeExtension(path, ".received.txt"), actual);
        }

        Assert.Equal(expected, actual);
    }
}
