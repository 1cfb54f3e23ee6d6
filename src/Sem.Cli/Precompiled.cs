using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace SemFunctional.Cli;

/// <summary>The ReadyToRun copies of the tool's assemblies, which Precompile.targets puts in the package.</summary>
internal sealed class Precompiled(string folder) : AssemblyLoadContext
{
    /// <summary>Not the runtime's own identifier, which a distribution may have changed, as to ubuntu.24.04-x64.</summary>
    private static string Platform =>
        (OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : OperatingSystem.IsLinux() ? "linux" : "other")
        + RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => "-x64",
            Architecture.Arm64 => "-arm64",
            Architecture.X86 => "-x86",
            Architecture.Arm => "-arm",
            _ => "",
        };

    /// <summary>The entry point of the copy for this platform; null if there is none, or if this is that copy.</summary>
    public static Func<string[], int>? EntryPoint()
    {
        var own = typeof(Precompiled).Assembly;
        var folder = Path.Combine(AppContext.BaseDirectory, "precompiled", Platform);
        return GetLoadContext(own) == Default && Directory.Exists(folder)
            ? new Precompiled(folder).Load(own.GetName())?.EntryPoint?.CreateDelegate<Func<string[], int>>()
            : null;
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        var path = Path.Combine(folder, assemblyName.Name + ".dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }
}
