from .methods.split.rbns_bootstrap import rbns_ibnr_bootstrap as rbns_ibnr_bootstrap
from .methods.split.rbns_ibnr import rbns_ibnr as rbns_ibnr
from .simulate.settlements import simulate_settlements as simulate_settlements
