"""The records as a FHIR R4 Bundle of Patients and Observations."""

import json
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

from kinectgait.clinic.records.export import History
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS

Json = dict[str, Any]

OWN_CODES = "urn:kinectgait:measure"  # for what has no LOINC code
OWN_SUBJECTS = "urn:kinectgait:subject"
TERMINOLOGY = "http://terminology.hl7.org/CodeSystem"
LOINC = {"tug_s": "89423-8", "chair_stands": "66247-8"}
# UCUM units by the ending of a measure's key; anything else is a count.
UNITS = {"_m_s": "m/s", "_steps_min": "{steps}/min", "_pct": "%", "_m": "m", "_s": "s"}
TEST_DATA = {"meta": {"security": [{"system": f"{TERMINOLOGY}/v3-ActReason", "code": "HTEST"}]}}


def fhir_text(histories: Sequence[History]) -> str:
    """Ids stay the same from export to export, so that a receiver can tell what it already has."""
    entries = [entry for history in histories for entry in _entries(*history)]
    bundle = {"resourceType": "Bundle", "type": "collection", "entry": entries}
    return json.dumps(_without_empty(bundle), indent=2) + "\n"


def _entries(person: Person, visits: Sequence[Visit]) -> Iterator[Json]:
    patient = _entry(uuid.UUID(person.id), _patient(person), person.subject.simulated)
    yield patient
    for visit in visits:
        about = {
            "resourceType": "Observation",
            "status": "final",
            "category": [_concept(f"{TERMINOLOGY}/observation-category", "exam")],
            "subject": {"reference": patient["fullUrl"]},
            "effectiveDateTime": visit.reported.date,
        }
        for key, finding in (*_findings(visit.reported), *_correction(visit)):
            yield _entry(uuid.uuid5(uuid.UUID(visit.id), key), about | finding, visit.reported.simulated)


def _entry(name: uuid.UUID, resource: Json, simulated: bool) -> Json:
    marked = TEST_DATA if simulated else {}
    return {"fullUrl": name.urn, "resource": resource | {"id": str(name)} | marked}


def _patient(person: Person) -> Json:
    subject = person.subject
    return {
        "resourceType": "Patient",
        "identifier": [{"system": OWN_SUBJECTS, "value": subject.code}],
        "name": [{"text": subject.name}] if subject.name else None,
        "gender": subject.sex,
        "birthDate": subject.born,
    }


def _findings(result: Assessment) -> Iterator[tuple[str, Json]]:
    level, absent = result.decision.level, f"{TERMINOLOGY}/data-absent-reason"
    told = (*result.needs_attention, *result.decision.path, result.decision.advice, *result.cautions)
    if result.needs_attention:
        attention = {
            "code": _code("needs_attention", "Needs attention, whatever the level"),
            "valueString": " ".join(result.needs_attention),
            "interpretation": [_concept(f"{TERMINOLOGY}/v3-ObservationInterpretation", "A")],
        }
        yield "needs_attention", attention
    finding = {
        "code": _code("fall_risk_level", "Fall risk level, World Falls Guidelines 2022"),
        "valueCodeableConcept": _concept("urn:kinectgait:level", level) if level else None,
        "dataAbsentReason": None if level else _concept(absent, "unknown"),
        "note": [{"text": " ".join(told)}],
    }
    yield "fall_risk_level", finding
    for key, value in result.values.items():
        yield key, _measurement(result, key, value)
    for test, outcome in result.outcomes.items():
        if outcome.status == "unable" and not outcome.values:
            reason = _concept(absent, "not-performed") | {"text": "Unable"}
            code = _code("tug_s" if test == "tug" else test, TEST_LABELS[test])
            yield test, {"code": code, "dataAbsentReason": reason}


def _correction(visit: Visit) -> Iterator[tuple[str, Json]]:
    if visit.corrected_on:
        now = visit.current
        told = (
            f"Corrected on {visit.corrected_on}. Level: {now.decision.level or 'none'}.",
            *now.needs_attention,
        )
        yield "correction", {"code": _code("correction", "A later correction"), "valueString": " ".join(told)}


def _measurement(result: Assessment, key: str, value: float) -> Json:
    unit = next((unit for ending, unit in UNITS.items() if key.endswith(ending)), None)
    quantity = {"value": value if unit else int(value), "unit": unit or "count"}
    flags = [check for check in result.flags if check.measure == key]
    return {
        "code": _code(key, MEASURES[key].label),
        "valueQuantity": quantity | {"system": "http://unitsofmeasure.org", "code": unit or "{count}"},
        "interpretation": [_concept(f"{TERMINOLOGY}/v3-ObservationInterpretation", "A")] if flags else None,
        "method": {"text": result.outcomes[MEASURES[key].test].how},
        "note": [{"text": f"Flagged at {check.flagged_if}: {check.source}"} for check in flags],
    }


def _code(key: str, label: str) -> Json:
    loinc = [{"system": "http://loinc.org", "code": LOINC[key]}] if key in LOINC else []
    return {"coding": [*loinc, {"system": OWN_CODES, "code": key}], "text": label}


def _concept(system: str, code: str) -> Json:
    return {"coding": [{"system": system, "code": code}]}


def _without_empty(value: Any) -> Any:
    """FHIR forbids nulls and empty lists."""
    if isinstance(value, dict):
        return {key: _without_empty(item) for key, item in value.items() if item is not None and item != []}
    return [_without_empty(item) for item in value] if isinstance(value, list) else value
