select
    bridge_id, event, date, severity, repair_usd, is_declared_emergency, hazard, days_closed, were_foundations_probed,
    return_period_years, is_flood_measured, is_before_replacement,
    -- 23 CFR 667.5(a). Slight damage that cost nothing needed no repair.
    coalesce(date >= '1997-01-01' and (level > 1 or (level = 1 and repair_usd is distinct from 0)), false) as is_repair_since_1997,
    bridge_name as given_number, notes, source_file, line
from {{ source('tables', 'dated_findings') }}
