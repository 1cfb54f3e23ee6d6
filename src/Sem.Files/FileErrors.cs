namespace SemFunctional.Files;

/// <summary>Opens files, and turns whatever goes wrong in reading them into our typed errors.</summary>
internal static class FileErrors
{
    public static T FromPath<T>(string path, Func<Stream, T> read)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var stream = Open(path);
        try
        {
            return read(stream);
        }
        catch (SemDataException error)
        {
            throw new SemDataException($"Cannot read '{path}'. {error.Wording}", error.InnerException);
        }
    }

    public static T FromStream<T>(Stream stream, Func<PeekedStream, T> read)
    {
        ArgumentNullException.ThrowIfNull(stream);
        try
        {
            using var input = new PeekedStream(stream);
            return read(input);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw Damaged(error is EndOfStreamException ? "it ends too early" : error.Message, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SemDataException($"Reading failed: {error.Message}", error);
        }
        catch (OutOfMemoryException)
        {
            throw new SemLimitException("The data do not fit in the memory that is available.");
        }
    }

    public static SemDataException Damaged(string cause, Exception? error = null) =>
        new($"The file is damaged or cut off: {cause.TrimEnd('.')}. Save or copy it again.", error);

    /// <summary>Whether a library failed on what it was given. Neither of ours has one type of exception for that.</summary>
    public static bool IsFromBadContent(Exception error) =>
        error is not (SemException or OutOfMemoryException or OperationCanceledException or UnauthorizedAccessException)
        && (error is not IOException || error is EndOfStreamException);

    private static FileStream Open(string path)
    {
        try
        {
            // Excel keeps its files open for writing.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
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
