// Uses the C# packages from F# Interactive, whose own FSharp.Core lacks some of what a compiled program has.
// .ci/packages puts the references to the packages before it.

open System
open System.Reflection
open System.Reflection.Metadata
open System.Reflection.Metadata.Ecma335
open System.Reflection.PortableExecutable
open SemFunctional
open SemFunctional.Files
open SemFunctional.Reports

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
    [ typeof<Core.Model>; typeof<SemModel>; typeof<DataFileOptions>; typeof<Report> ]
    |> List.collect (fun known -> unresolved known.Assembly)

if not missing.IsEmpty then
    List.iter (eprintfn "%s") missing
    exit 1

let fit =
    SemModel.Parse(ModelFile.ReadText fsi.CommandLineArgs[1]).Fit(DataFile.Read fsi.CommandLineArgs[2])

printf "%s" (Report(fit, Bootstrap = fit.Select(BootstrapOptions(Draws = 20))).ToText())
