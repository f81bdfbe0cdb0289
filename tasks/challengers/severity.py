"""The challengers of the IE1 alphas. Each gives a Pareto: one alpha from threshold to tail."""

from collections.abc import Callable

from standre.arrays import FloatArray
from standre.challengers.pareto_alpha import credibility_pareto_alpha, unbiased_pareto_alpha
from standre.errors import InputError
from tasks.challengers.attempt import Attempt
from tasks.challengers.experience import segment_losses
from tasks.events.by_segment import modeling_thresholds
from tasks.pipeline.step import Inputs


def unbiased_alpha(inputs: Inputs, attempt: Attempt) -> None:
    """From each segment's experience scenarios alone."""
    _by_segment(inputs, attempt, lambda _, losses, start: unbiased_pareto_alpha(losses, start))


def credibility_alpha(inputs: Inputs, attempt: Attempt) -> None:
    """The same, blended with a market alpha."""
    options = inputs.settings.challengers
    if not options.market_alphas:
        raise InputError("it needs challengers.market_alphas for at least one IE1 model segment.")

    def blend(segment: str, losses: FloatArray, threshold: float) -> float:
        if segment not in options.market_alphas:
            raise InputError("it needs an entry in challengers.market_alphas.")
        market = options.market_alphas[segment]
        return credibility_pareto_alpha(losses, threshold, market, options.kappa)

    _by_segment(inputs, attempt, blend)


def _by_segment(
    inputs: Inputs, attempt: Attempt, estimator: Callable[[str, FloatArray, float], float]
) -> None:
    if not (thresholds := modeling_thresholds(inputs)):
        raise InputError("it needs an IE1 model segment.")
    for segment, threshold in thresholds.items():
        with attempt.on(segment):
            losses = segment_losses(inputs, segment)["severity"].to_numpy()
            alpha = estimator(segment, losses, threshold)
            attempt.add("ie1.alpha_initial", segment, alpha)
            attempt.add("ie1.alpha_tail", segment, alpha)
