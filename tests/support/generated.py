"""Settings for the tests whose cases Hypothesis generates."""

from hypothesis import HealthCheck, settings

# The cases are the same in each run, and none fails for taking long on a busy machine.
seeded = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
