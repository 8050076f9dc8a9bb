"""The words in which a question gives a setting, such as "a three-year simple average"."""

from course_lib.lessons.kit.settings import Setting
from course_lib.readers.page.sentences import COUNT, YEARS_USED

_MEAN = r"(?=(?:[ ,-]+\w+){0,3}?[ -]+(?:average|avg|mean))"
EXTREMES = r"(?:excluding|ex|without)[ -](?:the )?high\w*(?: and |[ /-])(?:the )?low\w*"
_PLAIN = rf"{_MEAN}(?!.*{EXTREMES})"
_RUN = r"\d{4}(?: ?(?:through|to|-|–) ?\d{4}|(?:(?:,|,? and) \d{4})+)"
_CURVE = r"(?=.*(?:interpol|regression|relationship|curve))|(?<=interpolate )"
_CURVE += r"|relationship between [a-z ]+ is "
PHRASES = {
    "average": {
        rf"(?:simple|straight|arithmetic|unweighted){_PLAIN}": "simple",
        rf"(?:(?:vol|volume|dollar|loss)[ -]|(?<!-)(?<!time ))(?:weighted|wtd){_PLAIN}": "volume",
        rf"medial|(?:simple |straight )?averages?[ ,(]+{EXTREMES}": "medial",
        rf"geometric{_MEAN}": "geometric",
    },
    "latest": {
        rf"(?:latest|last|most recent)[ -]({COUNT})(?![ -](?:months|quarters|ages|columns))"
        r"(?:[ -](?:accident |calendar )?(?:years?|diagonals))?": "",
        rf"({COUNT})[ -](?:year|yr){_MEAN}": "",
        r"all[ -](?:accident )?years?(?=.*(?:average|avg))|(?<=of )all years": "all",
    },
    "average_years": {rf"(?={YEARS_USED})\D+({_RUN})": ""},
    "rounds": {r"(?:benktander|gb)(?!.*iteration)(?<!iteration of the benktander)": "2"},
    "round_factors": {rf"round\w*(?=.* ({COUNT}) decimal)": ""},
    "interpolation": {
        rf"(?:{_CURVE}){word}(?:ly)?(?! trend)": word for word in ("linear", "exponential")
    },
    "cover": {
        r"claims[ -]made": "claims-made",
        r"(?<!per )occurrence(?= (?:polic|cover|basis|form|book|and|or|to))": "occurrence",
    },
    "develop_by": {word: word for word in ("additive", "multiplicative")},
}
"""For each topic, the words that give a setting's text. With no text, it is the number in them."""
BASIS = (
    r"\b(paid|reported) (?:claims? |loss )?"
    r"(?:bf|b-f|bornhuetter|benktander|cape cod|chain|development (?:technique|method))"
)
"""A method's name, with the claims that it is to be run on."""


def topic_of(setting: Setting) -> str:
    """What an instruction must speak of to give this setting."""
    others = {"latest_years": "latest", "base_years": "average_years"}
    return "average" if "simple" in setting.choices else others.get(setting.name, setting.name)
