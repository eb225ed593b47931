"""The width of the intervals that are published."""

Z_90 = 1.645  # the normal deviate at each end of a 90% interval
