using System.Globalization;

namespace SemFunctional.Files;

/// <summary>Sizes past which a file is refused. docs/data.md states them.</summary>
internal static class FileLimits
{
    public const int Columns = 100_000;
    public const int RowCharacters = 16_000_000;
    public const int Sheets = 1_000;
    public const int Levels = 1_000_000;
    public const int ExpandedBytes = 2_000_000_000;

    public static void Require(string what, int limit, long actual)
    {
        if (actual > limit)
        {
            throw new SemLimitException(string.Create(CultureInfo.InvariantCulture, $"Too many {what}: the limit is {limit:N0}."));
        }
    }

    /// <summary>Refuses data that would take more than half the memory, since an analysis copies what it uses.</summary>
    public static void RequireMemory(double bytes)
    {
        try
        {
            Core.Limits.requireMemory("Reading and using these data", 2 * bytes / sizeof(double));
        }
        catch (Core.RefusalException refusal)
        {
            throw refusal.Error.ToException();
        }
    }
}
