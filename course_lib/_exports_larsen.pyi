from .methods.larsen.model import larsen as larsen
from .simulate.marine import marine_portfolio as marine_portfolio
