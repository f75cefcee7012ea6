from .guards.slope import assert_regret_slope as assert_regret_slope
