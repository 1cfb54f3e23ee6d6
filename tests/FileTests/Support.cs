using System.Text;
using SemFunctional;
using SemFunctional.Files;

namespace FileTests;

internal static class Support
{
    public const double NA = double.NaN;

    public static string PathOf(string relative) => Path.Combine(AppContext.BaseDirectory, relative);

    public static SemData Read(string text, DataFileOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static SemData Read(byte[] bytes, DataFileOptions? options = null) => DataFile.Read(new Pipe(bytes), options);

    public static string Refusal(Func<object> read) => Assert.Throws<SemDataException>(read).Message;

    public static string[] Notes(this SemData data, string name) =>
        Array.ConvertAll(((SemFunctional.Core.DataContent.Rows)data.Dataset.Content).columns.First(column => column.Name == name).Notes, CSharpTerms.Table.Say);

    public static SemFunctional.Core.Summary Summary(this SemData data) => ((SemFunctional.Core.DataContent.Summary)data.Dataset.Content).summary;

    public static void Has(this SemData data, string name, params double[] expected) => Assert.Equal(expected, data.GetNumbers(name));

    public static void HasTexts(this SemData data, string name, params string?[] expected) => Assert.Equal(expected, data.GetTexts(name));

    public static void Mentions(this string message, params string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));

    public static Encoding CodePage(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);

    /// <summary>Like standard input: it cannot seek, and hands over a few bytes at a time.</summary>
    public sealed class Pipe(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 997));
    }
}
