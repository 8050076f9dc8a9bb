from .display.explorers.calendar_shock import explore_calendar_shock as explore_calendar_shock
from .display.explorers.claim_numbers import explore_claim_numbers as explore_claim_numbers
from .display.explorers.power_of_tests import explore_test_power as explore_test_power
from .methods.calendar_year import calendar_year_test as calendar_year_test
from .methods.correlation import correlation_test as correlation_test
from .methods.frequency_severity import frequency_severity as frequency_severity
