"""Tells code pages apart by whether their reading of a file is made of possible words.

Statistics alone guess badly on a short list of names, so they only choose among scripts, and only on enough text.
"""

import re

_SAMPLE_BYTES = 4_000_000
_SAMPLE_WORDS = 2_000
_LEAST_SHARE_OF_WORDS = 0.8
_CLEAR_LEAD_IN_WORDS = 0.05
_ENOUGH_WORDS_FOR_STATISTICS = 20
_CLEAR_LEAD_IN_COHERENCE = 0.15

# Beyond a to z, the letters that can meet in one word of one language.
_WESTERN = "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúüªº áâãàçéêíóôõúüªº àèéìíòóùúïüç åæøéóü åäöéšž áðéíóúýþæöø"
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ äöüßé çë"
_LATIN_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": "âçğıİîöşûü",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
    # Excel's "CSV (MS-DOS)" and "CSV (Macintosh)", and Latin-2, would otherwise pass for one of the above.
    "cp850": _WESTERN,
    "cp852": _CENTRAL,
    "mac_roman": _WESTERN,
    "iso8859_2": _CENTRAL,
}
_OTHER_SCRIPTS = {
    "cp1251": r"[абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґўђјљњћџѓќѕ]+",
    "cp1253": r"[α-ρσ-ωϊϋ]*[άέήίόύώΐΰ]?[α-ρσ-ωϊϋ]*ς?",
    "cp1255": r"[אבגדהוזחטיכלמנסעפצקרשת]*[ךםןףץ]?",
    "cp1256": r"[\u0621-\u0652پچژکگ]+",
}
_CODE_PAGES = (*_LATIN_ALPHABETS, *_OTHER_SCRIPTS)
_RUN_OF_LETTERS = re.compile(rb"[A-Za-z\x80-\xff]+")
_PUNCTUATION = re.compile(r"[\xa0،]|^[–—•]$|^[‘“„«€£¥§°№©¿¡]|[’“”»…€°²®™]$|(?<=^[dlDLO])’|’s$")
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")


def likely_code_pages(data: bytes) -> list[str]:
    """One code page for each believable reading, the likeliest first."""
    words = _words_beyond_ascii(data)
    if 2 * sum(bool(_UTF8_LETTER.search(word)) for word in words) >= len(words):
        return []  # UTF-8 with some damage, which no code page reads right.
    bytes_used = bytes(byte for byte in range(128, 256) if byte in data)
    readings: dict[str, tuple[float, str]] = {}
    for name in _CODE_PAGES:
        characters = bytes_used.decode(name, "replace")
        share = sum(_is_possible(word.decode(name, "replace"), name) for word in words) / len(words)
        if "\ufffd" not in characters and share > readings.get(characters, (0, ""))[0]:
            readings[characters] = share, name
    ranked = sorted(readings.values(), key=lambda reading: -reading[0])
    if not ranked or ranked[0][0] < _LEAST_SHARE_OF_WORDS:
        return []
    names = [name for share, name in ranked if share > ranked[0][0] - _CLEAR_LEAD_IN_WORDS]
    if len(names) > 1 and len(words) >= _ENOUGH_WORDS_FOR_STATISTICS and not _LATIN_ALPHABETS.keys() & names:
        return _by_letter_frequency(b" ".join(words), names)
    return names


def _words_beyond_ascii(data: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 50) if first else 0
    words = dict.fromkeys(_RUN_OF_LETTERS.findall(data, start, start + _SAMPLE_BYTES))
    return [word[:100] for word in words if not word.isascii()][:_SAMPLE_WORDS]


def _is_possible(text: str, code_page: str) -> bool:
    return all(word.isascii() or _is_word(word, code_page) for word in _PUNCTUATION.split(text))


def _is_word(word: str, code_page: str) -> bool:
    if any(c.isupper() for c in word[1:]) and not word.replace("ß", "").isupper():
        return False
    lower = word.replace("İ", "ı").lower()
    if code_page in _OTHER_SCRIPTS:
        return len(word) > 1 and re.fullmatch(_OTHER_SCRIPTS[code_page], lower) is not None
    accented = [c for c in lower if not c.isascii()]
    if len(accented) == len(word) > 2:
        return False
    return any(set(accented) <= set(alphabet) for alphabet in _LATIN_ALPHABETS[code_page].split())


def _by_letter_frequency(sample: bytes, names: list[str]) -> list[str]:
    from charset_normalizer import from_bytes

    def coherence(name: str) -> float:
        match = from_bytes(sample, cp_isolation=[name], enable_fallback=False).best()
        return match.coherence if match else 0

    scores = {name: coherence(name) for name in names}
    best = max(scores.values())
    return sorted((name for name in names if scores[name] > best - _CLEAR_LEAD_IN_COHERENCE), key=lambda n: -scores[n])
