from .display.explorers.insurer import explore_insurer as explore_insurer
from .display.explorers.laboratory import explore_laboratory as explore_laboratory
from .files.cas import load_cas_database as load_cas_database
from .simulate.back_test import back_test as back_test
from .simulate.lab_portfolio import lab_portfolio as lab_portfolio
from .simulate.laboratory import laboratory as laboratory
