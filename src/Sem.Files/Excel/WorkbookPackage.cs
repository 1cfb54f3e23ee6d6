using System.IO.Compression;
using System.Xml;

namespace SemFunctional.Files;

/// <summary>The zip archive of an xlsx file: XML parts that refer to each other.</summary>
internal sealed class WorkbookPackage : IDisposable
{
    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(
        index => Enumerable.Range(0, 8).Aggregate((uint)index, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)))];

    private readonly ZipArchive archive;
    private readonly HashSet<ZipArchiveEntry> verified = [];
    private long expanded;

    public WorkbookPackage(Stream stream)
    {
        archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        var declared = archive.Entries.Sum(entry => (double)entry.Length);
        FileLimits.Require("bytes in the expanded workbook", FileLimits.ExpandedBytes, (long)declared);
    }

    /// <summary>A link from one part to another.</summary>
    public sealed record Link(string Id, string Type, string Path);

    public static IEnumerable<XmlReader> Elements(XmlReader xml)
    {
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                yield return xml;
            }
        }
    }

    public XmlReader Open(string path)
    {
        var entry = Find(path) ?? throw FileErrors.Damaged($"its part {CellText.Quote(path)} is missing");
        if (verified.Add(entry))
        {
            Verify(entry);
        }

        return XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true, CheckCharacters = false, IgnoreComments = true });
    }

    /// <summary>The links from the part at a path; the empty path is the package itself.</summary>
    public List<Link> LinksOf(string path)
    {
        var folder = path[..(path.LastIndexOf('/') + 1)];
        var linksPath = $"{folder}_rels/{path[folder.Length..]}.rels";
        if (Find(linksPath) is null)
        {
            return [];
        }

        using var xml = Open(linksPath);
        return [.. Elements(xml).Where(link => link.LocalName == "Relationship").Select(link =>
        {
            var (type, target) = (link["Type"] ?? "", link["Target"] ?? "");
            return new Link(link["Id"] ?? "", type[(type.LastIndexOf('/') + 1)..], Resolve(folder, target));
        })];
    }

    public bool Has(string path) => Find(path) is not null;

    public void Dispose() => archive.Dispose();

    // A target is a relative address, so it may hold ./ and ../ and escapes such as %20.
    private static string Resolve(string folder, string target)
    {
        var steps = new List<string>();
        foreach (var step in Uri.UnescapeDataString(target is ['/' or '\\', ..] ? target : folder + target).Split('/', '\\'))
        {
            if (step == ".." && steps.Count > 0)
            {
                steps.RemoveAt(steps.Count - 1);
            }
            else if (step is not ("" or "." or ".."))
            {
                steps.Add(step);
            }
        }

        return string.Join('/', steps);
    }

    private ZipArchiveEntry? Find(string path) => archive.GetEntry(path)
        ?? archive.Entries.FirstOrDefault(entry => Resolve("", entry.FullName).Equals(path, StringComparison.OrdinalIgnoreCase));

    // ZipArchive does not check an entry's CRC-32, and a damaged one can expand to valid XML with other digits.
    private void Verify(ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        var (block, crc) = (new byte[1 << 16], uint.MaxValue);
        for (int read; (read = stream.Read(block)) > 0;)
        {
            FileLimits.Require("bytes in the expanded workbook", FileLimits.ExpandedBytes, expanded += read);
            foreach (var value in block.AsSpan(0, read))
            {
                crc = CrcTable[(byte)crc ^ value] ^ (crc >> 8);
            }
        }

        if (~crc != entry.Crc32)
        {
            throw FileErrors.Damaged($"its part {CellText.Quote(entry.FullName)} fails its checksum");
        }
    }
}
