"""The actuarial library of StandRe. The names exported here are its public surface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from standre.attritional.cl_bf import cl_bf
    from standre.challengers.amended_mean import amended_sample_mean
    from standre.challengers.calibration import calibrate_scale
    from standre.challengers.pareto_alpha import credibility_pareto_alpha
    from standre.distributions.fit import fit_gen_pareto
    from standre.distributions.gen_pareto import GenPareto
    from standre.errors import InputError

__all__ = [
    "GenPareto",
    "InputError",
    "amended_sample_mean",
    "calibrate_scale",
    "cl_bf",
    "credibility_pareto_alpha",
    "fit_gen_pareto",
]

# Loaded on first use, so that `standre --help` does not wait for NumPy.
_MODULES = {
    "cl_bf": "standre.attritional.cl_bf",
    "amended_sample_mean": "standre.challengers.amended_mean",
    "calibrate_scale": "standre.challengers.calibration",
    "credibility_pareto_alpha": "standre.challengers.pareto_alpha",
    "fit_gen_pareto": "standre.distributions.fit",
    "GenPareto": "standre.distributions.gen_pareto",
    "InputError": "standre.errors",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'standre' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
