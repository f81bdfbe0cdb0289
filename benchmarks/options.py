"""Invented retrocession options for the mid-size company, for `standre compare`."""

from pathlib import Path

import yaml

_CAT = ["EU windstorm", "US hurricane", "JP earthquake"]
_CAT_TOWER = [f"Cat XL {number}" for number in (1, 2, 3, 4)]


def _layer(name, segments, cover, attachment, premium):
    terms = {"attachment": attachment, "cover": cover, "premium": premium, "reinstatements": [1]}
    return {"name": name, "kind": "xol", "segments": segments, **terms}


def _quota_share(name, segment, **more):
    return {"name": name, "kind": "quota_share", "segments": [segment], **more}


def _change(treaty, **terms):
    return {"change": {treaty: terms}}


OPTIONS = {
    "cat retention 60": _change("Cat XL 1", attachment=60, cover=20, premium=3.6),
    "cat 1 fully placed": _change("Cat XL 1", share=1),
    "cat 1 at half": _change("Cat XL 1", share=0.5),
    "second cat reinstatement": _change("Cat XL 2", reinstatements=[1, 1], premium=6.9),
    "no top cat layers": {"remove": ["Cat XL 4", "US top 1"]},
    "cat layer 5": {"remove": ["US top 1"], "add": [_layer("Cat XL 5", _CAT, 150, 320, 2.4)]},
    "no cat tower": {"remove": _CAT_TOWER},
    "no cat aggregate": {"remove": ["Cat aggregate"]},
    "lower cat aggregate": _change("Cat aggregate", aggregate_deductible=30, premium=9.5),
    "risk retention 12": _change("Risk XL 1", attachment=12, cover=8, premium=3.4),
    "no first risk layer": {"remove": ["Risk XL 1"]},
    "risk layer 4": {"add": [_layer("Risk XL 4", ["Property risk"], 100, 100, 1.6)]},
    "unlimited motor": _change("Motor XL 2", cover="unlimited", reinstatements=None, premium=1.5),
    "clash layer 3": {
        "add": [_layer("Casualty clash 3", ["Casualty XL", "Accident XL"], 60, 60, 1.4)]
    },
    "no marine tower": {"remove": ["Marine XL 1", "Marine XL 2", "Marine XL 3"]},
    "more motor quota share": _change("Motor Prop QS", share=0.4),
    "property NP quota share": {
        "add": [_quota_share("Property NP QS", "Property NP", share=0.15, commission=0.12)]
    },
    "no stop loss": {"remove": ["Whole account SL"]},
    "stop loss fully placed": _change("Whole account SL", share=1),
    "wider stop loss, less cat": {
        "change": {"Whole account SL": {"cover": 200, "premium": 9.5}},
        "remove": ["Cat XL 3", "Cat XL 4"],
    },
}


def write_options(path: Path) -> Path:
    """Twenty options such as a renewal brings."""
    path.write_text(yaml.safe_dump(OPTIONS, sort_keys=False), encoding="utf-8")
    return path
