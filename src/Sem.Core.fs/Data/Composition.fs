/// Spells a name in one way, though Unicode may store an accent within its letter or after it.
/// The platform does this only with its globalization library, which small containers and native programs leave out.
module internal SemFunctional.Core.Composition

open System
open System.Collections.Generic
open System.Text

/// From the Unicode Character Database: a mark, its combining class, and pairs of a letter without it and with it.
let private accents: (char * int * string)[] =
    [|
        '\u0300', 230, "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳἀἂἁἃἈἊἉἋ"
        '\u0300', 230, "ἐἒἑἓἘἚἙἛἠἢἡἣἨἪἩἫἰἲἱἳἸἺἹἻὀὂὁὃὈὊὉὋὐὒὑὓὙὛὠὢὡὣὨὪὩὫαὰεὲηὴιὶοὸυὺωὼΑᾺΕῈΗῊϊῒΙῚϋῢΥῪΟῸΩῺ"
        '\u0301', 230, "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐ"
        '\u0301', 230, "αάεέηήιίϋΰοόυύωώϒϓГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾêếÔỐôốƠỚ"
        '\u0301', 230, "ơớƯỨưứἀἄἁἅἈἌἉἍἐἔἑἕἘἜἙἝἠἤἡἥἨἬἩἭἰἴἱἵἸἼἹἽὀὄὁὅὈὌὉὍὐὔὑὕὙὝὠὤὡὥὨὬὩὭ"
        '\u0302', 230, "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"
        '\u0303', 230, "AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"
        '\u0304', 230, "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝαᾱΑᾹιῑΙῙ"
        '\u0304', 230, "υῡΥῩ"
        '\u0306', 230, "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặαᾰΑᾸιῐΙῘυῠΥῨ"
        '\u0307', 230, "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆwẇXẊ"
        '\u0307', 230, "xẋYẎyẏſẛ"
        '\u0308', 230, "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵЫӸ"
        '\u0308', 230, "ыӹHḦhḧÕṎõṏŪṺūṻWẄwẅXẌxẍtẗ"
        '\u0309', 230, "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"
        '\u030A', 230, "AÅaåUŮuůwẘyẙ"
        '\u030B', 230, "OŐoőUŰuűУӲуӳ"
        '\u030C', 230, "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"
        '\u030F', 230, "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"
        '\u0311', 230, "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"
        '\u0313', 230, "αἀΑἈεἐΕἘηἠΗἨιἰΙἸοὀΟὈυὐωὠΩὨρῤ"
        '\u0314', 230, "αἁΑἉεἑΕἙηἡΗἩιἱΙἹοὁΟὉυὑΥὙωὡΩὩρῥΡῬ"
        '\u031B', 216, "OƠoơUƯuư"
        '\u0323', 220, "BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"
        '\u0324', 220, "UṲuṳ"
        '\u0325', 220, "AḀaḁ"
        '\u0326', 220, "SȘsșTȚtț"
        '\u0327', 202, "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"
        '\u0328', 202, "AĄaąEĘeęIĮiįUŲuųOǪoǫ"
        '\u032D', 220, "DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"
        '\u032E', 220, "HḪhḫ"
        '\u0330', 220, "EḚeḛIḬiḭUṴuṵ"
        '\u0331', 220, "BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"
        '\u0342', 230, "ἀἆἁἇἈἎἉἏἠἦἡἧἨἮἩἯἰἶἱἷἸἾἹἿὐὖὑὗὙὟὠὦὡὧὨὮὩὯαᾶηῆιῖϊῗυῦϋῧωῶ"
        '\u0345', 240, "ἀᾀἁᾁἂᾂἃᾃἄᾄἅᾅἆᾆἇᾇἈᾈἉᾉἊᾊἋᾋἌᾌἍᾍἎᾎἏᾏἠᾐἡᾑἢᾒἣᾓἤᾔἥᾕἦᾖἧᾗἨᾘἩᾙἪᾚἫᾛἬᾜἭᾝἮᾞἯᾟὠᾠὡᾡὢᾢὣᾣὤᾤὥᾥὦᾦὧᾧὨᾨὩᾩ"
        '\u0345', 240, "ὪᾪὫᾫὬᾬὭᾭὮᾮὯᾯὰᾲαᾳάᾴᾶᾷΑᾼὴῂηῃήῄῆῇΗῌὼῲωῳώῴῶῷΩῼ"
        '\u0653', 230, "\u0627\u0622"
        '\u0654', 230, "\u0627\u0623\u0648\u0624\u064A\u0626\u06D5\u06C0\u06C1\u06C2\u06D2\u06D3"
        '\u0655', 220, "\u0627\u0625"
        '\u3099', 8, "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼうゔゝゞカガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボ"
        '\u3099', 8, "ウヴワヷヰヸヱヹヲヺヽヾ"
        '\u309A', 8, "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"
    |]

/// Pairs of a letter that Unicode has twice, such as the Ångström sign, and its usual code.
let private doubles: string[] =
    [|
        "\u0374\u02B9\u1F71\u03AC\u1F73\u03AD\u1F75\u03AE\u1F77\u03AF\u1F79\u03CC\u1F7B\u03CD"
        "\u1F7D\u03CE\u1FBB\u0386\u1FBE\u03B9\u1FC9\u0388\u1FCB\u0389\u1FD3\u0390\u1FDB\u038A"
        "\u1FE3\u03B0\u1FEB\u038E\u1FF9\u038C\u1FFB\u038F\u2126\u03A9\u212A\u004B\u212B\u00C5"
    |]

/// Built at the first name that needs them.
[<Sealed>]
type private Tables() =
    let classes, usual = Dictionary<char, int>(), Dictionary<char, char>()
    let joined, parts = Dictionary<string, char>(), Dictionary<char, string>()

    do
        for mark, combiningClass, letters in accents do
            classes[mark] <- combiningClass

            for pair in Seq.chunkBySize 2 letters do
                parts[pair[1]] <- String [| pair[0]; mark |]
                joined[parts[pair[1]]] <- pair[1]

        for pair in Seq.chunkBySize 2 (String.concat "" doubles) do
            usual[pair[0]] <- pair[1]

    /// Zero for a letter. Marks of different classes stand at different places, so their order means nothing.
    member _.Class(character: char) : int = classes.GetValueOrDefault(character, 0)

    member this.Split(character: char) : char list =
        match parts.TryGetValue(usual.GetValueOrDefault(character, character)) with
        | true, pair -> this.Split pair[0] @ [ pair[1] ]
        | _ -> [ usual.GetValueOrDefault(character, character) ]

    /// A Korean syllable is numbered by its initial, its vowel and its final.
    member _.Join(letter: char, next: char) : char option =
        let initial, syllable = int letter - 0x1100, int letter - 0xAC00
        let vowel, final = int next - 0x1161, int next - 0x11A7

        match joined.TryGetValue(String [| letter; next |]) with
        | true, both -> Some both
        | _ when initial >= 0 && initial < 19 && vowel >= 0 && vowel < 21 ->
            Some(char (0xAC00 + 28 * (21 * initial + vowel)))
        | _ when syllable >= 0 && syllable < 11172 && syllable % 28 = 0 && final > 0 && final < 28 ->
            Some(char (int letter + final))
        | _ -> None

let private tables: Lazy<Tables> = lazy Tables()

/// Unicode's form NFC for Latin, Greek, Cyrillic, Arabic, Japanese and Korean letters, on any platform.
let joinAccents (text: string) : string =
    let table, result, marks = tables.Value, StringBuilder(text.Length), List<char>()

    let tryJoin (place: int) (next: char) =
        let both = if place < 0 then None else table.Join(result[place], next)
        both |> Option.iter (fun letter -> result[place] <- letter)
        both.IsSome

    // A mark that stays apart keeps later ones of its class from the letter.
    let settleMarks () =
        let letter = result.Length - 1

        for mark in marks |> Seq.sortBy table.Class do
            let isBlocked = result.Length > letter + 1 && table.Class result[result.Length - 1] = table.Class mark

            if isBlocked || not (tryJoin letter mark) then
                result.Append mark |> ignore

        marks.Clear()

    for character in Seq.collect table.Split text do
        if table.Class character > 0 then
            marks.Add character
        else
            settleMarks ()

            if not (tryJoin (result.Length - 1) character) then
                result.Append character |> ignore

    settleMarks ()
    result.ToString()

/// The composed form of a text. The platform adds the other scripts where it can.
let apply (text: string) : string =
    if String.forall (fun character -> character < '\u0300') text then
        text
    else
        // Broken surrogates and U+FFFE have no normal form. Encoding replaces the former.
        let valid = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes text).Replace('\uFFFE', '\uFFFD')
        (joinAccents valid).Normalize()
