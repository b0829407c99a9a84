"""Whether a station's remark says that the structure failed."""

import re
from collections.abc import Iterable

from fiberfe.io.notation import folded

_FAILED = (
    r"fail(s|ed|ing|ures?)?|collaps\w*|buckl\w*|ruptur\w*|fractur\w*|broke|broken|break(s|age)?|snapped|sheared|tore"
    r"|torn|tear ?out|fell|toppled|destroyed|destruction|crippl\w*|g[ai]ves? way|came down|unstable|pulled out"
    r"|not (held|hold|carried|carry|sustain\w*|reached|passed|ok)|unable to \w+|ruine|effondr\w*|flamb\w*"
    r"|rompue?|\w*versag\w*|\w*bruch|gebrochen|\w*knick\w*|einsturz|colaps\w*|fall[ao]|falh\w*|rotura|pandeo"
)
_INSTRUMENT = r"gauges?|gages?|sensors?|channels?|loggers?|transducers?|lvdts?|cameras?|power|battery|daq|signal|cell"
_FILLER = r"(?: (?:has|have|had|is|was|were|are|also|wire|lead|cable|no|\d+))*"
_DENIAL = r"(?:no|not|without|never|sans|pas de|kein\w*|ohne|sin|sem)(?: (?:visible|signs?|of|any|local|member|yet))*"
_VERDICTS = {"carried", "held", "sustained", "survived", "pass", "passed", "ok", "result", "status", "outcome"}
_OUTCOME = re.compile(r"\b(failed|collapsed|buckled|failure|collapse)( \w+){0,4} (at|under) \d")


class Remarks:
    """Errs toward failure: only a plain denial, or an instrument as the subject, clears such a word."""

    def __init__(self, gauges: Iterable[str], members: Iterable[str]) -> None:
        # "leg failed" is not cleared by a gauge that is called after its member, or has a plain word for a name.
        named = {words for words in map(_words, gauges) if re.search(r"\d", words)} - set(map(_words, members))
        one = "|".join([rf"(?:the |strain |load )*(?:{_INSTRUMENT})(?: \w*\d\w*)?", *map(re.escape, sorted(named))])
        # It must open the clause: "the leg at G1 failed" is about the leg.
        instruments = rf"(?:{one})(?: and (?:{one}))*"
        self._harmless = re.compile(
            rf"\b(?:{_DENIAL} (?:{_FAILED})(?: (?:or|nor) (?:{_FAILED}))*|^{instruments}{_FILLER} (?:fail\w*|broken?)"
            rf"|^(?:failed|broken|failure of) {instruments}$|(?:broken|break) (?:\w+ )?(?:wire|conductor)s?"
            r"|(?:lunch|coffee|tea) break)\b"
        )

    def tells_of_failure(self, remark: str) -> bool:
        return any(re.search(rf"\b(?:{_FAILED})\b", clause) for clause in self._clauses(remark))

    def marks_of_failure(self, heading: str) -> tuple[str, ...]:
        """What says so in a column of ticks, such as "Failed" or "Held"."""
        if self.tells_of_failure(heading):
            return "yes", "y", "x", "true", "1"
        return ("no", "n", "false", "f", "ng", "nok") if _VERDICTS & set(_words(heading).split()) else ()

    def states_an_outcome(self, title: str) -> bool:
        """Stricter, for text outside the table: "Test to failure" is a title, and "Failed at 95 %" a result."""
        return any(_OUTCOME.search(clause) and not clause.startswith("if ") for clause in self._clauses(title))

    def _clauses(self, text: str) -> list[str]:
        clauses = map(_words, re.split(r"[,;:!?]|\.(?!\d)| [-–—] ", re.sub("n['’]t|(?<=can)not", " not", text)))
        return [self._harmless.sub("", clause) for clause in clauses]


def _words(text: str) -> str:
    return folded(text).replace("_", " ")
