using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace SemFunctional;

/// <summary>Translates between the core's F# types and C#'s conventions.</summary>
internal static class Interop
{
    public static T OrThrow<T>(this FSharpResult<T, Core.SemError> result, CancellationToken cancellationToken = default) =>
        result.IsOk ? result.ResultValue : throw result.ErrorValue.ToException(cancellationToken);

    /// <summary>Calls the core's internal functions, whose refusals are its own exceptions.</summary>
    public static T Guarded<T>(Func<T> work, CancellationToken cancellationToken = default) =>
        Core.Refusal.@catch(FuncConvert.FromFunc(work)).OrThrow(cancellationToken);

    public static Exception ToException(this Core.SemError error, CancellationToken cancellationToken = default) => error.Kind switch
    {
        Core.ErrorKind.Syntax or Core.ErrorKind.Model =>
            new SemModelException(error.Wording, error.Position?.Value.Line, error.Position?.Value.Column),
        Core.ErrorKind.NotIdentified => new SemIdentificationException(error.Wording),
        Core.ErrorKind.NotNested => new SemNestingException(error.Wording),
        Core.ErrorKind.Data => new SemDataException(error.Wording),
        Core.ErrorKind.Option => new SemOptionException(error.Wording),
        Core.ErrorKind.Limit => new SemLimitException(error.Wording),
        Core.ErrorKind.Cancelled => new OperationCanceledException(cancellationToken),
        _ => new SemComputationException(error.Wording),
    };

    public static FSharpOption<T>? ToOption<T>(this T? value)
        where T : class => value is null ? null : FSharpOption<T>.Some(value);

    public static FSharpOption<T>? ToOption<T>(this T? value)
        where T : struct => value is { } some ? FSharpOption<T>.Some(some) : null;

    /// <summary>Not <c>[.. items]</c>, which needs a type that the FSharp.Core of <c>dotnet fsi</c> lacks.</summary>
    public static FSharpList<T> ToFSharpList<T>(this IEnumerable<T> items) => ListModule.OfSeq(items);

    public static T? ToNullable<T>(this FSharpOption<T>? option)
        where T : struct => option?.Value;
}
