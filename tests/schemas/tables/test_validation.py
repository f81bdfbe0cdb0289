import pandera.errors
import pytest

from schemas.tables.inputs.events import ProgrammeRow
from schemas.tables.validation import validate

TABLE = ProgrammeRow.TABLE
SOUND = {"programme": "p", "contract": "c", "lob": "Motor", "segment": "s", "cover": 1, "share": 1}


def test_values_on_a_bound_and_optional_blanks_pass():
    validate(TABLE, TABLE.frame([SOUND, SOUND | {"contract": "d", "share": 0, "kind": "xol"}]))


@pytest.mark.parametrize(
    "fault", [{"share": 1.01}, {"share": -0.01}, {"cover": 0}, {"lob": ""}, {"kind": "surplus"}]
)
def test_bounds_and_choices_are_part_of_the_schema(fault):
    with pytest.raises(pandera.errors.SchemaError, match=next(iter(fault))):
        validate(TABLE, TABLE.frame([SOUND | fault]))
