"""The order of the steps, which follows from the tables that they read and write."""

import sys
from collections.abc import Iterable
from pathlib import Path

from schemas.tables.catalogue import INPUT_TABLES, RESULT_TABLES
from tasks.pipeline.names import unknown
from tasks.pipeline.step import Step


class Graph:
    """Steps, each after those whose tables it reads."""

    def __init__(self, steps: Iterable[Step]) -> None:
        self.steps: dict[str, Step] = {}
        self.writers: dict[str, str] = {}
        for step in steps:
            known = INPUT_TABLES.keys() | self.writers.keys()
            if undeclared := set(step.writes) - RESULT_TABLES.keys():
                raise ValueError(
                    f"{step.name} writes {sorted(undeclared)}, which no module of results in "
                    "schemas/tables/catalogue.py declares"
                )
            if missing := set(step.reads) - known:
                raise ValueError(f"{step.name} reads {sorted(missing)} before they are written")
            if step.name in self.steps or known & set(step.writes):
                raise ValueError(f"{step.name}, or a table that it writes, is declared twice")
            self.steps[step.name] = step
            self.writers |= dict.fromkeys(step.writes, step.name)

    def parents(self, step: Step) -> list[str]:
        return list(dict.fromkeys(self.writers[t] for t in step.reads if t in self.writers))

    def needed_for(self, names: Iterable[str]) -> list[Step]:
        """The named steps and their ancestors, in order; for no names, all steps."""
        needed = set(names) or set(self.steps)
        for name in sorted(needed - self.steps.keys()):
            raise unknown("step", name, self.steps)
        for step in reversed(self.steps.values()):
            if step.name in needed:
                needed.update(self.parents(step))
        return [step for step in self.steps.values() if step.name in needed]

    def diagram(self) -> str:
        """The graph in Mermaid, without the arrows that a longer path implies."""
        lines = ["flowchart TD", "    ingest --> gate"]
        ancestors: dict[str, set[str]] = {}
        for step in self.steps.values():
            parents = self.parents(step)
            implied = {name for parent in parents for name in ancestors[parent]}
            ancestors[step.name] = implied | set(parents)
            direct = [parent for parent in parents if parent not in implied] or ["gate"]
            lines.append(f"    {' & '.join(direct)} --> {step.name}")
        last = [name for name in self.steps if all(name not in a for a in ancestors.values())]
        return "\n".join([*lines, f"    {' & '.join(last)} --> report"])


def model_graph() -> Graph:
    from tasks.steps import STEPS

    return Graph(STEPS)


def redraw(page: Path) -> None:
    """Bring the Mermaid diagram on a page of the manual up to date."""
    before, opening, rest = page.read_text(encoding="utf-8").partition("```mermaid\n")
    text = before + opening + model_graph().diagram() + rest[rest.index("\n```") :]
    page.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    redraw(Path(sys.argv[1]))
