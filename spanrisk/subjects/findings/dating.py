"""Which findings are of the structure that stands today.

As a dbt model it would cost every build one more call to dbt, since steps come both before and after it.
"""

import polars as pl

from spanrisk.pipeline.step import Context, Output, columns, step
from spanrisk.subjects.findings.steps import FOUND

DATED = """
with found as (
    select
        findings.*,
        is_water_crossing,
        -- In the year of the event, or where the owner gives no year, only grave damage shows the order.
        coalesce(
            year_built > year(date)
            or (year_built = year(date) and level >= 3)
            or (is_replaced and agency_year_replaced is null and level = 4),
            false
        ) as is_of_earlier_structure
    from findings left join (from int_records where is_latest) as records using (bridge_id)
)

select
    * replace (
        coalesce(is_flood_measured, false) as is_flood_measured,
        coalesce(hazard, if(not is_water_crossing, 'other', 'flood')) as hazard
    ),
    bool_or(is_of_earlier_structure) over (partition by bridge_id order by date desc) as is_before_replacement
from found
"""


@step(
    Output(
        "dated_findings",
        "The finding that stands for each bridge and event, and whether the structure was replaced since.",
        columns(**FOUND, is_before_replacement=bool),
    ),
    reads=["findings", "int_records"],
)
def dated_findings(context: Context) -> pl.DataFrame:
    return context.query(DATED) if len(context.table("findings")) else pl.DataFrame()
