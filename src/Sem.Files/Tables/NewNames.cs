namespace SemFunctional.Files;

/// <summary>The names that a user gives to a file's columns.</summary>
internal static class NewNames
{
    /// <summary>The names, with ranges such as x1-x9 written out.</summary>
    public static string[] WrittenOut(IEnumerable<string> names) => Interop.Guarded(() => Core.ColumnRange.ofNewNames(names));
}
