"""What people call things, in English and French. Every word here is in its folded form."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: "DuréeDeVie_(h)" is "duree de vie h"."""
    letters = unicodedata.normalize("NFKD", re.sub(r"(?i)\bn ?[°º]|#", " no ", text))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", bare).casefold()))


def _set(words: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in words.split())


_UNITS = {
    "hours": "h hr hrs hour hours heure heures fh",
    "minutes": "min mins mn minute minutes",
    "seconds": "s sec secs second seconds seconde secondes",
    "days": "d j day days jour jours jrs",
    "weeks": "wk wks week weeks sem semaine semaines",
    "months": "mo month months mois",
    "years": "y yr yrs year years an ans annee annees",
    "cycles": "cyc cycle cycles",
    "kilocycles": "kcycles kilocycles",
    "km": "km kms kilometre kilometres kilometer kilometers kilometrage",
    "miles": "mi mile miles",
    "revolutions": "rev revs revolution revolutions tr tour tours",
    "operations": "ops operations manoeuvres actuations",
    "starts": "starts demarrages",
    "landings": "landings atterrissages",
}
UNITS = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_MULTIPLES = _set("thousand thousands million millions millier milliers k x 1000 10 100 x1000")

FAILURE_CODES = _set(
    "f d fail fails failed failure failures fault faulty broken broke dead death died defect defective event exact "
    "uncensored observed complete ko nok hs hors_service panne pannes en_panne defaillance defaillances defaillant "
    "defaillante def defaut defectueux casse cassee rupture rompu rompue mort echec avarie non_censure non_censuree"
)
SUSPENSION_CODES = _set(
    "s c susp suspended suspension suspensions suspend suspendu suspendue cens censor censored censure censuree "
    "right_censored rc censure_a_droite running still_running run_out runout working operating operational alive "
    "survived survivor surviving survival survivant survie unfailed not_failed no_failure ok in_service en_service "
    "en_marche en_fonctionnement fonctionne fonctionnel en_cours intact non_defaillant non_defaillante sans_panne "
    "pas_de_panne non_rompu vivant preventive preventif pm"
)
#: Failures known only between inspections; they mean so only beside two ends.
INTERVAL_CODES = _set("i l interval left interval_censored left_censored intervalle gauche")
YES = _set("1 yes y true t oui o vrai v")
NO = _set("0 no n false non faux")
MISSING = _set("na n_a nan nat null none nil nd n_d nc aucun aucune neant")

_FAILURE = (
    r"fail(ed|s|ures?)?|events?|evenements?|pannes?|defaill\w+|dead|deaths?|died|broken|breakdowns?|casses?"
    r"|ruptures?|rompus?|ko|hs|observed|uncensored|defective|avaries?"
)
_SUSPENSION = (
    r"cens|censor\w*|censure\w*|susp\w*|running|surviv(ed|ors?|ing|ants?)|alive|unfailed|working|run ?outs?"
    r"|en service|in service|en marche|ok"
)
_PATTERNS = {
    "failure": _FAILURE,
    "suspension": _SUSPENSION,
    "negation": r"not|non|sans|pas",
    "status": r"status|statuts?|states?|etats?|f (or |ou )?[sc]|[sc] (or |ou )?f|d (ou )?[sc]|fs|delta|outcome",
    "mode": r"modes?|causes?|mechanisms?|mecanismes?",
    "time": (
        r"times?|temps|tps|life|lifetimes?|lifespan|lives|vie|durees?|durations?|ages?|ttf|tbf|ttff|tbo|tsn|tso"
        r"|runtime|uptime|mileage|distance|odometer|odo|compteur|usage|longevite|endurance|inter ?arrivals?|^t$|^ti$|"
        + "|".join(word for word in UNITS if len(word) > 3 or word in ("km", "kms", "hrs", "day", "ans"))
        + r"|^h$"
    ),
    "between": r"tbf|between|entre|bon fonctionnement|inter ?arrivals?|since (last|previous)",
    "cumulative": r"cumul\w*|cum",
    "calendar": r"^(year|month|week|day|annee|semaine|jour)$",
    "count": r"counts?|qty|qte|quantity|quantites?|freq|frequency|frequences?|effectifs?|number (of|in)|no of|nombre d\w*",
    "maybe_count": r"^(n|ni|nb|nbr|nbre|number|nombre|units|unites|pieces|weights?)$|^(n|nb|nbr|nbre|num) \w+",
    "entry": r"entry|entree|entered|trunc\w*|troncature|(start\w*|initial) age|age (initial|at start|de depart)",
    "lower": r"lower|^(left|low|lo|l|tl|from|de)$|inf|inferieure?|last (inspect\w+|seen|good|ok)|derniere inspection"
    r"|interval (start|left)|time left|left time|debut (d |de l )?intervalle|^(t|time|temps) ?min$|^min$",
    "upper": r"upper|^(right|high|hi|r|u|tr|tu|to|a)$|sup|superieure?|next inspect\w+|first (seen )?failed"
    r"|interval (end|right)|time right|right time|fin (d |de l )?intervalle|^(t|time|temps) ?max$|^max$",
    "start": r"start(ed)?|begin|debut|depart",
    "end": r"end(ed)?|stop|fin|exit|sortie",
    "fitted": r"install\w*|in service|mise en \w+|mes|commission\w*|pose|montage|fitted|sold|sales?|vente|ship\w*"
    r"|deliver\w*|livraison|purchased?|achat",
    "removed": r"remov\w+|depose|demontage|replace\w*|remplace\w*|retrait|return\w*|retour",
    "date": r"dates?",
    "repair": r"repair\w*|reparation|ttr|mttr|mtbf|mttf|down ?time|down|arret|immobilisation|intervention|labou?r|delai"
    r"|lead|warranty|garantie",
    "money": r"costs?|couts?|price|prix|amount|montant|eur|euros?|usd",
    "label": r"ids?|no|num|numero|number|serial|serie|sn|s n|ref|reference|index|idx|rank|rang|order|ordre|row|ligne"
    r"|^i$|obs|wo|ot|wonumber|ticket|code|unnamed|specimen|sample|echantillon|eprouvette",
    "machine": r"machines?|equip\w+|assets?|repere|tag|unit|unite|serial|serie|sn|systeme?|vehic\w+|pumps?|pompes?"
    r"|engine|moteur|aircraft|avion|device|appareil|truck|camion|materiel|item|plane",
    "group": r"groupe?s?|lot|batch|site|org|plant|usine|atelier|supplier|fournisseur|vendor|model|modele|design|line"
    r"|famille|family|part|piece|region|sex|sexe|grade|class|classe|shift|equipe|material|materiau|brand|marque",
    "shipped": r"ship\w*|sold|sales|quantity|qty|qte|quantites?|units|unites|ventes?|vendu\w*|expedi\w+|livre\w*"
    r"|produced|produits?|volume",
}


@lru_cache(maxsize=4096)
def senses(title: str) -> frozenset[str]:
    """Every kind of word that a column's title holds."""
    words = fold(title)
    found = {sense for sense, pattern in _PATTERNS.items() if re.search(rf"\b(?:{pattern})\b", words)}
    if re.search(r"[€$£]", title):
        found.add("money")
    if re.search(r"[(\[] ?(h|j|d|s|min|mn|hr) ?[)\]]|_(h|hr)$", title.lower()):
        found.add("time")
    return frozenset(found)


_ROLE_SENSES = _set(
    "time status failure suspension mode count entry lower upper start end fitted removed date"
)


def names_a_role(title: str) -> bool:
    return bool(senses(title) & _ROLE_SENSES)


def unit_in(title: str) -> str | None:
    """The unit that a title gives: in English if it is a common one, otherwise as written in brackets."""
    bracket = re.search(r"[(\[]([^)\]]+)[)\]]", title)
    inside = bracket[1].strip() if bracket else ""
    if fold(inside) in UNITS:
        return UNITS[fold(inside)]
    words = fold(title).split()
    # A lone letter is a unit only at the very end: "time_h", but not "temps d'arrêt" or "Time to F or S".
    units = [UNITS[word] for word in words if word in UNITS and (len(word) > 2 or word == "km")]
    if words[-1:] in (["h"], ["hr"], ["j"]):
        units.append(UNITS[words[-1]])
    if _MULTIPLES.intersection(words):
        return (title if units and not UNITS.keys() & fold(inside).split() else inside) or None
    if units:
        return units[-1]
    return inside if re.fullmatch(r"[^\W\d]{1,12}", inside) and not names_a_role(inside) else None


def is_missing(cell: str) -> bool:
    """Empty, or one of the ways of writing that there is nothing: NA, -, ?"""
    return not cell.strip("-–—?./") or (fold(cell) in MISSING and not cell.startswith("#"))


#: A spreadsheet's error value, such as #DIV/0! or #N/A.
ERROR_CELL = r"#[A-ZÉ/0_]+[!?]|#N/A|#{3,}|Err ?: ?[0-9]+"
TOTAL = r"(?i:(?:grand |sub-? ?|sous[- ])?tota(?:l|ls|ux)(?:[ :(].*)?|(?:sum|somme|cumul)(?:[ :(].*)?)"
STATISTIC = (
    r"(?i:(?:mean|average|avg|moyenne|moy|m[eé]dian|m[eé]diane|std|stdev|sd|standard deviation|[eé]cart[- ]type"
    r"|variance|min|minimum|max|maximum|count|nombre|mtbf|mttf|b[eê]ta|[eê]ta)(?:[ :(.=].*)?)"
)
