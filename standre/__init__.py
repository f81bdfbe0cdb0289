"""StandRe in Python. The names exported here are its public surface.

Start with `open_case` or `open_run`, or build a `Model` and `simulate` it without the pipeline.
"""

from importlib import import_module
from typing import TYPE_CHECKING

# Each name is loaded on first use, so that `import standre` does not wait for NumPy. A new one
# goes into this table, and into the imports below, which are for editors and type checkers.
_NAMES = {
    "standre_app.api.cases": ("Case", "open_case"),
    "standre_app.api.runs": ("Run", "open_run", "runs", "show"),
    "standre_app.api.starting": ("demo", "init", "roll"),
    "standre_app.api.running": ("check", "run", "status"),
    "standre_app.api.analyses": ("Diff", "Sensitivity", "diff", "sensitivity"),
    "standre_app.api.comparing": ("Comparison", "compare"),
    "standre_app.api.audit": ("Verification", "clean", "export", "sign", "verify"),
    "standre_app.api.packing": ("Pack", "pack"),
    "standre_app.api.deciding": ("Decision", "decide"),
    "standre_app.api.serving": ("Workbench", "serve"),
    "standre_app.api.notifying": ("notify",),
    "standre_app.api.display": ("Chart",),
    "standre_app.api.support": ("DamageError", "ServerError", "Watcher"),
    "standre.errors": ("InputError",),
    "standre.aggregation.engine": ("simulate",),
    "standre.aggregation.model": (
        "AEP",
        "EventLossTable",
        "IE1",
        "IE1Segment",
        "IE2",
        "Model",
        "NatCat",
        "NatCatCurve",
        "YearLossTable",
    ),
    "standre.aggregation.results": ("Results", "Risk"),
    "standre.retrocession.treaties": (
        "ExcessOfLoss",
        "LossCorridor",
        "ProfitCommission",
        "QuotaShare",
        "RetroYear",
        "StopLoss",
    ),
    "standre.attritional.cl_bf": ("cl_bf",),
    "standre.distributions.lognormal": ("Lognormal",),
    "standre.distributions.gen_pareto": ("GenPareto",),
    "standre.distributions.fit": ("fit_gen_pareto",),
    "standre.challengers.amended_mean": ("amended_sample_mean",),
    "standre.challengers.calibration": ("calibrate_scale",),
    "standre.challengers.pareto_alpha": ("credibility_pareto_alpha",),
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}
__all__ = list(_MODULES)

if TYPE_CHECKING:
    from standre.aggregation.engine import simulate as simulate
    from standre.aggregation.model import (
        AEP as AEP,
        IE1 as IE1,
        IE2 as IE2,
        EventLossTable as EventLossTable,
        IE1Segment as IE1Segment,
        Model as Model,
        NatCat as NatCat,
        NatCatCurve as NatCatCurve,
        YearLossTable as YearLossTable,
    )
    from standre.aggregation.results import Results as Results, Risk as Risk
    from standre.attritional.cl_bf import cl_bf as cl_bf
    from standre.challengers.amended_mean import amended_sample_mean as amended_sample_mean
    from standre.challengers.calibration import calibrate_scale as calibrate_scale
    from standre.challengers.pareto_alpha import (
        credibility_pareto_alpha as credibility_pareto_alpha,
    )
    from standre.distributions.fit import fit_gen_pareto as fit_gen_pareto
    from standre.distributions.gen_pareto import GenPareto as GenPareto
    from standre.distributions.lognormal import Lognormal as Lognormal
    from standre.errors import InputError as InputError
    from standre.retrocession.treaties import (
        ExcessOfLoss as ExcessOfLoss,
        LossCorridor as LossCorridor,
        ProfitCommission as ProfitCommission,
        QuotaShare as QuotaShare,
        RetroYear as RetroYear,
        StopLoss as StopLoss,
    )
    from standre_app.api.analyses import (
        Diff as Diff,
        Sensitivity as Sensitivity,
        diff as diff,
        sensitivity as sensitivity,
    )
    from standre_app.api.packing import Pack as Pack, pack as pack
    from standre_app.api.audit import (
        Verification as Verification,
        clean as clean,
        export as export,
        sign as sign,
        verify as verify,
    )
    from standre_app.api.cases import Case as Case, open_case as open_case
    from standre_app.api.deciding import Decision as Decision, decide as decide
    from standre_app.api.comparing import Comparison as Comparison, compare as compare
    from standre_app.api.display import Chart as Chart
    from standre_app.api.notifying import notify as notify
    from standre_app.api.running import check as check, run as run, status as status
    from standre_app.api.runs import Run as Run, open_run as open_run, runs as runs, show as show
    from standre_app.api.serving import Workbench as Workbench, serve as serve
    from standre_app.api.starting import demo as demo, init as init, roll as roll
    from standre_app.api.support import (
        DamageError as DamageError,
        ServerError as ServerError,
        Watcher as Watcher,
    )

else:
    # Hidden from type checkers, which would otherwise accept any misspelt name.
    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'standre' has no attribute {name!r}")
        return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
