"""From a title or abstract to lower-case words, without TeX, markup or publishers' notices."""

import html
import re
import unicodedata

_NOTICE = re.compile(r"(?:©|\([cC]\) (?=(?:19|20)\d\d)|Copyright:? (?=[©(\d])).{0,160}$", re.S)
_TAG = re.compile(r"</?(?:[a-z]+:)?[a-z]{1,12}\d?(?: [a-z:-]+=[^<>]{0,200})?/?>")
_LINK = re.compile(r"https?://\S+|\S@\S+|[a-z-]+/\d{7}")
_ACCENT = re.compile(r"\{\\[\"'`^~=.]\{?([a-z])\}?\}|\\(?:[\"'`^~=.]|[cuv](?=\{))\{?([a-z])\}?")
_MACRO = re.compile(r"\\[a-z]+")
_COMBINING = re.compile(r"[\u0300-\u036f]")
# "non-linear" is "nonlinear"; "D-brane" and "h-index" keep their letter; "D3-brane" is a D-brane.
_PREFIX = re.compile(r"\b(non|anti|co|pre|multi|semi|quasi|inter|super)-\s?(?=[a-z]{3})")
_LETTER = re.compile(r"\b([a-z])\d?\$?-\s?(?=[a-z]{3})")
_TOKEN = re.compile(r"[a-z]-[a-z]{3,}|[^\W\d_]+|[.,;:!?()]")

_STOP_WORDS = """
about above according across after again against all allow allowed allowing allows almost along
already also although always among amongst analyse analysed analyze analyzed and another any appear
appears applied apply approach are argue argued arise arises arising around article associated
based because become becomes been before being below besides best better between beyond both
briefly but called can cannot case certain compared conclude conclusion consider considered
considering contain containing contains correspond corresponding corresponds could demonstrate
demonstrated derive derived describe described describes describing despite detail detailed
determine determined did different discuss discussed discusses discussion does doing done down due
during each either elsevier especially etc even ever every examine examined examines example exist
exists explicit explicitly explore explored few finally find finding first focus following for
found four from further furthermore get give given gives giving had has have having hence her here
him his how however identified identify illustrate illustrated important include included includes
including indeed indicate indicates instead interesting into introduce introduced investigate
investigated investigates investigation involving its itself just known lead leading leads least
less let like ltd made main mainly make makes making many may means might more moreover most much
must namely near need neither new next nor not note now obtain obtained off often once one ones
only onto other others otherwise our out over own paper part particular particularly per perform
performed possible present presented presents previous previously propose proposed provide provided
provides providing purpose quite rather recent recently regarding related relevant reserved respect
respectively result resulting reveal revealed reveals same second see seem seems several shall she
should show showed showing shown shows significant significantly similar simple since some still
studied study studying such suggest suggested suggests take taken takes taking talk than that the
their them themselves then there thereby therefore these they third this those though three through
thus together too toward towards turn turns two under unlike until upon use used useful uses using
usual various very via was way well were what when where whereas whether which while who whom whose
why will with within without work would yet yield yields you your
al am an as at be by do eg et he ie if ii in is it me my no of on or so to up us vs we
"""
STOP_WORDS = frozenset(_STOP_WORDS.split())


def split_words(text: str) -> list[str]:
    """Return the words of ``text`` and the punctuation marks that end a phrase."""
    if "&" in text or "<" in text:
        text = _TAG.sub(" ", html.unescape(text))
    if "©" in text or "C) " in text or "c) " in text or "Copyright" in text:
        text = _NOTICE.sub("", text)
    text = text.lower()
    if not text.isascii():
        text = _COMBINING.sub("", unicodedata.normalize("NFKD", text)).replace("\u2010", "-")
    if "/" in text or "@" in text:
        text = _LINK.sub(".", text)
    if "\\" in text:
        text = _MACRO.sub(" ", _ACCENT.sub(r"\1\2", text))
    if "-" in text:
        text = _LETTER.sub(r"\1-", _PREFIX.sub(r"\1", text))
    return _TOKEN.findall(text)


def singulars(word: str) -> list[str]:
    """Return what ``word`` could be the English plural of, likeliest first."""
    endings = [("ies", "y"), ("ices", "ix"), ("ices", "ex"), ("yses", "ysis"), ("s", "")]
    endings += [("xes", "x"), ("sses", "ss"), ("ches", "ch"), ("shes", "sh")]
    if len(word) < 4 or word.endswith(("ss", "us", "is")):
        return []
    return [word.removesuffix(old) + new for old, new in endings if word.endswith(old)]
