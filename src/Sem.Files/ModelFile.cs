namespace SemFunctional.Files;

/// <summary>Reads files of model syntax.</summary>
public static class ModelFile
{
    /// <summary>The text of the file at a path.</summary>
    public static string ReadText(string path)
    {
        using var reader = new StreamReader(DataFile.Open(path));
        return reader.ReadToEnd();
    }
}
