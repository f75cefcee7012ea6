from .guards import assert_regret_slope as assert_regret_slope
