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

    /// <summary>The fewest letters to add, drop, replace or swap with a neighbour.</summary>
    private static int EditDistance(string left, string right)
    {
        var costs = new int[left.Length + 1, right.Length + 1];
        for (var i = 0; i <= left.Length; i++)
        {
            for (var j = 0; j <= right.Length; j++)
            {
                costs[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(costs[i - 1, j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1), 1 + Math.Min(costs[i - 1, j], costs[i, j - 1]));
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                {
                    costs[i, j] = Math.Min(costs[i, j], costs[i - 2, j - 2] + 1);
                }
            }
        }

        return costs[left.Length, right.Length];
    }
}
