using System.Text;

namespace SemFunctional.Files;

/// <summary>Reads files of model syntax.</summary>
public static class ModelFile
{
    /// <summary>The text of a file in UTF-8, UTF-16 or a Windows code page, without its byte-order mark.</summary>
    /// <param name="path">The file.</param>
    /// <param name="encoding">The encoding of a file that has no byte-order mark, such as <c>windows-1250</c>. Detected when null.</param>
    /// <exception cref="SemDataException">The file is absent, unreadable or not text.</exception>
    /// <exception cref="SemLimitException">The text is longer than a model may be.</exception>
    /// <exception cref="SemOptionException">The encoding is unknown.</exception>
    public static string ReadText(string path, string? encoding = null) =>
        FileErrors.FromPath(path, stream => FileErrors.FromStream(stream, input => Decode(input, encoding)));

    private static string Decode(PeekedStream input, string? encoding)
    {
        if (FileKinds.Of(input.Start) != FileKind.Text)
        {
            throw new SemDataException("A model is plain text, and this is an Office document, an archive or a binary data file.");
        }

        using var decoded = new DecodedText(input, encoding);
        var text = new StringBuilder();
        var block = new char[4096];
        for (int read; (read = decoded.Reader.ReadBlock(block, 0, block.Length)) > 0;)
        {
            FileKinds.RequireText(block.AsSpan(0, read));
            FileLimits.Require("characters in the model", Core.Limits.ModelCharacters, text.Append(block, 0, read).Length);
        }

        return CellText.Compose(text.ToString()).ToString();
    }
}
