from .core.records import ClaimRecords as ClaimRecords
from .core.tetrahedron import Tetrahedron as Tetrahedron
from .display.explorers.cohort_credibility import (
    explore_cohort_credibility as explore_cohort_credibility,
)
from .display.explorers.frequency_prior import explore_frequency_prior as explore_frequency_prior
from .display.explorers.shadows import explore_shadows as explore_shadows
from .display.explorers.smoothing import explore_smoothing as explore_smoothing
from .display.explorers.tetrahedron import explore_tetrahedron as explore_tetrahedron
from .files.claims import read_claims as read_claims
from .methods.neuhaus.from_triangles import neuhaus_from_triangles as neuhaus_from_triangles
from .methods.neuhaus.ibnr import kalman_frequencies as kalman_frequencies
from .methods.neuhaus.ibnr import neuhaus_ibnr as neuhaus_ibnr
from .methods.neuhaus.parameters import NeuhausParameters as NeuhausParameters
from .methods.neuhaus.pipeline import neuhaus as neuhaus
from .methods.neuhaus.prior_estimation import estimate_frequency_prior as estimate_frequency_prior
from .methods.neuhaus.priors import FrequencyPrior as FrequencyPrior
from .methods.neuhaus.smoothing import smoothed_pattern as smoothed_pattern
from .simulate.neuhaus_errors import simulate_neuhaus_errors as simulate_neuhaus_errors
from .simulate.neuhaus_portfolio import simulate_neuhaus as simulate_neuhaus
