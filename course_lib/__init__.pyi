from .apps.diagnose import diagnose as diagnose
from .apps.exercise import Exercise as Exercise
from .apps.exercise import solution as solution
from .apps.export import export_excel as export_excel
from .apps.form.form import triangle_form as triangle_form
from .apps.ledger.check import Ledger as Ledger
from .apps.ledger.check import LedgerError as LedgerError
from .apps.ledger.search import explore_ledger as explore_ledger
from .apps.ledger.search import ledger_table as ledger_table
from .apps.ledger.search import published_numbers as published_numbers
from .apps.practice.form import practice_form as practice_form
from .apps.practice.papers import mock_paper as mock_paper
from .apps.practice.papers import practice_question as practice_question
from .apps.working import working as working
from .claims.larsen.model import larsen as larsen
from .claims.neuhaus.from_triangles import neuhaus_from_triangles as neuhaus_from_triangles
from .claims.neuhaus.ibnr import kalman_frequencies as kalman_frequencies
from .claims.neuhaus.ibnr import neuhaus_ibnr as neuhaus_ibnr
from .claims.neuhaus.model import neuhaus as neuhaus
from .claims.neuhaus.parameters import NeuhausParameters as NeuhausParameters
from .claims.neuhaus.prior_estimation import estimate_frequency_prior as estimate_frequency_prior
from .claims.neuhaus.priors import FrequencyPrior as FrequencyPrior
from .claims.neuhaus.smoothing import smoothed_pattern as smoothed_pattern
from .claims.records import ClaimRecords as ClaimRecords
from .claims.split.ibner_ibnr import ibner_ibnr as ibner_ibnr
from .claims.split.rbns_bootstrap import rbns_ibnr_bootstrap as rbns_ibnr_bootstrap
from .claims.split.rbns_ibnr import rbns_ibnr as rbns_ibnr
from .claims.tetrahedron import Tetrahedron as Tetrahedron
from .core.errors import DataError as DataError
from .core.errors import ReservingWarning as ReservingWarning
from .core.exhibit import Exhibit as Exhibit
from .core.markup import table as table
from .core.pattern import Pattern as Pattern
from .core.result import ReserveResult as ReserveResult
from .core.triangle import Triangle as Triangle
from .display.chart import COLOURS as COLOURS
from .display.chart import Chart as Chart
from .display.diagnostics import mack_diagnostics as mack_diagnostics
from .display.diagnostics import mack_table as mack_table
from .display.diagnostics import odp_diagnostics as odp_diagnostics
from .display.diagrams import reserve_terms as reserve_terms
from .display.explorers.assumptions import explore_calendar_shock as explore_calendar_shock
from .display.explorers.assumptions import explore_test_power as explore_test_power
from .display.explorers.chain_ladder import explore_changed_cell as explore_changed_cell
from .display.explorers.chain_ladder import explore_discounting as explore_discounting
from .display.explorers.chain_ladder import explore_inflation as explore_inflation
from .display.explorers.chain_ladder import explore_projected_cell as explore_projected_cell
from .display.explorers.chain_ladder import explore_valuation_date as explore_valuation_date
from .display.explorers.claim_counts import explore_claim_numbers as explore_claim_numbers
from .display.explorers.claim_counts import explore_max_delay as explore_max_delay
from .display.explorers.claim_counts import explore_reported_cohort as explore_reported_cohort
from .display.explorers.claim_counts import explore_zero_claims as explore_zero_claims
from .display.explorers.credibility import explore_prior_loss_ratio as explore_prior_loss_ratio
from .display.explorers.credibility import explore_variance_ratio as explore_variance_ratio
from .display.explorers.ibner import (
    explore_incurred_accuracy as explore_incurred_accuracy,
)
from .display.explorers.ibner import (
    explore_incurred_portfolio as explore_incurred_portfolio,
)
from .display.explorers.individual_claims import explore_business_mix as explore_business_mix
from .display.explorers.individual_claims import (
    explore_large_claim_threshold as explore_large_claim_threshold,
)
from .display.explorers.individual_claims import explore_retention as explore_retention
from .display.explorers.mack import explore_mack_error as explore_mack_error
from .display.explorers.mack import explore_mack_residuals as explore_mack_residuals
from .display.explorers.odp import explore_bootstrap as explore_bootstrap
from .display.explorers.odp import explore_mack_and_odp as explore_mack_and_odp
from .display.explorers.poisson import explore_likelihood as explore_likelihood
from .display.explorers.poisson import explore_posterior as explore_posterior
from .display.explorers.tetrahedron import (
    explore_cohort_credibility as explore_cohort_credibility,
)
from .display.explorers.tetrahedron import explore_frequency_prior as explore_frequency_prior
from .display.explorers.tetrahedron import explore_shadows as explore_shadows
from .display.explorers.tetrahedron import explore_smoothing as explore_smoothing
from .display.explorers.tetrahedron import explore_tetrahedron as explore_tetrahedron
from .display.explorers.which_method import explore_insurer as explore_insurer
from .display.explorers.which_method import explore_laboratory as explore_laboratory
from .display.tables import compare as compare
from .display.tables import folded as folded
from .display.tables import projection_table as projection_table
from .display.tables import triangle_table as triangle_table
from .display.widget import Explorer as Explorer
from .display.widget import progress_bar as progress_bar
from .methods.benktander import benktander as benktander
from .methods.bornhuetter_ferguson import bornhuetter_ferguson as bornhuetter_ferguson
from .methods.buhlmann_straub import buhlmann_straub as buhlmann_straub
from .methods.calendar_year import calendar_year_test as calendar_year_test
from .methods.cape_cod import cape_cod as cape_cod
from .methods.chain_ladder import chain_ladder as chain_ladder
from .methods.correlation import correlation_test as correlation_test
from .methods.expected_loss_ratio import expected_loss_ratio as expected_loss_ratio
from .methods.frequency_severity import frequency_severity as frequency_severity
from .methods.inflation import inflation_adjusted_chain_ladder as inflation_adjusted_chain_ladder
from .methods.inflation import inflation_index as inflation_index
from .methods.mack import mack as mack
from .methods.mack_totals import mack_totals as mack_totals
from .methods.odp import odp as odp
from .methods.odp_bootstrap import odp_bootstrap as odp_bootstrap
from .methods.poisson_gamma import poisson_gamma as poisson_gamma
from .methods.poisson_model import poisson_model as poisson_model
from .methods.tail_curve import tail_curve as tail_curve
from .readers.claims import read_claims as read_claims
from .readers.inputs import Inputs as Inputs
from .readers.read import read_inputs as read_inputs
from .readers.read import read_triangle as read_triangle
from .readers.shipped import load_cas_database as load_cas_database
from .readers.shipped import load_table as load_table
from .readers.shipped import load_triangle as load_triangle
from .simulate.back_test import back_test as back_test
from .simulate.incurred_model import IncurredModel as IncurredModel
from .simulate.incurred_portfolio import simulate_incurred as simulate_incurred
from .simulate.incurred_study import study_incurred as study_incurred
from .simulate.lab_portfolio import lab_portfolio as lab_portfolio
from .simulate.laboratory import laboratory as laboratory
from .simulate.marine import marine_portfolio as marine_portfolio
from .simulate.neuhaus_errors import simulate_neuhaus_errors as simulate_neuhaus_errors
from .simulate.neuhaus_portfolio import simulate_neuhaus as simulate_neuhaus
from .simulate.settlements import simulate_settlements as simulate_settlements
