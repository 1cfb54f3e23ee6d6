namespace SemFunctional;

/// <summary>The base of every error that SemFunctional reports. Its message names the cause and the place.</summary>
public abstract class SemException : Exception
{
    private protected SemException(string wording, Exception? innerException = null)
        : base(CSharpTerms.Table.Say(wording), innerException) => Wording = wording;

    /// <summary>The message with its terms still open, for another caller to name or a longer message to quote.</summary>
    internal string Wording { get; }
}

/// <summary>The model cannot be read, contradicts itself, or names a variable that the data lack.</summary>
public class SemModelException : SemException
{
    internal SemModelException(string message, int? line = null, int? column = null)
        : base(message) => (Line, Column) = (line, column);

    /// <summary>The line of the model's text, from 1, where the fault has one.</summary>
    public int? Line { get; }

    /// <summary>The column of the model's text, from 1, where the fault has one.</summary>
    public int? Column { get; }
}

/// <summary>The moments do not determine some parameters. The message names them.</summary>
public sealed class SemIdentificationException : SemModelException
{
    internal SemIdentificationException(string message)
        : base(message)
    {
    }
}

/// <summary>Two fits cannot be compared: the models are not nested, or their data differ.</summary>
public sealed class SemNestingException : SemModelException
{
    internal SemNestingException(string message)
        : base(message)
    {
    }
}

/// <summary>The data cannot be read, or cannot be analysed as they are.</summary>
public sealed class SemDataException : SemException
{
    internal SemDataException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

/// <summary>An option is invalid, or does not go with the estimator or the data.</summary>
public sealed class SemOptionException : SemException
{
    internal SemOptionException(string message)
        : base(message)
    {
    }
}

/// <summary>The job is past a stated limit, or would not fit in memory.</summary>
public sealed class SemLimitException : SemException
{
    internal SemLimitException(string message)
        : base(message)
    {
    }
}

/// <summary>The input was valid, but the computation failed.</summary>
public sealed class SemComputationException : SemException
{
    internal SemComputationException(string message)
        : base(message)
    {
    }
}
