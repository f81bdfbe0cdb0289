"""What the faults are made of. A fault is a rule, its finding's place and words, and an edit."""

import math

NAN = math.nan
LIABILITY, FIRE_1 = "segment == 'US liability'", "event == 'fire 001'"
LAYER = ("fire", "layer 1", "Property", "damage", "xol", 10, 20, 0.3, 2)
SECOND = ("fire", "layer 2", "Property", "damage", "xol", 30, 20, 0.3, 1)
STORM = {"aep_segment": "property"}
CURVE = STORM | {"frequency": 0.1, "threshold": 5, "alpha_initial": 1, "alpha_tail": 2}
GROUPS = "ie1.co_occurrence.groups"


def thousandfold(values):
    return values * 1000


def thousandth(values):
    return values / 1000


def second(column, value):
    names = ("lob", "segment", "kind", "attachment", "cover", "share", "expected_loss")
    row = dict(zip(("programme", "contract", *names), SECOND, strict=True)) | {column: value}
    return lambda d: d.add("programmes", LAYER, row)


def storms(*rows):
    return lambda d: d.set("nat_cat.segments", {"storm": STORM, "flood": STORM}).add(*rows)
