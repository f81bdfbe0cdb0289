"""The challengers of the IE1 frequency, and the prices of unpriced layers."""

from schemas.tables.inputs.challengers import LayerExperienceRow
from schemas.tables.inputs.events import ProgrammeRow
from standre.challengers.amended_mean import amended_sample_mean
from standre.challengers.frequency_uncertainty import negative_binomial_moments
from standre.challengers.layer_rating import layer_premium
from standre.errors import InputError
from tasks.challengers.attempt import Attempt
from tasks.challengers.experience import Volumes, experience_events, segment_losses
from tasks.events.by_segment import modeling_thresholds
from tasks.pipeline.step import Inputs
from tasks.selection import given


def negative_binomial(inputs: Inputs, attempt: Attempt) -> None:
    """The frequency without its uplift, which goes into the variance instead."""
    mean, variance = negative_binomial_moments(experience_events(inputs)["frequency"])
    attempt.add("ie1.frequency", "all", mean)
    attempt.add("ie1.frequency_variance", "all", variance)


def amended_mean(inputs: Inputs, attempt: Attempt) -> None:
    """The company's frequency: each loss at its own segment's volume, and the amendment."""
    events, volumes = experience_events(inputs), Volumes.of(inputs)
    years, function = volumes.weighted_years(), inputs.settings.challengers.amending_function
    frequency = amended_sample_mean(len(events), years, function) - len(events) / years
    for segment, count in events["frequency_segment"].value_counts().sort_index().items():
        if not (volume := volumes.relative[str(segment)].sum()):
            raise InputError(f"{segment} has losses, but lag_factors say that none is known yet.")
        frequency += count / volume
    attempt.add("ie1.frequency", "all", frequency)


def loss_free_segments(inputs: Inputs, attempt: Attempt) -> None:
    """A frequency for each model segment that the standard's count leaves at zero."""
    volumes, function = Volumes.of(inputs), inputs.settings.challengers.amending_function
    for segment in modeling_thresholds(inputs):
        with attempt.on(segment):
            losses = segment_losses(inputs, segment)
            if not (losses["use"] == "event").any():
                years = volumes.weighted_years(segment)
                frequency = amended_sample_mean(len(losses), years, function)
                attempt.add("ie1.segment_frequency", segment, frequency)
    if not (attempt.estimates or attempt.needs):
        raise InputError("it needs an IE1 model segment without experience scenarios.")


def layer_rating(inputs: Inputs, attempt: Attempt) -> None:
    """Expected losses of the layers that have none, from the cedant's count and a market alpha."""
    records = {row.programme: row for row in inputs.rows(LayerExperienceRow)}
    with_curve = set(inputs["programme_curves"]["programme"])
    unpriced = [
        layer
        for layer in inputs.rows(ProgrammeRow)
        if layer.kind != "quota_share"
        and given(layer.expected_loss) is None
        and layer.programme not in with_curve
    ]
    for name in sorted(set(records) - {layer.programme for layer in unpriced}):
        inputs.warn(
            "no_effect",
            f"{name} is not a programme with an unpriced layer and no curve of its own, so this "
            "row has no effect.",
            table="layer_experience",
            key={"programme": name},
        )
    if not unpriced:
        raise InputError("it needs a layer in programmes without an expected_loss.")
    for layer in unpriced:
        name = f"{layer.programme}/{layer.contract}"
        with attempt.on(name):
            if (record := records.get(layer.programme)) is None:
                raise InputError("it needs a row in layer_experience.")
            function = inputs.settings.challengers.amending_function
            premium = layer_premium(
                amended_sample_mean(record.losses, record.years, function),
                record.threshold,
                record.alpha,
                attachment=layer.attachment,
                cover=layer.cover,
            )
            attempt.add("programme.expected_loss", name, premium)
