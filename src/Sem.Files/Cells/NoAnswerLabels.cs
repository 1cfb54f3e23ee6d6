using System.Text.RegularExpressions;

namespace SemFunctional.Files;

/// <summary>Value labels which say that a question was not answered.</summary>
internal static partial class NoAnswerLabels
{
    // These mean no answer wherever they stand in a label.
    private const string Phrases =
        "do ?n['’´`o]?t know|does ?n['’o]?t know|refus(ed|al)|no (answer|response|reply)|non-?response|not (answered|asked|ascertained|stated|reported|administered)"
        + "|(prefers?|rather|wish|want|choose) not (to )?(say|answer|respond|disclose)|declined? to (answer|say|state)|can(['’]| ?no)?t (choose|say)"
        + "|(system|user)[ -]missing|missing (value|data|answer|by design)s?"
        + "|wei(ß|ss) (ich |es )?nicht|keine (angabe|antwort)|verweigert|nicht beantwortet|ne sai[st] pas|sans réponse|non-réponse"
        + "|no (sabe|sé|contesta|responde)|não (sabe|sei|responde|respondeu)|non (so|sa|risponde)|weet (het )?niet|geen antwoord"
        + "|vet (ikke|ej|inte)|ved ikke|ubesvart|uoplyst|en osaa sanoa|nie wiem|odmowa|nevím|не знаю|затрудняюсь|нет ответа|отказ от ответа";

    // These do so as a label of their own, or as one of several between slashes. "Missing school" is an answer.
    private const string Words =
        @"missing|unknown|n\.?a\.?|n/a|dk|ref|refuse|iap|inap|inapplicable|not applicable|skip(ped)?|omitted|blank|invalid|no data|no opinion"
        + @"|k\. ?a\.|fehlend|refus|nsp|ns/nc|manquant|不知道|拒绝回答|わからない|無回答|모름|무응답";

    public static bool Match(string label) => label.Length <= 200 && Pattern().IsMatch(label);

    [GeneratedRegex(@$"\b({Phrases})\b|(^[\W\d]*|/ ?)({Words})\W*($|[/(:])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
