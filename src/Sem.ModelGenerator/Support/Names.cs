namespace SemFunctional.Generator;

internal static class Names
{
    public static string Capitalize(string name) => name.Length == 0 ? name : char.ToUpperInvariant(name[0]) + name.Substring(1);

    /// <summary>The candidate that is spelled so, whatever its case where that leaves no doubt.</summary>
    public static string? Match(IReadOnlyCollection<string> candidates, string name)
    {
        var alike = candidates.Where(candidate => candidate.Equals(name, StringComparison.OrdinalIgnoreCase)).Distinct().ToList();
        return alike.Contains(name) ? name : alike.Count == 1 ? alike[0] : null;
    }

    /// <summary>A question that offers the nearest candidate, or the advice where none is near.</summary>
    public static string Suggest(IEnumerable<string> candidates, string name, string advice)
    {
        var reach = Math.Max(1, name.Length / 3);
        var nearest = candidates
            .Select(candidate => (Name: candidate, Distance: EditDistance(name.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(candidate => candidate.Distance <= reach && candidate.Distance < name.Length)
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
        return nearest is null ? advice : $"Did you mean '{nearest}'?";
    }

    private static int EditDistance(string left, string right)
    {
        var costs = Enumerable.Range(0, right.Length + 1).ToArray();
        foreach (var letter in left)
        {
            var diagonal = costs[0]++;
            for (var j = 1; j <= right.Length; j++)
            {
                var substitution = diagonal + (letter == right[j - 1] ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.Min(substitution, 1 + Math.Min(costs[j], costs[j - 1]));
            }
        }

        return costs[right.Length];
    }
}
