"""What the page's fields and buttons do. Each takes the texts of its form.

An action that returns a path sends the browser there. One that raises InputError changes nothing,
and its message stands beside the field.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress

import standre
from schemas.reading.settings.dotted import OVERRIDE
from schemas.reading.spelling import tidy, unspaced
from standre.errors import InputError
from standre_app.analyses.to_do import waiver_key
from standre_app.workbench import draft as drafts
from standre_app.workbench.desk import Desk, Refusal, Review
from standre_app.workbench.draft import SEVERITY, TREATY, Draft, Place, treaties_of, value_in
from standre_app.workbench.fields import number_in, term_in, text_of
from standre_app.workbench.pages.findings import entries, entry_id
from standre_app.workbench.pages.retrocession import terms_of
from standre_app.workbench.trial import Trial

Form = Mapping[str, str]
Action = Callable[[Desk, Form], str | None]
ACTIONS: dict[str, Action] = {}
WAIVER = "Waiver"


def action(function: Action) -> Action:
    ACTIONS[function.__name__] = function
    return function


def perform(desk: Desk, name: str, form_id: str, form: Form) -> str | None:
    """Do an action, or note its refusal by the field that it is about."""
    desk.notice = ""
    # A field of the draft keeps its message until it is edited again.
    desk.refusals = {
        field: refusal
        for field, refusal in desk.refusals.items()
        if field.startswith("[") and field not in form and name == "edit"
    }
    desk.touch()
    try:
        return ACTIONS[name](desk, form)
    except InputError as error:
        for finding in error.findings:
            named = (part for part in finding.column.split(".")[::-1] if part in form)
            field = next((f"{form_id}.{part}" for part in named), form_id)
            is_own = field != form_id or form_id in form or finding.file in ("", OVERRIDE)
            earlier = desk.refusals.get(field, Refusal("", "")).message
            message = f"{earlier} {finding.message if is_own else finding}".strip()
            desk.refusals[field] = Refusal(form.get(field, ""), message)
        return None


@action
def edit(desk: Desk, form: Form) -> None:
    """Fields by their places. One that is as saved again leaves the draft."""
    changes, saved = _values(form), desk.saved.trial.case
    desk.edit(changes, [place for place, new in changes.items() if value_in(saved, place) == new])


@action
def accept(desk: Desk, form: Form) -> None:
    """As `edit`, but a proposal that is in use already becomes a decision, to get its rationale."""
    changes, saved = _values(form), desk.saved.trial.case
    is_as_saved = (p for p, new in changes.items() if value_in(saved, p) == new)
    desk.edit(changes, [place for place in is_as_saved if place.name in ("fit", "alphas_at")])


def _values(form: Form) -> Draft:
    values: dict[Place, object] = {}
    for field, text in form.items():
        place = Place.of(field)
        if not place.name:
            values[place] = bool(text)
        elif place.name == "fit":
            values[place] = text
        else:
            values[place] = number_in(text, percentage=place.kind != SEVERITY)
    return values


@action
def discard(desk: Desk, form: Form) -> None:
    desk.edit({}, [place for place in desk.draft if place.subject == form.get("subject")])


@action
def years(desk: Desk, form: Form) -> None:
    desk.all_years = bool(form.get("all"))


@action
def treaty(desk: Desk, form: Form) -> str:
    """Change a treaty, or add one."""
    name, shapes = tidy(form.get("name", "")), terms_of(form.get("kind", ""))
    # A new treaty is written in this order.
    texts = {term: form.get(term, "").strip() for term in ("name", "kind", *shapes)}
    texts["name"] = name
    saved = treaties_of(desk.saved.trial.case)
    taken = map(unspaced, [*saved, *treaties_of(desk.trial.case)])
    if not name or (form.get("new") and unspaced(name) in taken):
        raise InputError("give a name that no other treaty has.", column="name")
    before = saved.get(name, {})
    terms = {}
    for term, text in texts.items():
        default = [] if shapes[term].default == () else shapes[term].default
        old = before.get(term)
        if text != text_of(old) and (text or old != default):
            try:
                terms[term] = term_in(text, shapes[term])
            except InputError as error:
                raise error.at(column=term) from None
    place = Place(TREATY, (name,))
    desk.edit({place: terms}, [] if terms else [place])
    return "/retrocession"


@action
def remove_treaty(desk: Desk, form: Form) -> str:
    place = Place(TREATY, (form.get("name", ""),))
    desk.edit({place: None}, [] if value_in(desk.saved.trial.case, place) else [place])
    return "/retrocession"


@action
def restore_treaty(desk: Desk, form: Form) -> str:
    desk.edit({}, [Place(TREATY, (form.get("name", ""),))])
    return "/retrocession"


@action
def pin(desk: Desk, form: Form) -> None:
    """Make the changed treaties an option, and go back to the saved ones."""
    name = tidy(form.get("name", ""))
    treaties = {place: terms for place, terms in desk.draft.items() if place.kind == TREATY}
    if not treaties:
        raise InputError("Change, add or remove a treaty first.")
    if not name or name in desk.pins or name.casefold() in ("current", "quotes"):
        raise InputError("give a name of its own, other than current or quotes.", column="name")
    desk.edit({}, treaties)
    desk.pins[name] = treaties


@action
def unpin(desk: Desk, form: Form) -> None:
    desk.pins.pop(form.get("name", ""), None)


@action
def take_up(desk: Desk, form: Form) -> None:
    """Put a pinned option in the draft, to change it further or to keep it."""
    pinned = desk.pins.get(form.get("name", ""), {})
    desk.edit(pinned, [p for p in desk.draft if p.kind == TREATY and p not in pinned])


@action
def compare(desk: Desk, form: Form) -> None:
    if not desk.pins:
        raise InputError("Pin an option first.")
    case = desk.saved.trial.case
    options = {name: drafts.option_of(case, pinned) for name, pinned in desk.pins.items()}
    desk.start(
        "comparison",
        lambda watcher: standre.compare(case, options, desk.out, progress=watcher),
        about=(case, dict(desk.pins)),
    )


@action
def run(desk: Desk, form: Form) -> None:
    """Of the files, which alone can be signed."""
    strict, tracked = bool(form.get("strict")), bool(form.get("tracked"))
    desk.start(
        "run",
        lambda watcher: standre.run(
            desk.path, desk.out, strict=strict, tracked=tracked, progress=watcher
        ),
    )


@action
def diff(desk: Desk, form: Form) -> None:
    # Opened here, since `diff` would also take the name of any folder.
    runs = [standre.open_run(desk.out, form.get(side, "")) for side in ("earlier", "later")]
    if runs[0].id == runs[1].id:
        raise InputError("Choose two different runs.")
    desk.start("diff", lambda watcher: standre.diff(runs[0], runs[1], desk.out, progress=watcher))


@action
def review(desk: Desk, form: Form) -> None:
    """Show what keeping one subject's changes would write."""
    subject, rationale, saved = form.get("subject", ""), form.get("rationale", ""), desk.saved.trial
    own = {place: value for place, value in desk.draft.items() if place.subject == subject}
    if not own:
        raise InputError("There is no such change any more.")
    settings = drafts.settings_of(saved.case, own)
    tables = drafts.tables_of(saved.case, own, tidy(rationale))
    decision = standre.decide(saved.case, settings, tables, rationale=rationale)
    # It is kept alone, so it must pass alone, unless the saved case does not either.
    effect = None
    if not saved.is_refused:
        after = (desk.trial if own == desk.draft else Trial(saved.case, own)).figures(desk.years)
        with suppress(InputError):
            effect = (saved.figures(desk.years), after)
    desk.review = Review(subject, decision, own, effect)


@action
def waive(desk: Desk, form: Form) -> str:
    """Show what the waiver of a finding would write."""
    found = next((e for e in entries(desk) if entry_id(e) == form.get("finding")), None)
    if found is None or found.waiver:
        raise InputError("This finding is no longer open.")
    given = {name: tidy(form.get(name, "")) for name in ("name", "reason")}
    for name, question in (("name", "who accepts it"), ("reason", "why it is acceptable")):
        if not given[name]:
            raise InputError(f"say {question}.", column=name)
    case = desk.saved.trial.case
    waivers = drafts.with_row(case.table("waivers"), waiver_key(found.finding) | given)
    desk.review = Review(WAIVER, standre.decide(case, tables={"waivers": waivers}), {})
    return "/keep"


@action
def write(desk: Desk, form: Form) -> str | None:
    """The one action that writes to the case."""
    shown = desk.review
    if shown is None or shown.id != form.get("review"):
        raise InputError("The change is no longer as it was shown. Show it again.")
    written = shown.decision.keep()
    desk.review = None
    if shown.decision.cells.empty:
        # They go even if they accept what stood there already, and so changed no value.
        desk.draft = {p: value for p, value in desk.draft.items() if p not in shown.draft}
    desk.look_at_files(again=True)
    desk.notice = f"Kept in {', '.join(path.name for path in written)}."
    return "/findings" if shown.subject == WAIVER else None


@action
def close_review(desk: Desk, form: Form) -> str | None:
    shown, desk.review = desk.review, None
    return "/findings" if shown and shown.subject == WAIVER else None
