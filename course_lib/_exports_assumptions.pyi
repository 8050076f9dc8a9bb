from .methods.calendar_year import calendar_year_test as calendar_year_test
from .methods.correlation import correlation_test as correlation_test
from .methods.frequency_severity import frequency_severity as frequency_severity
