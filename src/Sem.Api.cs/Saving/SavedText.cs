using System.Text;

namespace SemFunctional;

/// <summary>Reads the text of a saved model's file.</summary>
internal static class SavedText
{
    /// <summary>UTF-8, unless a byte-order mark says otherwise, as after a redirection in Windows PowerShell.</summary>
    public static string Read(string path)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var reader = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);

            // A large file of data that is named by mistake is not read to its end.
            var start = new char[4096];
            var head = new string(start, 0, reader.ReadBlock(start));
            return head.TrimStart() is "" or ['{', ..] ? head + reader.ReadToEnd() : head;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            var message = Directory.Exists(path) ? $"'{path}' is a folder, not a file."
                : error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? $"There is no file '{path}'."
                : $"Cannot open '{path}'. {error.Message}";
            throw new SemDataException(message, error);
        }
    }
}
