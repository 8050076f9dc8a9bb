from .methods.mack import mack as mack
from .methods.odp import odp as odp
from .methods.odp_bootstrap import odp_bootstrap as odp_bootstrap
