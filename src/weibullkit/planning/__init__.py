"""Life tests with beta known: how many units, how long, and the verdict."""

from weibullkit.planning._acceptance import AcceptancePlan, acceptance_plan
from weibullkit.planning._demonstration import DemonstrationPlan, demonstration_plan
from weibullkit.planning._duration import DurationPlan, duration_plan
from weibullkit.planning._verdict import Verdict, accept

__all__ = [
    "AcceptancePlan",
    "DemonstrationPlan",
    "DurationPlan",
    "Verdict",
    "accept",
    "acceptance_plan",
    "demonstration_plan",
    "duration_plan",
]
