namespace SemFunctional.FSharp

open SemFunctional.Core
open SemFunctional.Files

/// Reads data files: CSV and other text, Excel, SPSS, Stata and R.
[<RequireQualifiedAccess>]
module DataFile =
    /// As `read`, with what cannot be detected, such as the codes of missing values.
    let readWith (options: DataFileOptions) (path: string) : Result<Dataset, SemError> =
        Attempt.run (fun () -> SemFunctional.Files.DataFile.Read(path, options) |> Facade.toDataset)

    /// Reads a table with a row for each case. The format is told from the contents.
    let read (path: string) : Result<Dataset, SemError> = readWith (DataFileOptions()) path

    /// Reads a covariance matrix that was computed from this many rows.
    let readCovariance (sampleSize: int) (path: string) : Result<Dataset, SemError> =
        Attempt.run (fun () -> SemFunctional.Files.DataFile.ReadCovariance(path, sampleSize) |> Facade.toDataset)

/// Reads model files.
[<RequireQualifiedAccess>]
module ModelFile =
    /// Reads and parses a model in lavaan's syntax, in any encoding that can be detected.
    let read (path: string) : Result<Model, SemError> =
        Attempt.run (fun () -> SemFunctional.Files.ModelFile.ReadText path) |> Result.bind Model.parse
