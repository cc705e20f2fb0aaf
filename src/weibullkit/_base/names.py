"""What people call each model, estimator, kind of bound and path of wear."""

from weibullkit._base.i18n import _

MODELS = {
    "weibull": _("Weibull"),
    "weibull3": _("three-parameter Weibull"),
    "exponential": _("exponential"),
    "lognormal": _("lognormal"),
    "loglogistic": _("log-logistic"),
    "normal": _("normal"),
    "gumbel": _("smallest extreme value"),
    "competing": _("competing modes"),
    "mixture": _("mixture of two Weibulls"),
    "defective": _("defective fraction"),
}
METHODS = {
    "mle": _("maximum likelihood"),
    "rrx": _("rank regression on X"),
    "rry": _("rank regression on Y"),
    "mps": _("product of spacings"),
    "moments": _("moments"),
    "menon": _("Gumbel-Menon"),
    "dubey": _("Dubey's fractiles"),
    "lloyd-lipow": _("Lloyd-Lipow"),
}
LOCATORS = {
    "mle": METHODS["mle"],
    "mps": METHODS["mps"],
    "correlation": _("best correlation"),
    "david": _("David's formula"),
}
BOUNDS = {
    "exact": _("exact"),
    "matched": _("matched"),
    "adjusted": _("adjusted"),
    "likelihood": _("likelihood ratio"),
    "fisher": _("Fisher matrix"),
    "bootstrap": _("bootstrap"),
    "given": _("given"),
}
POSITIONS = {
    "benard": _("Benard's ranks"),
    "median": _("exact median ranks"),
    "mean": _("mean ranks"),
    "kaplan-meier": _("Kaplan-Meier estimate"),
    "turnbull": _("Turnbull estimate"),
}
PATH_NAMES = {
    "linear": _("linear path"),
    "exponential": _("exponential path"),
    "power": _("power path"),
    "logarithmic": _("logarithmic path"),
    "paris": _("Paris path"),
    "shifted-power": _("shifted power path"),
    "observed": _("observed crossings"),
}
