module PropertyTests.SurfaceTests

open System
open System.IO
open System.Reflection
open System.Reflection.Metadata
open System.Reflection.PortableExecutable
open Xunit
open SemFunctional.Core

let private core = typeof<Fit>.Assembly

let private describe (owner: Type) =
    let shorten (text: string) =
        Text.RegularExpressions.Regex.Replace(
            text,
            @"(SemFunctional\.Core|System(\.Collections\.Generic|\.Threading)?|Microsoft\.FSharp\.\w+)\.|`\d",
            ""
        )

    owner.GetMembers(
        BindingFlags.Public ||| BindingFlags.Instance ||| BindingFlags.Static ||| BindingFlags.DeclaredOnly
    )
    |> Seq.choose (fun item ->
        match item with
        | :? MethodInfo as method when method.IsSpecialName -> None
        | :? FieldInfo as field when field.IsLiteral -> Some $"{field.Name} = {field.GetRawConstantValue()}"
        | :? FieldInfo as field when field.IsSpecialName -> None
        | _ -> Some(string item))
    |> Seq.append [ "type" ]
    |> Seq.map (fun text -> shorten $"{owner.FullName}: {text}")

/// Every line of the snapshot is a promise: lines may be added to it, but none changed or removed.
[<Fact>]
let ``the core's public surface is the one in its snapshot`` () =
    let actual =
        core.GetExportedTypes()
        |> Seq.collect describe
        |> Seq.sortWith (fun a b -> String.CompareOrdinal(a, b))
        |> Array.ofSeq

    let received = Path.Combine(AppContext.BaseDirectory, "CoreSurface.received.txt")
    File.WriteAllLines(received, actual)
    let expected = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "CoreSurface.txt"))

    let changes =
        [ for line in Array.except actual expected -> "- " + line ]
        @ [ for line in Array.except expected actual -> "+ " + line ]

    Assert.True(
        changes.IsEmpty,
        $"""If this is meant, copy {received} over CoreSurface.txt:{"\n"}{String.Join("\n", changes)}"""
    )

[<Fact>]
let ``the core uses neither printf nor reflection, which Native AOT lacks`` () =
    use image = new PEReader(File.OpenRead core.Location)
    let metadata = image.GetMetadataReader()

    let names =
        [
            for handle in metadata.TypeReferences -> metadata.GetString(metadata.GetTypeReference(handle).Name)
        ]

    Assert.Contains("FSharpOption`1", names)

    Assert.DoesNotContain(
        names,
        fun name -> name.StartsWith("Printf", StringComparison.Ordinal) || name = "FSharpValue" || name = "Activator"
    )
