from .display.explorers.incurred_accuracy import (
    explore_incurred_accuracy as explore_incurred_accuracy,
)
from .display.explorers.incurred_portfolio import (
    explore_incurred_portfolio as explore_incurred_portfolio,
)
from .display.explorers.max_delay import explore_max_delay as explore_max_delay
from .display.explorers.reported_cohort import explore_reported_cohort as explore_reported_cohort
from .display.explorers.zero_claims import explore_zero_claims as explore_zero_claims
from .display.reserve_terms import reserve_terms as reserve_terms
from .methods.split.ibner_ibnr import ibner_ibnr as ibner_ibnr
from .methods.split.rbns_bootstrap import rbns_ibnr_bootstrap as rbns_ibnr_bootstrap
from .methods.split.rbns_ibnr import rbns_ibnr as rbns_ibnr
from .simulate.incurred_model import IncurredModel as IncurredModel
from .simulate.incurred_portfolio import simulate_incurred as simulate_incurred
from .simulate.incurred_study import study_incurred as study_incurred
from .simulate.settlements import simulate_settlements as simulate_settlements
