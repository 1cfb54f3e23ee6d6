// Checks the packages in F# Interactive, whose own FSharp.Core lacks some of what a compiled program has.
// .ci/packages puts it after the example script, which refers to them.

open System
open System.Reflection
open System.Reflection.Metadata
open System.Reflection.Metadata.Ecma335
open System.Reflection.PortableExecutable

/// Each type and member that an assembly refers to and that this process lacks, whether or not a script would reach it.
let unresolved (assembly: Assembly) : string list =
    use image = new PEReader(IO.File.OpenRead assembly.Location)
    let metadata = image.GetMetadataReader()

    // Any type will do for the generic arguments of the code that makes a reference.
    let anything = Array.create 16 typeof<obj>

    [
        for table in [ TableIndex.TypeRef; TableIndex.MemberRef ] do
            for row in 1 .. metadata.GetTableRowCount table do
                try
                    assembly.ManifestModule.ResolveMember((int table <<< 24) ||| row, anything, anything) |> ignore
                with
                | :? TypeLoadException as error when error.Message.Contains "violates the constraint" -> ()
                | :? TypeLoadException
                | :? MissingMemberException
                | :? ArgumentOutOfRangeException as error ->
                    $"{assembly.GetName().Name}, {table} {row}: {error.Message}"
    ]

let missing =
    [ ""; ".Core"; ".Files"; ".Reports"; ".FSharp" ]
    |> List.collect (fun suffix -> unresolved (Assembly.Load("SemFunctional" + suffix)))

if not missing.IsEmpty then
    List.iter (eprintfn "%s") missing
    exit 1
