"""Variants of a project to compare it with, each named by a short text such as `capacity:crane=2`."""

from msgspec.structs import replace

from riskplanner.model.project.parts import Resource
from riskplanner.model.project.project import Project
from riskplanner.model.validation.errors import InputError, located

EXAMPLES = "no-weather, no-risks, no-correlation, mitigated, unmitigated, capacity:RESOURCE=UNITS"


def offered(project: Project) -> list[str]:
    """Those that would change something."""
    texts = {
        "unmitigated" if project.mitigated else "mitigated": any(risk.mitigation for risk in project.risks),
        "no-risks": bool(project.risks),
        "no-weather": project.has_weather,
        "no-correlation": bool(project.correlations),
    }
    return [*filter(texts.get, texts), *map(one_more, project.resources)]


def one_more(resource: Resource) -> str:
    return f"capacity:{resource.id}={resource.capacity + 1:.12g}"


def variant(project: Project, text: str) -> tuple[str, Project]:
    """Its name in a planner's words, and the changed project."""
    if text == "no-weather":
        return "no bad weather", replace(project, jobs=tuple(replace(job, weather=None) for job in project.jobs))
    if text == "no-risks":
        return "no risks", replace(project, risks=())
    if text == "no-correlation":
        return "no correlation", replace(project, correlations=())
    if text in ("mitigated", "unmitigated"):
        return f"risks {text}", replace(project, mitigated=text == "mitigated")
    with located(f"what-if '{text}'"):
        name, _, units = text.removeprefix("capacity:").rpartition("=")
        if not text.startswith("capacity:") or not units.replace(".", "", 1).isdecimal():
            raise InputError(f"it is not one of {EXAMPLES}")
        resource = next((each for each in project.resources if name in (each.id, each.name)), None)
        if resource is None:
            raise InputError(f"there is no resource '{name}'")
        resources = tuple(
            replace(each, capacity=float(units)) if each is resource else each for each in project.resources
        )
        return f"{float(units):g} × {resource.label}", replace(project, resources=resources)
