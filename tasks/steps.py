"""The model's steps, each after those whose tables it reads."""

from tasks.pipeline.step import Step

STEPS: tuple[Step, ...] = ()
