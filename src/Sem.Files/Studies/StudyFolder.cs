using static System.FormattableString;

namespace SemFunctional.Files;

/// <summary>One part of a study that is spread over several machines. It has every <paramref name="Count"/>-th replication of each cell.</summary>
/// <param name="Index">Which part, from 1.</param>
/// <param name="Count">The number of parts.</param>
public readonly record struct StudyShard(int Index, int Count);

/// <summary>A folder in which a study's replications are saved as they finish, so that a run can resume, grow and be spread over machines.</summary>
public static class StudyFolder
{
    /// <summary>Runs the replications that the folder lacks, and returns the result.</summary>
    /// <param name="folder">The folder, which is created if need be.</param>
    /// <param name="study">The study. Only its replications, levels and description may differ from an earlier run's.</param>
    /// <param name="shard">The part to run; the whole study if null. A part's result is partial: <see cref="Merge"/> gives the whole.</param>
    /// <param name="threads">The most threads to use; all the <see cref="SemWorkers"/> if null.</param>
    /// <param name="progress">Told first how many replications were saved before, then of each that finishes.</param>
    /// <param name="cancellationToken">Stops the work. What was finished stays saved.</param>
    /// <exception cref="SemException">The design is at fault, the folder holds another study, or the same shard is running.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static StudyResult Run(
        string folder,
        StudyFile study,
        StudyShard? shard = null,
        int? threads = null,
        IProgress<StudyProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ArgumentNullException.ThrowIfNull(study);
        var part = shard ?? new(1, 1);
        if (part.Index < 1 || part.Index > part.Count || part.Count > 1_000_000)
        {
            throw new SemOptionException($"There is no shard {part.Index}/{part.Count}: shards are numbered from 1 to their count, which is at most 1,000,000.");
        }

        var prepared = new PreparedStudy(study.Design, cancellationToken);
        var (jobs, path) = (prepared.Schedule(part.Index, part.Count), SavedShard.PathOf(folder, part));
        if (folder.Trim() == "" || File.Exists(folder))
        {
            throw new SemDataException($"The replications cannot be saved in '{folder}', which is not a folder.");
        }

        Directory.CreateDirectory(folder);
        using var writer = new ShardWriter(path);
        foreach (var other in SavedShard.ReadAll(folder, headersOnly: true))
        {
            RequireSameRun(folder, other, study, part);
            other.RequireTestsOf(prepared);
        }

        var saved = File.Exists(path) ? SavedShard.Read(path, headerOnly: false) : null;
        var finished = saved?.Replications.ToList() ?? [];
        var lacking = jobs.Except(finished.Select(replication => Tuple.Create(replication.Cell, replication.Index))).ToArray();
        var completed = jobs.Length - lacking.Length;
        writer.Begin(SavedShard.Header(study, prepared, part));
        progress?.Report(new(completed, jobs.Length));
        prepared.Run(lacking, threads, Save, cancellationToken);
        writer.Sync();
        return new(prepared, finished, [.. saved is null ? [] : Damage(saved)]);

        void Save(Core.Replication replication)
        {
            writer.Append(ShardLine.ToJson(prepared.Inner, replication));
            finished.Add(replication);
            progress?.Report(new(++completed, jobs.Length));
        }
    }

    /// <summary>The result of all shards in a folder, which is exactly that of a single run.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="partial">Whether to summarize what there is where shards are missing or unfinished.</param>
    /// <param name="replications">How many of each cell's first replications to use; if null, as many as the runs last asked for.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="SemDataException">A shard is missing, unfinished, doubled or of another study. The message names it.</exception>
    public static StudyResult Merge(string folder, bool partial = false, int? replications = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        var shards = Directory.Exists(folder) ? SavedShard.ReadAll(folder, headersOnly: false) : throw new SemDataException($"There is no folder '{folder}'.");
        var largest = shards.MaxBy(shard => shard.Study.Replications)
            ?? throw new SemDataException($"'{folder}' holds no saved replications, which are files like shard-1-of-1.jsonl.");
        RequireOneSet(shards, largest);
        var prepared = new PreparedStudy(largest.Study.With(replications).Design, cancellationToken);
        Array.ForEach(shards, shard => shard.RequireTestsOf(prepared));
        var gaps = Gaps(shards, prepared).ToArray();
        return gaps.Length == 0 || partial
            ? new(prepared, shards.SelectMany(shard => shard.Replications), [.. gaps, .. shards.SelectMany(Damage)])
            : throw new SemDataException($"The study in '{folder}' is not finished. {string.Join(' ', gaps)} Run what is lacking, or ask for a partial result ({Core.Term.Partial}).");
    }

    private static void RequireSameRun(string folder, SavedShard saved, StudyFile study, StudyShard part)
    {
        if (saved.Study.Differences(study) is [_, ..] changed)
        {
            throw new SemDataException(
                $"The study has changed since {saved.Name} was saved in '{folder}': {Quoted(changed)}. Undo the change, delete that folder, or choose another ({Core.Term.Folder}).");
        }

        if (saved.Shard.Count != part.Count)
        {
            throw new SemDataException(
                $"'{folder}' holds this study in {saved.Shard.Count} shard(s), not {part.Count}. Keep to that number, or choose another folder ({Core.Term.Folder}).");
        }

        var expected = Path.GetFileName(SavedShard.PathOf(folder, saved.Shard));
        if (saved.Name != expected && (saved.Shard == part || saved.Name == Path.GetFileName(SavedShard.PathOf(folder, part))))
        {
            throw new SemDataException($"{saved.Name} in '{folder}' holds shard {saved.Shard.Index}/{part.Count}. Name it {expected}, or remove it if it is a copy.");
        }
    }

    private static void RequireOneSet(SavedShard[] shards, SavedShard model)
    {
        foreach (var shard in shards)
        {
            if (shard.Study.Differences(model.Study) is [_, ..] changed)
            {
                throw new SemDataException($"{shard.Name} and {model.Name} are of different studies, which differ in {Quoted(changed)}.");
            }

            if (shard.Shard.Count != model.Shard.Count)
            {
                throw new SemDataException(
                    $"{shard.Name} is one of {shard.Shard.Count} shard(s) and {model.Name} one of {model.Shard.Count}, so replications are doubled. Keep one set.");
            }
        }

        var doubled = shards.GroupBy(shard => shard.Shard).Where(copies => copies.Count() > 1)
            .Select(copies => $"Shard {copies.Key.Index}/{copies.Key.Count} is doubled: it is in {string.Join(" and ", copies.Select(copy => copy.Name))}.").ToArray();
        if (doubled.Length > 0)
        {
            throw new SemDataException($"{string.Join(' ', doubled)} Keep one file of each shard.");
        }
    }

    private static IEnumerable<string> Gaps(SavedShard[] shards, PreparedStudy study)
    {
        var (count, wanted) = (shards[0].Shard.Count, study.Design.Replications);
        var missing = Enumerable.Range(1, Math.Min(count, wanted)).Except(shards.Select(shard => shard.Shard.Index)).ToArray();
        if (missing.Length > 0)
        {
            yield return $"Missing: shard {string.Join(", ", missing.Select(index => $"{index}/{count}"))}.";
        }

        foreach (var shard in shards.OrderBy(shard => shard.Shard.Index))
        {
            var (has, needs) = (shard.Replications.Count(replication => replication.Index < wanted), study.Schedule(shard.Shard.Index, count).Length);
            if (has < needs)
            {
                yield return Invariant($"Shard {shard.Shard.Index}/{count} is unfinished, with {has:N0} of {needs:N0} replications.");
            }
        }
    }

    private static IEnumerable<string> Damage(SavedShard shard) =>
        shard.DamagedLines == 0 ? [] : [$"{shard.Name} has {shard.DamagedLines} damaged line(s), which were not used."];

    private static string Quoted(string[] fields) => string.Join(", ", fields.Select(field => $"\"{field}\""));
}
