using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SemFunctional.Files;

/// <summary>The one writer of a shard's file. It only appends, so that a kill can lose no more than the line being written.</summary>
internal sealed class ShardWriter : IDisposable
{
    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(10);

    private readonly string _path;
    private readonly FileStream _lock;
    private readonly Stopwatch _sinceSync = Stopwatch.StartNew();
    private FileStream? _file;

    public ShardWriter(string path)
    {
        // The lock is a file of its own, so that the results can be read during a run. The system frees it after a kill.
        var lockPath = path + ".lock";
        try
        {
            (_path, _lock) = (path, new(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose));
        }
        catch (IOException error) when (File.Exists(lockPath))
        {
            throw new SemDataException($"Another run is writing '{path}'. Wait for it, or give each run its own shard.", error);
        }
    }

    /// <summary>Starts the file with a header, or adds one after the last whole line of an existing file.</summary>
    public void Begin(JsonObject header)
    {
        if (File.Exists(_path))
        {
            _file = Open(_path, FileMode.Open);
            DropUnfinishedLine(_file);
            Append(header);
            return;
        }

        // Other shards read this header while they start, so the file appears whole or not at all.
        using (var draft = Open(_path + ".new", FileMode.Create))
        {
            draft.Write(ShardLine.Write(header));
            draft.Flush(flushToDisk: true);
        }

        File.Move(_path + ".new", _path);
        _file = Open(_path, FileMode.Open);
        _file.Seek(0, SeekOrigin.End);
    }

    public void Append(JsonObject line)
    {
        _file!.Write(ShardLine.Write(line));
        if (_sinceSync.Elapsed > SyncInterval)
        {
            Sync();
        }
    }

    public void Sync()
    {
        _file!.Flush(flushToDisk: true);
        _sinceSync.Restart();
    }

    public void Dispose()
    {
        _file?.Dispose();
        _lock.Dispose();
    }

    private static FileStream Open(string path, FileMode mode) => new(path, mode, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);

    /// <summary>Leaves the stream at its end, after a line end. A line that lacks only that is whole, and stays.</summary>
    private static void DropUnfinishedLine(FileStream file)
    {
        var start = file.Length;
        while (start > 0 && ByteAt(start - 1) != '\n')
        {
            start--;
        }

        var tail = new byte[file.Length - start];
        file.Position = start;
        file.ReadExactly(tail);
        if (ShardLine.Read(System.Text.Encoding.UTF8.GetString(tail)) is null)
        {
            file.SetLength(start);
        }
        else
        {
            file.WriteByte((byte)'\n');
        }

        int ByteAt(long position)
        {
            file.Position = position;
            return file.ReadByte();
        }
    }
}
