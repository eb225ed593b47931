"""Whether an inventory's words for what a bridge crosses (item 6) name a mapped stream."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import StrEnum
from functools import lru_cache

ITEM_6_CHARACTERS = 24
QUALIFIERS = {
    **dict.fromkeys(["N", "NO", "NORTH"], "N"),
    **dict.fromkeys(["S", "SO", "SOUTH"], "S"),
    **dict.fromkeys(["E", "EAST"], "E"),
    **dict.fromkeys(["W", "WEST"], "W"),
    **dict.fromkeys(["M", "MID", "MIDDLE"], "M"),
    **dict.fromkeys(["L", "LT", "LTL", "LIT", "LITTLE"], "L"),
    **dict.fromkeys(["NE", "NORTHEAST"], "NE"),
    **dict.fromkeys(["NW", "NORTHWEST"], "NW"),
    **dict.fromkeys(["SE", "SOUTHEAST"], "SE"),
    **dict.fromkeys(["SW", "SOUTHWEST"], "SW"),
}
RIVER_WORDS = frozenset(["RIVER", "RIV", "RVR", "RV", "R", "RIVE", "RIO"])
BEFORE_RIVER = re.compile(rf"([A-Z]{{2,}})\W+(?=(?:{'|'.join(sorted(RIVER_WORDS))})\b)")
FORK_WORDS = frozenset(["BRANCH", "BR", "BRCH", "BRNCH", "FORK", "FK", "FRK", "PRONG"])
TRIBUTARY_WORDS = frozenset(["TRIBUTARY", "TRIB", "TRIBUT", "TRIBS", "TR", "UT", "UNT", "UNNAMED"])
# Water that a map of streams seldom shows, or that carries only a part of the stream's flood
SIDE_WORDS = frozenset(["OVERFLOW", "RELIEF", "RACE", "MILLRACE", "RACEWAY", "TAILRACE", "SPILLWAY"])
# One of the channels among which a stream divides
PART_WORDS = frozenset(["CHANNEL", "SLOUGH", "ARM", "OXBOW", "BACKWATER", "BYPASS"])
SPELLINGS = {
    "OVERFLOW": r"O/F(LOW?)?|O(V|VR|VER)?-?FL(OW?)?|OVERF",
    "CHANNEL": r"CHAN(N|NE|L)?|CHNL",
    "BYPASS": r"BY-PASS",
}
ANY_SPELLING = re.compile(rf"\b(?:{'|'.join(f'(?P<{word}>{forms})' for word, forms in SPELLINGS.items())})\b")
DITCH_WORDS = frozenset(["DITCH", "CANAL", "DRAIN", "DRAINAGE", "IRRIGATION", "LATERAL", "FLUME", "SWALE"])
# fmt: off
STREAM_WORDS = RIVER_WORDS | FORK_WORDS | DITCH_WORDS | {
    "CREEK", "CRK", "CR", "CK", "CREE", "BROOK", "BRK", "BK", "RUN", "STREAM", "KILL", "BAYOU", "WASH",
    "SLOUGH", "ARROYO", "COULEE", "DRAW", "CHANNEL", "FALLS",
}
FILLERS = frozenset([
    "OF", "TO", "THE", "A", "OVER", "WATER", "WATERWAY", "COMB", "BIG", "NAME", "DATA", "ENTERED", "SMALL",
])
NUMBERS = {
    "1": "ONE", "2": "TWO", "3": "THREE", "4": "FOUR", "5": "FIVE", "6": "SIX", "7": "SEVEN", "8": "EIGHT",
    "9": "NINE", "10": "TEN", "12": "TWELVE", "15": "FIFTEEN", "ST": "SAINT", "MT": "MOUNT", "FT": "FORT",
}
# fmt: on
NAMELESS = STREAM_WORDS | TRIBUTARY_WORDS | SIDE_WORDS | FILLERS
SPELLING_LIKENESS = 0.84


class Agreement(StrEnum):
    """Where a bridge crosses several things, the first of these that any of them gives."""

    SAME = "same"
    OTHER_FORK = "other_fork"  # the North Branch, and the river itself
    DIFFERENT = "different"
    BOTH_NAMELESS = "both_nameless"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class StreamName:
    stem: str  # "PATAPSCO"; empty where the words name nothing
    fork: str  # "N"
    first_fork: str
    is_stream: bool  # it has a word for running water
    is_river: bool
    is_minor: bool  # a tributary or a side channel of the stream that it names
    is_part: bool  # it carries only some of the flood of the stream that it names
    is_ditch: bool
    is_cut_short: bool

    @property
    def key(self) -> str:
        """The same for crossings of one stream, and empty where the name picks out none."""
        return (
            ""
            if self.is_minor or not (self.stem and self.is_stream)
            else f"{self.fork} {self.stem} {self.is_river:d}{self.is_part:d}"
        )


def _parts(text: str) -> list[list[str]]:
    """The words of each thing that the bridge crosses. FHWA's files have two spaces for a comma."""
    text = re.sub(r"\b([NSEWM])(BR|FK)\b", r"\1 \2", re.sub(r"['’`]|\bNO\.? (NAME|DATA)", "", text.upper()))
    text = ANY_SPELLING.sub(lambda found: str(found.lastgroup), text)
    parts: list[list[str]] = []
    is_open = False
    for piece in re.split(r"[&;,/(+@]| AND | AT | - |  +", text):
        words = re.findall(r"[A-Z]+|\d+", piece)
        is_nameless = not set(words) - NAMELESS - set(QUALIFIERS)
        if parts and (is_open or is_nameless):  # "N BR  WINOOSKI", "PETERS  BROOK"
            parts[-1] += words
        else:
            parts.append(words)
        is_open = is_nameless and not set(parts[-1]) - NAMELESS - set(QUALIFIERS)
    return parts


@lru_cache(maxsize=2**18)
def _names(text: str) -> tuple[StreamName, ...]:
    return tuple(_name(words, len(text)) for words in _parts(text))


def parse(text: str | None) -> StreamName:
    """The first stream that the text names, or else its first part."""
    names = _names(text or "")
    return next((name for name in names if name.is_stream), names[0])


def _name(words: list[str], text_length: int) -> StreamName:
    is_cut_short = text_length in (ITEM_6_CHARACTERS - 1, ITEM_6_CHARACTERS)
    if is_cut_short and len(words) > 2:  # "NORTH BRANCH OF JONES FA"
        endings = (whole for whole in ("RIVER", "CREEK", "BROOK", "FALLS") if whole.startswith(words[-1]))
        words = [*words[:-1], next(endings, words[-1])]
    kinds = set(words)
    forks = [QUALIFIERS[word] for word in words if word in QUALIFIERS]
    fork = "".join(sorted("".join(forks)))
    stem = "".join(
        NUMBERS.get(w, w).removesuffix("S") for w in words if w not in NAMELESS and w not in QUALIFIERS
    )
    significant = [word for word in words if word not in FILLERS]
    is_a_branch = bool(stem) and significant[0] in FORK_WORDS and not fork  # "BRANCH OF MILL CREEK"
    is_minor = is_a_branch or bool(kinds & (TRIBUTARY_WORDS | SIDE_WORDS))
    if not stem and fork:  # the West River
        stem, fork = next(word for word in words if word in QUALIFIERS), ""
    return StreamName(
        stem=stem,
        fork=fork,
        first_fork=forks[0] if fork else "",
        is_stream=is_minor or bool(kinds & STREAM_WORDS),
        is_river=bool(kinds & RIVER_WORDS) and not is_minor,
        is_minor=is_minor,
        is_part=bool(kinds & (SIDE_WORDS | PART_WORDS)) and "MAIN" not in kinds,
        is_ditch=bool(kinds & DITCH_WORDS),
        is_cut_short=is_cut_short,
    )


def _is_same_stem(crossed: StreamName, mapped: StreamName) -> bool:
    given, true = crossed.stem, mapped.stem
    if given == true or (len(true) >= 5 and true in given):
        return True
    if len(given) >= (3 if crossed.is_cut_short else 5) and true.startswith(given):
        return True
    likeness = SequenceMatcher(None, given, true)
    return likeness.quick_ratio() >= SPELLING_LIKENESS and likeness.ratio() >= SPELLING_LIKENESS


def _agreement(crossed: StreamName, mapped: StreamName) -> Agreement:
    if not mapped.stem:
        return Agreement.BOTH_NAMELESS if crossed.is_minor or not crossed.stem else Agreement.UNKNOWN
    if not crossed.stem:
        return Agreement.DIFFERENT if crossed.is_minor and mapped.is_river else Agreement.UNKNOWN
    if not _is_same_stem(crossed, mapped):
        # A road or a reservoir says nothing, and "TRIB OF PATAPSCO" may be the map's Soapstone Branch.
        is_silent = not crossed.is_stream or (crossed.is_minor and not mapped.is_river)
        return Agreement.UNKNOWN if is_silent else Agreement.DIFFERENT
    if crossed.is_minor != mapped.is_minor:
        return Agreement.DIFFERENT
    # The map's West Branch North Branch Patapsco is the inventory's West Branch Patapsco.
    is_same_fork = crossed.fork in (mapped.fork, mapped.first_fork)
    return Agreement.SAME if is_same_fork else Agreement.OTHER_FORK


def agreement(feature_crossed: str | None, stream_name: str | None) -> Agreement:
    mapped = parse(stream_name)
    verdicts = {_agreement(crossed, mapped) for crossed in _names(feature_crossed or "")}
    return next(verdict for verdict in Agreement if verdict in verdicts)


@lru_cache(maxsize=2**16)
def may_name(feature_crossed: str, river: str) -> bool:
    """Whether it could mean this river or its fork, however shortened: CONN R, CT RIVER or MERIMAC RIV."""
    stem = parse(river).stem
    words = set(BEFORE_RIVER.findall(feature_crossed.upper())) - NAMELESS
    return any(name.stem and _is_same_stem(name, parse(river)) for name in _names(feature_crossed)) or any(
        re.match(".*".join(word.removesuffix("S")), stem) for word in words
    )
