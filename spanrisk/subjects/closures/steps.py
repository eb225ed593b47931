import polars as pl

from analysis.decisions.closing_rule import SCHEMA, ClosingLimits, closing_levels
from spanrisk.pipeline.slices import in_slices
from spanrisk.pipeline.step import Context, Output, step
from spanrisk.subjects.closures.settings import ClosingFloodSettings, TriggerSettings
from warehouse.closing_evidence import VIEWS, closing_evidence


@step(
    Output("closure_levels", "The level and the flood at which to close each crossing.", SCHEMA),
    reads=VIEWS,
    settings=[TriggerSettings, ClosingFloodSettings],
    by_state=True,
)
def closure_levels(context: Context) -> pl.DataFrame:
    limits = ClosingLimits(
        **context.settings(TriggerSettings).model_dump(),
        **context.settings(ClosingFloodSettings).model_dump(),
    )
    crossings, floods = closing_evidence(context.query)
    return in_slices(lambda some: closing_levels(some, floods, limits), crossings)
