{{ config(tags='by_state') }}

with members as (
    select bridge_id, route as corridor from {{ ref('bridges') }} where route is not null and not is_ramp
    union
    select bridge_id, trim(name)
    from (select bridge_id, unnest(string_split(corridor, ';')) as name from {{ ref('bridges') }} where corridor is not null)
    where trim(name) <> ''
)

select
    bridges.state,
    members.corridor,
    row_number() over (partition by bridges.state, members.corridor order by milepoint_km, bridge_id) as place,
    bridge_id,
    milepoint_km,
    bridges.county,
    bridges.feature_crossed,
    bridges.is_closed,
    is_lifeline,
    if(not is_water_crossing, 0, p_cut_annual) as p_cut_flood,
    1 - exp(-annual_rate_extensive) as p_cut_earthquake
from members
inner join {{ ref('bridges') }} as bridges using (bridge_id)
inner join (select bridge_id, annual_rate_extensive from {{ ref('int_priority') }}) using (bridge_id)
left join (select bridge_id, p_cut_annual from {{ ref('bridge_flood_risk') }}) using (bridge_id)
where not is_border_stub
